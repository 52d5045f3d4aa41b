package ccnb

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/seed"
)

// Instance is a signed graph, with all the methods of signed.Instance.
type Instance struct {
	*signed.Instance
	// Summary says how the instance was read. It is nil for one that was generated or derived.
	Summary *Summary

	origin *origin // nil unless it was loaded
	// sweptFrom is the origin of the instance that a sweep or Ask made this one from.
	sweptFrom *origin
	// inherited holds the warnings of the instance whose weights this one has. It is a pointer so that == works on an Instance.
	inherited *[]string
}

// Summary says what a reader found, merged, assumed and left out.
type Summary = connectors.Summary

// Wrap turns an instance of package signed into one that the calls of this package take.
// WithModularity, WithAbsent and Subgraph return such an instance, so their results need it.
func Wrap(in *signed.Instance) *Instance { return &Instance{Instance: in} }

// warnings returns those of the reader, which every result on the instance repeats.
func (in *Instance) warnings() []string {
	switch {
	case in.Summary != nil:
		return slices.Clone(in.Summary.Warnings)
	case in.inherited != nil:
		return slices.Clone(*in.inherited)
	}
	return nil
}

// wrapPart is Wrap for a part of the instance, of which the reader's warnings hold too.
func (in *Instance) wrapPart(part *signed.Instance) *Instance {
	return &Instance{Instance: part, inherited: new(in.warnings())}
}

// Ball returns a breadth-first ball of size nodes over the positive pairs. It reads Seed.
func (in *Instance) Ball(size int, options ...Option) *Instance {
	s, err := settingsOf(option.Generating, options)
	if err != nil {
		fmt.Fprintln(os.Stderr, "ccnb: note:", err)
	}
	ball := in.Instance.Ball(size, seed.Source(s.seed, "ball"))
	return in.wrapPart(ball.WithTitle(fmt.Sprintf("%s, ball of %d", in.Title(), ball.Nodes())))
}

// Euclidean draws n points in the unit square. A pair weighs its distance, and
// is positive if that is below the median. It reads Seed, as all generators do.
func Euclidean(n int, options ...Option) (*Instance, error) {
	return generate("euclidean", options, func(src rand.Source) (*signed.Instance, error) {
		return datasets.Euclidean(n, src)
	})
}

// General gives each pair of n nodes a magnitude uniform in (0, 1], positive with probability 0.7.
func General(n int, options ...Option) (*Instance, error) {
	return generate("general", options, func(src rand.Source) (*signed.Instance, error) {
		return datasets.General(n, src)
	})
}

// SBM plants k equal blocks, which are the ground truth. A pair's sign agrees
// with them with probability agree. The paper takes k = 5 and agree = 0.8.
func SBM(n, k int, agree float64, options ...Option) (*Instance, error) {
	return generate("sbm", options, func(src rand.Source) (*signed.Instance, error) {
		return datasets.SBM(n, k, agree, src)
	})
}

// HiddenCliqueD0 draws from the paper's D₀: a random matching weighs −1, and every other pair +1.
func HiddenCliqueD0(n int, options ...Option) (*Instance, error) {
	return generate("hidden-clique-d0", options, func(src rand.Source) (*signed.Instance, error) {
		return datasets.HiddenCliqueD0(n, src)
	})
}

// HiddenCliqueD1 draws from the paper's D₁, which also hides ⌊√n⌋ nodes whose pairs weigh −n².
func HiddenCliqueD1(n int, options ...Option) (*Instance, error) {
	return generate("hidden-clique-d1", options, func(src rand.Source) (*signed.Instance, error) {
		return datasets.HiddenCliqueD1(n, src)
	})
}

// MetricViolation gives a random share eta of base's listed pairs a magnitude of up to 10 times the largest.
func MetricViolation(base *Instance, eta float64, options ...Option) (*Instance, error) {
	return generate("metric-violation", options, func(src rand.Source) (*signed.Instance, error) {
		return datasets.MetricViolation(base.Instance, eta, src)
	})
}

// generate draws an instance from its family's own stream of the seed.
func generate(family string, options []Option, draw func(rand.Source) (*signed.Instance, error)) (*Instance, error) {
	s, err := settingsOf(option.Generating, options)
	if err != nil {
		return nil, err
	}
	return wrapped(draw(seed.Source(s.seed, family)))
}

func wrapped(in *signed.Instance, err error) (*Instance, error) {
	if err != nil {
		return nil, err
	}
	return Wrap(in), nil
}
