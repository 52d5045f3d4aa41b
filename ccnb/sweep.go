package ccnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/connectors"
)

// SweepResult holds a clustering for each value of a parameter.
type SweepResult struct {
	source    *Instance
	parameter parameter
	options   []Option
	steps     []sweepStep // by increasing value
	planned   int         // the values, which are more than the steps after an interrupt
	aim       *sweepAim   // nil if it seeks nothing
}

// sweepStep is the clustering at one value. Its Instance is nil, since those of a large matrix would not all fit in memory.
type sweepStep struct {
	value      float64
	clustering Clustering
	modularity float64 // NaN if there is none
	added      bool    // in search of an aim
}

// Sweep clusters the instance once for each value of a parameter, and finds where the clustering holds still.
// At an interrupt it returns the clusterings that it has. The parameter is one of:
//
//	OverThreshold  each instance is the one that Load gives with Threshold(value)
//	OverAbsent     the weight of an absent pair, as in Absent(value)
//	OverGamma      the resolution γ of modularity, as in Modularity(value)
//
// With "" it is γ for a modularity instance, else the threshold if the weights differ in size, and else the absent weight.
// With nil for the values it takes up to 20 round ones that suit the instance.
//
// Options:
//   - [AimAtClusters], [AimAtPairs]: seek a value, whose clustering [SweepResult.Best] returns. By default that is the steadiest.
//
// All other options go to [Cluster], so each clustering is seeded and cached, and keeps any rules.
//
// See also [Consensus] and docs/figures.md.
func Sweep(in *Instance, over string, values []float64, options ...Option) (*SweepResult, error) {
	if in == nil || in.Instance == nil {
		return nil, errors.New("there is no instance to sweep")
	}
	if err := CheckClusterOptions(options...); err != nil {
		return nil, err
	}
	s := newSettings(options)
	t := s.begin("Sweeping " + in.Title())
	defer t.end()
	p, err := parameterNamed(cmp.Or(over, usualParameter(in)), in, func() (*connectors.Result, error) { return in.readAtZero(t, s.threads) })
	if err != nil {
		return nil, err
	}
	aim, err := s.sweep.resolve(t.ctx, in)
	if err != nil {
		return nil, err
	}
	ownValues := len(values) == 0
	if ownValues {
		values = p.defaults()
	}
	r, err := runSweep(t, in, p, values, append(slices.Clip(options), withoutAims))
	if err != nil || aim == nil {
		return r, err
	}
	r.aim = aim
	if err := r.approach(t, ownValues); err != nil {
		return nil, err
	}
	return r, nil
}

func runSweep(t *task, in *Instance, p parameter, values []float64, options []Option) (*SweepResult, error) {
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	// A value that is out of range stands at an end, and is refused before any work.
	for _, value := range []float64{values[0], values[len(values)-1]} {
		if _, err := p.instance(value); err != nil {
			return nil, err
		}
	}
	r := &SweepResult{source: in, parameter: p, options: slices.Clone(options), planned: len(values)}
	for _, value := range values {
		if err := r.addStep(t, value); err != nil {
			return nil, err
		}
		if t.ctx.Err() != nil || len(r.finished()) < len(r.steps) {
			break
		}
	}
	return r, nil
}

// addStep clusters at one more value. An interrupt is no error once there is a step.
func (r *SweepResult) addStep(t *task, value float64) error {
	report := func(detail string) { t.progress(len(r.steps), r.planned, r.parameter.setTo(value)+detail) }
	report("")
	c, err := r.clusterAt(value, Context(t.ctx), OnProgress(func(inner Progress) {
		if inner.Detail != "" {
			report(", " + inner.Detail)
		}
	}))
	switch {
	case errors.Is(err, context.Canceled) && len(r.steps) > 0:
		return nil
	case err != nil:
		return fmt.Errorf("at %s: %w", r.parameter.setTo(value), err)
	case len(r.steps) == 0:
		r.options = append(r.options, alreadyChecked)
	}
	place, _ := slices.BinarySearchFunc(r.steps, value, func(s sweepStep, value float64) int { return cmp.Compare(s.value, value) })
	if c.Status == cluster.Interrupted && place < len(r.steps) {
		return nil // only the last step may be unfinished
	}
	step := sweepStep{value: value, clustering: *c, modularity: math.NaN(), added: r.aim != nil}
	if q, _, known := c.Modularity(); known {
		step.modularity = q
	}
	step.clustering.Instance = nil
	r.steps = slices.Insert(r.steps, place, step)
	return nil
}

func (r *SweepResult) instanceAt(value float64) (*Instance, error) {
	in, err := r.parameter.instance(value)
	if err != nil {
		return nil, err
	}
	in = in.WithTitle(r.source.Title() + ", " + r.parameter.setTo(value))
	return &Instance{Instance: in, sweptFrom: r.source.recordsOrigin(), inherited: new(r.parameter.warnings)}, nil
}

func (r *SweepResult) clusterAt(value float64, more ...Option) (*Clustering, error) {
	in, err := r.instanceAt(value)
	if err != nil {
		return nil, err
	}
	return Cluster(in, slices.Concat(r.options, more)...)
}

// clustering returns a step's clustering with its instance.
func (r *SweepResult) clustering(step sweepStep) *Clustering {
	c := step.clustering
	c.Instance, _ = r.instanceAt(step.value) // the sweep has made it once
	c.Labels, c.Notes = slices.Clone(c.Labels), slices.Clone(c.Notes)
	return &c
}

// At returns the clustering at a value. One that was not swept is clustered now, with the sweep's options.
func (r *SweepResult) At(value float64) (*Clustering, error) {
	if i := slices.IndexFunc(r.steps, func(s sweepStep) bool { return s.value == value }); i >= 0 {
		return r.clustering(r.steps[i]), nil
	}
	return r.clusterAt(value)
}

// setTo names a value, as in "γ = 0.5".
func (p parameter) setTo(value float64) string {
	return p.symbol + " = " + spellValue(value)
}

func spellValue(value float64) string {
	text := strconv.FormatFloat(math.Abs(value), 'g', -1, 64)
	if value < 0 {
		return "−" + text
	}
	return text
}
