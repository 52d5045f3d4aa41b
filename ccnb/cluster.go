package ccnb

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/numeral"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/cell/stop"
	"github.com/ccnb-go/corrclust/internal/replay"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// searchVersion is part of each cache key. Raise it when a change alters what a search returns.
const searchVersion = "3"

// rulesVersion is the same for the search and the exact method under rules.
const rulesVersion = "2"

type clusterSettings struct {
	method, rounding, imputation string
	solution                     *Solution
	start                        *Clustering
	own                          []cluster.Method
	sampleSize                   *int // nil is the default, since an empty sample is a fair question
	rules                        ruleSettings
	previous                     previousSettings
}

// Method chooses how [Cluster] works: a built-in method such as [MethodExact], or the name of one of [Own].
// The default is [MethodSearch]. A published algorithm runs once, and its result is left unpolished.
func Method(name string) Option {
	return newOption(option.Method, func(s *settings) { s.cluster.method = name })
}

// Using gives Cluster a solve of the same instance. Its lower bound gives the
// guarantee and can end a search early, and the LP methods round its x.
func Using(solution *Solution) Option {
	return newOption(option.Using, func(s *settings) { s.cluster.solution = solution })
}

// Cluster finds a clustering of low cost. It needs no number of clusters.
//
// With no time limit, the search is the same at any thread count. With one it goes on until the limit, or until it
// meets a lower bound. That is the best bound that [Prove] or [Solve] has found for this instance, in this program
// or in the cache. At an interrupt it returns the best clustering so far.
//
// Options:
//   - [Method], [Own]: the algorithm. The default is [MethodSearch].
//   - [TimeLimit]: none by default.
//   - [MaxClusters], [MaxSize], [Together], [Apart], [OnePer], [Constraints], [KeepPrevious]: rules. The methods search and exact
//     keep them, and the others refuse them.
//   - [Previous]: go on with the ids of an earlier clustering. By default they count from 0.
//   - [Using]: a solve to take the bound and x from. By default an LP method calls [Solve], with the same options.
//   - [SampleSize], [Rounding], [Imputation]: for the paper's methods.
//     The defaults are n^1.5·√(ln n) pairs, [RoundingFanLeeLee] and [ImputationNarrowest].
//   - [Seed], [Threads], [NoCache]: by default seed 1, all cores, and the cache.
//
// See also [Prove], [Polish], [Sweep], [Consensus] and docs/clustering.md.
func Cluster(in *Instance, options ...Option) (*Clustering, error) {
	job, err := newClusterJob(in, newSettings(options))
	if err != nil {
		return nil, err
	}
	if err := job.checkMethodKeepsRules(job.plan); err != nil {
		return nil, err
	}
	readers := job.plan.readers(job.cluster.solution != nil)
	if err := job.checkUnused("Cluster with the method "+job.plan.Name, readers...); err != nil {
		return nil, err
	}
	return job.run(job.plan.Name, (*clusterJob).runMethod)
}

// Polish improves any clustering with the search of [Cluster], and returns one that costs no more.
// The exception is a start that breaks a rule: it is mended first, which may raise its cost.
//
// Options:
//   - [TimeLimit]: none by default.
//   - [MaxClusters] and the other rules: they add to those of the start, but a limit replaces the start's.
//   - [Using], [Previous]: as for [Cluster].
//   - [Seed], [Threads], [NoCache]: by default seed 1, all cores, and the cache.
//
// See also [Evaluate], [LoadClustering] and [Start].
func Polish(start *Clustering, options ...Option) (*Clustering, error) {
	if start == nil {
		return nil, errors.New("there is no clustering to polish")
	}
	s, err := settingsOf(option.Polishing, options)
	if err != nil {
		return nil, err
	}
	job, err := newClusterJob(start.Instance, s)
	if err != nil {
		return nil, err
	}
	noLooser := job.inheritRules(start)
	job.inheritPrevious(start)
	if !start.UnderRules {
		job.bound = job.bound.better(boundOfStart(start))
	} else if noLooser {
		job.ruledBound = boundOfStart(start)
	}
	job.inheritNotes(start, !start.UnderRules || noLooser)
	job.clock = start.cutShort()
	if !job.rules.Empty() {
		if err := job.rules.Check(job.in.Names(), start.Labels); err != nil {
			job.note(fmt.Sprintf("the start, of cost %s, broke a rule: %v", numeral.Cost(start.Cost), err))
		}
	}
	polish := func(t *task, o cluster.Options) (*cluster.Result, error) {
		return cluster.Polish(t.ctx, job.in.Instance, start.Labels, o)
	}
	return job.run(start.Method+", polished", func(job *clusterJob) (*cluster.Result, error) {
		return job.search(fmt.Sprint("polish", start.Labels), cluster.Abilities{}, polish)
	})
}

