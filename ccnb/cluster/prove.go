package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/prove"
)

// Certificate is cycle and 2-partition inequalities with multipliers, which prove
// a lower bound on the cost of every clustering. docs/bounds.md gives its fields.
type Certificate = certcheck.Inequalities

// ProveOptions adjusts Prove. The zero value is the default.
type ProveOptions struct {
	// Start, if not nil, is a clustering to begin with. The result costs no more.
	Start signed.Clustering
	// Gap ends the work once (cost − lower)/cost is that small. 0 is no such goal.
	Gap float64
	// TimeLimit ends it with the best bounds so far. 0 is no limit.
	TimeLimit time.Duration
	// MaxRounds ends it after so many rounds. Unlike a time limit, it is reproducible. 0 is no limit.
	MaxRounds int
	Seed      uint64
	// Threads limits the cores in use. 0 is all.
	Threads int
	// Progress, if not nil, hears both bounds after each round, and a few times a second within a long one.
	Progress func(Bounds)
}

// Validate returns an error if an option is out of range.
func (o ProveOptions) Validate() error {
	switch {
	case !(o.Gap >= 0 && o.Gap < 1):
		return fmt.Errorf("the gap is %v; it must be at least 0 and below 1", o.Gap)
	case o.MaxRounds < 0:
		return fmt.Errorf("the round limit is %d; it must not be negative", o.MaxRounds)
	}
	return Options{TimeLimit: o.TimeLimit}.Validate()
}

// Bounds is the interval Lower ≤ OPT ≤ Cost, some seconds into the work.
type Bounds struct{ Seconds, Cost, Lower float64 }

// Proof is a Result whose whole bound has a certificate, and how it came about.
type Proof struct {
	Result
	History []Bounds
}

// Prove clusters an instance, and bounds the optimum from below with multipliers on
// cycle inequalities (Chopra and Rao, 1993) and 2-partition inequalities (Grötschel
// and Wakabayashi, 1990). The bound passes CC-LP's, and often meets the cost.
// Memory follows the listed pairs and the inequalities in use.
//
// It improves both sides until they meet or a limit is reached. With no limit it
// does a fixed amount of work. With a gap or a round limit alone it also ends once
// the bound stalls. Only a time limit makes the result depend on the threads. When
// ctx ends it returns the bounds so far, and no error. They are always those that Verify computes.
func Prove(ctx context.Context, in *signed.Instance, options ProveOptions) (*Proof, error) {
	began := time.Now()
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if options.Start != nil {
		if err := checkNodes(in, "the clustering", len(options.Start)); err != nil {
			return nil, err
		}
	}
	ctx, err := grantMemory(ctx, in)
	if err != nil {
		return nil, err
	}
	proof := &Proof{}
	show := func(cost, lower float64) {
		if options.Progress != nil {
			options.Progress(Bounds{time.Since(began).Seconds(), cost, lower})
		}
	}
	record := func(cost, lower float64) {
		proof.History = append(proof.History, Bounds{time.Since(began).Seconds(), cost, lower})
		show(cost, lower)
	}
	outcome, err := prove.Bound(ctx, in, prove.Options{
		Seed: options.Seed, Threads: options.Threads, Start: options.Start,
		Gap: options.Gap, MaxRounds: options.MaxRounds, Deadline: deadlineAfter(options.TimeLimit), Pulse: show,
		Enough: func(cost, lower float64) bool {
			record(cost, lower)
			return false
		},
	})
	if err != nil {
		return nil, err
	}
	proof.Result = certifiedResult(outcome.Labels, outcome.Inequalities, outcome.Interval, Finished)
	proof.ShortOfMemory = memory.BudgetOf(ctx).Short()
	switch {
	case outcome.Optimal:
	case options.Gap > 0 && proof.Cost-proof.Lower <= options.Gap*proof.Cost:
		proof.Status = GapReached
	case ctx.Err() != nil:
		proof.Status = Interrupted
	case outcome.OutOfTime:
		proof.Status = TimeLimit
	}
	record(proof.Cost, proof.Lower)
	return proof, nil
}

// Verify computes the cost of a clustering and the bound that a certificate proves,
// in exact arithmetic, with a checker that shares no code with Prove. The status is
// Optimal or Bounded. The time is linear in the listed pairs and those that the inequalities name.
func Verify(in *signed.Instance, labels signed.Clustering, certificate *Certificate) (*Result, error) {
	if certificate == nil {
		return nil, errors.New("there is no certificate")
	}
	interval, err := certcheck.Optimum(in, labels, certificate)
	if err != nil {
		return nil, err
	}
	result := certifiedResult(labels.Canonical(), certificate, interval, Bounded)
	return &result, nil
}

func certifiedResult(labels signed.Clustering, certificate *Certificate, interval certcheck.Interval, status Status) Result {
	if interval.Optimal {
		status = Optimal
	}
	return Result{
		Labels: labels, Cost: interval.Cost, Lower: interval.Lower, Status: status, Certificate: certificate, Certified: interval.Lower,
	}
}

// deadlineAfter returns the zero time for no limit.
func deadlineAfter(limit time.Duration) time.Time {
	if limit == 0 {
		return time.Time{}
	}
	return time.Now().Add(limit)
}
