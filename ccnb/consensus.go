package ccnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/cachekey"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/explore"
)

// Stability is what several clusterings of an instance have in common.
type Stability struct {
	// Consensus disagrees with the runs on as few pairs of nodes as could be found. It need not be the cheapest.
	Consensus *Clustering
	// Runs holds each run's labels, with their cost on the whole instance.
	Runs []*Clustering
	// Firmness holds for each node the mean, over the runs, of the Jaccard index between its cluster there and in
	// the consensus. It is 1 for a node that always has the same company, and near 0 for one that never has.
	Firmness []float64

	share *float64 // of Resample
}

const defaultRuns = 10

// consensusVersion is part of a cache key. Raise it when a change alters what explore.Consensus returns.
const consensusVersion = "2"

// Consensus clusters an instance several times, and says what the runs agree on.
// At an interrupt it takes the runs that are finished, if there are two.
//
// Options:
//   - [Repetitions]: the number of runs, 10 by default.
//   - [Resample]: each run sees only a share of the pairs, which tests the data. By default the runs differ in their
//     seeds alone, which tests the search.
//   - [Seed]: decides the runs' seeds and samples. It is 1 by default.
//
// All other options go to [Cluster]. So each run is cached, has the whole [TimeLimit], and keeps the rules, as the consensus does too.
//
// See also [Clustering.NodeTable], [Sweep] and docs/explore.md.
func Consensus(in *Instance, options ...Option) (*Stability, error) {
	s := newSettings(options)
	wanted := cmp.Or(s.experiment.Repetitions, defaultRuns)
	switch {
	case wanted < 2:
		return nil, fmt.Errorf("the repetitions are %d; a consensus needs at least 2", wanted)
	case s.resample != nil && !(*s.resample > 0 && *s.resample <= 1):
		return nil, fmt.Errorf("the share to resample is %v; it must be above 0 and at most 1", *s.resample)
	case s.resample != nil && s.cluster.solution != nil:
		return nil, errors.New("the solution given to Using is not one of the resampled instances; leave out Using or Resample")
	}
	job, err := newClusterJob(in, s)
	if err != nil {
		return nil, err
	}
	if err := job.checkMethodKeepsRules(job.plan); err != nil {
		return nil, err
	}
	readers := append(job.plan.readers(s.cluster.solution != nil), option.Agreeing)
	if err := job.checkUnused("Consensus with the method "+job.plan.Name, readers...); err != nil {
		return nil, err
	}
	t := s.begin("Seeking a consensus on " + in.plainTitle())
	defer t.end()
	stability := &Stability{share: s.resample}
	if stability.Runs, err = job.repeat(t, wanted, options); err != nil {
		return nil, err
	}
	var labels []signed.Clustering
	for _, run := range stability.Runs {
		labels, job.seconds, job.clock = append(labels, run.Labels), job.seconds+run.Seconds, job.clock || run.cutShort()
	}
	job.parameters["repetitions"] = strconv.Itoa(len(labels))
	if s.resample != nil {
		job.parameters["resample"] = fmt.Sprint(*s.resample)
	}
	t.progress(len(labels), wanted, "joining the runs")
	ctx := t.ctx
	if len(labels) < wanted {
		ctx = context.WithoutCancel(ctx) // the runs that are finished deserve their consensus
		job.note(fmt.Sprintf("interrupted after %d of the %d runs", len(labels), wanted))
	}
	stability.Consensus, err = job.run("consensus of "+job.plan.Name, func(job *clusterJob) (*cluster.Result, error) {
		median, err := job.median(ctx, labels)
		result := &cluster.Result{Labels: median, Cost: in.Cost(median), Status: cluster.Finished}
		if t.ctx.Err() != nil {
			result.Status, job.clock = cluster.Interrupted, true
		}
		if ctx.Err() != nil {
			job.note("interrupted while it joined the runs, so the consensus may be no more than one of them")
		}
		return result, err
	})
	if err != nil {
		return nil, err
	}
	stability.Firmness = explore.Firmness(stability.Consensus.Labels, labels)
	return stability, nil
}

// median returns the consensus of some runs under the job's rules. The runs themselves are its key in the cache.
func (job *clusterJob) median(ctx context.Context, runs []signed.Clustering) (signed.Clustering, error) {
	limits := explore.Limits{MaxClusters: job.rules.MaxClusters, MaxSize: job.rules.MaxSize, Apart: job.rules.AllApart()}
	found, err := memoize(job.settings, cache.NewKey("consensus", consensusVersion, fmt.Sprint(runs), cachekey.Of(limits)), func() (timedResult, bool, error) {
		began := time.Now()
		result := &cluster.Result{Labels: explore.Consensus(ctx, runs, limits)}
		return timedResult{result, time.Since(began).Seconds()}, ctx.Err() == nil, nil
	})
	job.seconds, job.began = job.seconds+found.Seconds, time.Now()
	return found.Result.Labels, err
}

// repeat returns the wanted runs, or at an interrupt those that are finished.
func (job *clusterJob) repeat(t *task, wanted int, options []Option) (runs []*Clustering, err error) {
	for i := 0; i < wanted && t.ctx.Err() == nil; i++ {
		t.progress(i, wanted, "")
		runSeed := seed.Derive(job.seed, "consensus", strconv.Itoa(i))
		run, err := job.runOnce(runSeed, slices.Concat(options, []Option{
			Seed(runSeed), Context(t.ctx), alreadyChecked, OnProgress(func(p Progress) { t.progress(i, wanted, p.Detail) }),
		}))
		if t.ctx.Err() != nil {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("run %d of %d: %w", i+1, wanted, err)
		}
		runs = append(runs, run)
	}
	if len(runs) < 2 {
		return nil, fmt.Errorf("the consensus was interrupted before two runs had finished: %w", t.ctx.Err())
	}
	return runs, nil
}

// runOnce clusters the instance, or a resampling of it. The result is a clustering of the whole instance.
func (job *clusterJob) runOnce(runSeed uint64, options []Option) (*Clustering, error) {
	if job.resample == nil {
		return Cluster(job.in, options...)
	}
	sample, err := explore.Resample(job.in.Instance, *job.resample, seed.Source(runSeed, "resample"))
	if err == nil {
		sample, err = sample.WithAttributes(job.in.Attributes()) // OnePer reads them
	}
	if err != nil {
		return nil, err
	}
	c, err := Cluster(Wrap(sample), options...)
	if err != nil {
		return nil, err
	}
	// What is proven of the sample says nothing of the instance.
	run := job.finish(c.Method+", resampled", &cluster.Result{Labels: c.Labels, Cost: job.in.Cost(c.Labels), Status: cluster.Finished})
	run.Seconds, run.clock = c.Seconds, run.clock || c.cutShort()
	return run, nil
}