// Evaluate turns labels of your own, one for each node, into a [Clustering] that can be shown, saved and polished.
//
// Options, none of which is set by default:
//   - [MaxClusters] and the other rules: the labels may break them. The table and [Clustering.CheckRules] say whether they do.
//   - [Using], [Previous]: as for [Cluster].
//   - [NoCache]: take no bound from the cache.
//
// See also [LoadClustering] and [Polish].
func Evaluate(in *Instance, labels []int, options ...Option) (*Clustering, error) {
	s, err := settingsOf(option.Evaluating, options)
	if err != nil {
		return nil, err
	}
	job, err := newClusterJob(in, s)
	if err != nil {
		return nil, err
	}
	if len(labels) != in.Nodes() {
		return nil, fmt.Errorf("there are %d labels, but the instance has %d nodes", len(labels), in.Nodes())
	}
	given := signed.Clustering(labels).Canonical()
	return job.finish("given", &cluster.Result{Labels: given, Cost: in.Cost(given), Status: cluster.Finished}), nil
}

// clusterJob is one call of Cluster, Polish or Evaluate.
type clusterJob struct {
	*settings
	in    *Instance
	plan  clusterPlan
	began time.Time

	digest     string
	rules      cluster.Rules
	previous   *previous  // nil unless ids are to last
	bound      knownBound // with no rules
	ruledBound knownBound // a bound that holds only under the rules
	clock      bool       // the labels come from work that was cut short
	seconds    float64    // of the parts that the cache can answer
	notes      []note
	parameters map[string]string
	call       replay.Tag
}

func newClusterJob(in *Instance, s *settings) (*clusterJob, error) {
	if in == nil || in.Instance == nil {
		return nil, errors.New("there is no instance to cluster")
	}
	job := &clusterJob{settings: s, in: in, parameters: map[string]string{}}
	var err error
	if job.plan, err = job.clusterPlan(); err != nil {
		return nil, err
	}
	if err := job.resolveRules(); err != nil {
		return nil, err
	}
	if err := job.resolvePrevious(); err != nil {
		return nil, err
	}
	job.digest = in.Digest()
	if solution := job.cluster.solution; solution == nil {
		job.bound = recallBound(job.settings, job.digest, fromSolve, fromProve)
	} else if solution.Solution == nil || !solution.Instance.is(in, job.digest) {
		return nil, errors.New("the solution given to Using is not one of this instance")
	} else {
		job.bound = boundOfSolve(solution).better(recallBound(job.settings, job.digest, fromProve))
	}
	job.began = time.Now()
	return job, nil
}

// is says whether two instances are equal, node for node. digest is that of the second.
func (in *Instance) is(other *Instance, digest string) bool {
	return in != nil && in.Instance != nil && (in.Instance == other.Instance || in.Digest() == digest)
}

