package ccnb

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/cell/watch"
	"github.com/ccnb-go/corrclust/internal/explore/sweep"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/merge"
)

// parameter is what a sweep varies.
type parameter struct {
	// name heads its column in a file. For readers it is symbol in text, short on a slider, and axis in a figure.
	name, symbol, short, axis string
	// scale says that it is a factor, which belongs on a logarithmic axis.
	scale bool
	// spacing places a value between two others. finer is +1 if greater values give more clusters, and otherwise −1.
	spacing  sweep.Scale
	finer    int
	instance func(value float64) (*signed.Instance, error)
	defaults func() []float64
	notes    []string
	// warnings holds those of the reader, unless the parameter mends the reading.
	warnings []string
}

func usualParameter(in *Instance) string {
	pairs := in.Pairs()
	switch {
	case in.Modular() != nil:
		return choice.OverGamma
	case in.AbsentPairs() == 0, slices.ContainsFunc(pairs, func(p signed.Pair) bool { return math.Abs(p.Weight) != math.Abs(pairs[0].Weight) }):
		return choice.OverThreshold
	}
	return choice.OverAbsent
}

func parameterNamed(name string, in *Instance, readAtZero func() (*connectors.Result, error)) (parameter, error) {
	switch name {
	case choice.OverThreshold:
		return thresholdOf(in, readAtZero)
	case choice.OverAbsent:
		return absentWeightOf(in), nil
	case choice.OverGamma, "γ":
		return parameter{name: choice.OverGamma, symbol: "γ", short: "γ", axis: "resolution γ", scale: true,
			spacing: sweep.Logarithmic, finer: 1, instance: in.WithModularity, defaults: sweep.Resolutions}, nil
	}
	return parameter{}, fmt.Errorf("unknown parameter %q of a sweep; the choices are threshold, absent, gamma", name)
}

func absentWeightOf(in *Instance) parameter {
	p := parameter{name: choice.OverAbsent, symbol: "absent weight", short: "w", axis: "absent weight", scale: true,
		spacing: sweep.Logarithmic, finer: -1, instance: in.WithAbsent,
		defaults: func() []float64 { return sweep.AbsentWeights(in.Instance.Graph()) }, notes: in.warnings(), warnings: in.warnings()}
	if in.AbsentPairs() == 0 {
		p.notes = append(p.notes, `No pair is absent, so the absent weight changes nothing and the sweep is flat. For a full matrix, sweep the threshold: Sweep(in, "threshold", nil).`)
	}
	if in.Modular() != nil {
		p.notes = append(p.notes, `This sweeps the graph's plain edges, and not its modularity. For that, use Sweep(in, "gamma", nil).`)
	}
	return p
}

// thresholdOf starts from the instance at the threshold 0, whose weights are the
// values themselves, or the negated distances. Adding to those rounds as the loader does.
func thresholdOf(in *Instance, readAtZero func() (*connectors.Result, error)) (parameter, error) {
	// Neighbours are a modularity instance only for want of a threshold.
	forWant := in.origin != nil && in.origin.options.Neighbors != nil && in.origin.options.Modularity == nil
	if in.Modular() != nil && !forWant {
		return parameter{}, errors.New(`a modularity instance has no threshold; sweep "gamma", or load the values without modularity`)
	}
	p := parameter{name: choice.OverThreshold, symbol: "threshold", short: "t", axis: "threshold"}
	atZero, sign := in.Instance, -1.0
	absent := func([]signed.Pair) float64 { return in.Absent() }
	if in.origin == nil {
		p.notes = []string{"The instance was made or derived, and not loaded, so its weights stand for the values: each listed pair weighs its weight − the threshold."}
	} else {
		read, err := readAtZero()
		if err != nil {
			return parameter{}, fmt.Errorf("reading the source again, with a threshold: %w", err)
		}
		if atZero = read.Instance; in.origin.options.Distances || in.origin.options.Metric == choice.MetricEuclidean {
			sign = 1
		}
		if rule := read.Summary.AbsentRule; rule != connectors.AbsentGiven && rule != connectors.AbsentRecorded {
			absent = arcs.DefaultAbsent
		}
	}
	p.finer = -int(sign)
	p.defaults = func() []float64 { return sweep.Thresholds(atZero, sign > 0) }
	probabilities := in.origin != nil && in.origin.options.Probabilities
	if probabilities {
		p.spacing = sweep.LogOdds
		p.defaults = func() []float64 {
			return []float64{0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99}
		}
	}
	p.instance = func(threshold float64) (*signed.Instance, error) {
		if math.IsNaN(threshold) || math.IsInf(threshold, 0) {
			return nil, fmt.Errorf("the threshold is %v; it must be finite", threshold)
		}
		if probabilities {
			if err := (connectors.Options{Probabilities: true, Threshold: &threshold}).Validate(); err != nil {
				return nil, err
			}
			threshold = merge.LogOdds(threshold)
		}
		pairs := slices.Clone(atZero.Pairs())
		for i := range pairs {
			pairs[i].Weight += float64(sign * threshold)
		}
		shifted, err := signed.New(in.Names(), pairs, absent(pairs))
		if err == nil {
			shifted, err = shifted.WithAttributes(in.Attributes())
		}
		if err != nil {
			return nil, err
		}
		return shifted.WithTruth(in.Truth())
	}
	return p, nil
}

func (in *Instance) readAtZero(t *task, threads int) (*connectors.Result, error) {
	watch.Spoil("it sweeps a threshold, which reads a source again")
	o := in.origin.options
	o.Threshold, o.Refresh, o.Threads = new(0.0), false, threads
	if o.Probabilities {
		o.Threshold = nil // which is ½, whose log-odds are 0
	}
	o.Correlated = func(done, total int64) { t.progress(int(done), int(total), "pairs correlated") }
	o.Searched = func(done, total int64) { t.progress(int(done), int(total), "finding neighbours") }
	read, err := in.origin.read(t.ctx, o)
	if err == nil && !slices.Equal(read.Instance.Names(), in.Names()) {
		err = errors.New("its nodes are no longer those of the instance")
	}
	return read, err
}