func (job *clusterJob) run(method string, compute func(*clusterJob) (*cluster.Result, error)) (*Clustering, error) {
	result, err := compute(job)
	if err != nil {
		return nil, err
	}
	job.settle(result)
	if !job.rules.Empty() { // also what comes from the cache
		if err := job.rules.Check(job.in.Names(), result.Labels); err != nil {
			return nil, fmt.Errorf("the clustering of the method %s breaks the rules: %w", method, err)
		}
		job.parameters["rules"], job.parameters["rules-sha256"] = job.rules.String(), rulesDigest(job.rules)
	}
	if provenance.Active() {
		job.parameters["method"], job.parameters["seed"] = method, strconv.FormatUint(job.seed, 10)
		if job.timeLimit > 0 {
			job.parameters["time-limit"] = job.timeLimit.String()
		}
		provenance.Record(provenance.Step{
			Call: "cluster", Subject: job.in.Title(), Fingerprint: job.in.Fingerprint(), Parameters: job.parameters,
		})
	}
	return job.finish(method, result), nil
}

func (job *clusterJob) finish(method string, result *cluster.Result) *Clustering {
	origin := job.tighten(result)
	notes := slices.Concat(warningNotes(job.in), job.notes, memoryNotes(result), loneNodeNotes(job.in, result.Labels))
	var rules *cluster.Rules
	if !job.rules.Empty() {
		rules = new(job.rules)
	}
	return job.carryIDs(&Clustering{
		Rules: rules, UnderRules: result.UnderRules, call: job.call,
		Instance: job.in, Labels: result.Labels, Method: method, Cost: result.Cost, Clusters: result.Labels.Count(),
		Bounded: origin != "", Lower: result.Lower, BoundFrom: origin,
		Status: result.Status, Seconds: job.seconds + time.Since(job.began).Seconds(), Notes: textsOf(notes), notes: notes,
		Certificate: result.Certificate, Certified: result.Certified, clock: job.clock || job.bound.Clock || result.ShortOfMemory,
	})
}

// timedResult is what the cache holds of a search.
type timedResult struct {
	Result  *cluster.Result
	Seconds float64
}

// searchFunc is a long method, which shows its progress in a task.
type searchFunc func(*task, cluster.Options) (*cluster.Result, error)

// search runs a long method, or takes it from the cache. The bound at hand can end a search, but only when
// nothing better is left to find. So it is no part of the key, and the result says nothing of it until finish.
func (job *clusterJob) search(what string, can cluster.Abilities, method searchFunc) (*cluster.Result, error) {
	options := option.Key(job.searchOptions(nil), "Rules", "Lower", "StopAt")
	if !job.rules.Empty() {
		options += " under " + rulesVersion + " " + rulesDigest(job.rules)
	}
	version := ""
	if can.Proves {
		version = " " + proverVersion
	}
	kind := stop.Batch
	if job.plan.Time {
		kind = stop.Anytime
	}
	key := cache.NewKey("cluster", searchVersion, job.digest, what+version, options)
	found, err := memoizeTask(job.settings, key, kind, "Clustering "+job.in.Title(), func(t *task) (timedResult, error) {
		began, o := time.Now(), job.searchOptions(t)
		o.Lower, o.StopAt = 0, o.Lower
		result, err := method(t, o)
		return timedResult{result, time.Since(began).Seconds()}, err
	})
	if err == nil && provenance.Active() {
		found.Result = job.replayed(what, can, found.Result)
	}
	job.seconds, job.began = found.Seconds, time.Now()
	return found.Result, err
}

// searchOptions returns the options of a search that begins now, and shows its progress in t.
func (job *clusterJob) searchOptions(t *task) cluster.Options {
	began, atHand := time.Now(), max(job.bound.Lower, job.ruledBound.Lower)
	return cluster.Options{
		Seed: job.seed, Threads: job.threads, TimeLimit: job.timeLimit, Rules: job.rules, Lower: atHand,
		Progress: func(cost, lower float64) {
			b := bound.Bound{Cost: cost, Lower: max(lower, atHand)}
			detail := b.Subject()
			if b.Lower > 0 {
				detail = b.String()
			}
			t.progress(int(min(time.Since(began), job.timeLimit).Seconds()), int(job.timeLimit.Seconds()), detail)
		},
	}
}
