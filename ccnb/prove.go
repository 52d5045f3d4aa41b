package ccnb

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/cell/stop"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// proverVersion is part of each cache key. Raise it when a change alters what cluster.Prove or cluster.Exact returns.
const proverVersion = "3"

// Start gives Prove a clustering to begin with, such as your own from Evaluate.
// The proof's clustering costs no more, and a note says how good the given one is.
func Start(c *Clustering) Option {
	return newOption(option.Start, func(s *settings) { s.cluster.start = c })
}

// Proof is a clustering whose lower bound has a certificate.
type Proof struct {
	*Clustering
	// History holds both bounds over time. It is empty for a proof from a file.
	History []cluster.Bounds

	atHand knownBound // that of an earlier call, if it is better
}

// Prove clusters an instance, and proves a lower bound on the cost of every clustering. It needs no HiGHS.
//
// It improves the clustering and the bound until they meet, or until a limit. With no limit it does a
// fixed amount of work. At an interrupt it returns what it has. Every other result
// is cached, and later clusterings of the instance take their guarantee from it.
//
// Options:
//   - [Start]: a clustering to begin with. By default it finds its own.
//   - [Gap], [TimeLimit], [MaxRounds]: when to stop. None is set by default.
//   - [Seed], [Threads], [NoCache]: by default seed 1, all cores, and the cache.
//
// See also [Clustering.SaveCertificate], [CheckCertificate], [MethodExact] and docs/bounds.md.
func Prove(in *Instance, options ...Option) (*Proof, error) {
	if in == nil || in.Instance == nil {
		return nil, errors.New("there is no instance to prove a bound for")
	}
	if err := newSettings(options).refuseRules("Prove"); err != nil {
		return nil, err
	}
	s, err := settingsOf(option.Proving, options)
	if err != nil {
		return nil, err
	}
	digest := in.Digest()
	o := cluster.ProveOptions{
		Gap: s.solve.options.Gap, MaxRounds: s.solve.options.MaxRounds, TimeLimit: s.timeLimit, Seed: s.seed, Threads: s.threads,
	}
	start := s.cluster.start
	if start != nil {
		if !start.Instance.is(in, digest) || len(start.Labels) != in.Nodes() {
			return nil, errors.New("the clustering given to Start is not one of this instance")
		}
		o.Start = start.Labels.Canonical()
	}
	if err := o.Validate(); err != nil {
		return nil, err
	}
	recordProve(in, o)
	key := cache.NewKey("prove", proverVersion, searchVersion, digest, option.Key(o))
	found, err := memoizeTask(s, key, stop.Anytime, "Proving a bound on "+in.Title(), func(t *task) (*cluster.Proof, error) {
		o.Progress = func(b cluster.Bounds) {
			detail := bound.Bound{Cost: b.Cost, Lower: b.Lower}.String()
			t.progress(int(min(b.Seconds, o.TimeLimit.Seconds())), int(o.TimeLimit.Seconds()), detail)
		}
		return cluster.Prove(t.ctx, in.Instance, o)
	})
	if err != nil {
		return nil, err
	}
	result, call := s.replayedProof(in, digest, o, &found.Result)
	proof := newProof(in, result)
	proof.call = call
	proof.History, proof.Seconds = found.History, found.History[len(found.History)-1].Seconds
	proof.clock = found.ShortOfMemory || start != nil && start.cutShort()
	if start != nil {
		proof.noteStart(start)
	}
	if earlier := recallBound(s, digest, fromSolve, fromProve); earlier.Lower > proof.Lower && proof.Status != cluster.Optimal {
		proof.atHand = earlier
	}
	rememberBound(s, fromProve, digest, knownBound{Known: true, Lower: proof.Lower, Clock: proof.cutShort() || s.timeLimit > 0})
	return proof, nil
}

func newProof(in *Instance, r *cluster.Result) *Proof {
	notes := slices.Concat(warningNotes(in), memoryNotes(r))
	return &Proof{Clustering: &Clustering{
		Instance: in, Labels: r.Labels, Method: "prove", Cost: r.Cost, Clusters: r.Labels.Count(),
		Bounded: true, Lower: r.Lower, BoundFrom: bound.FromMethod, Status: r.Status,
		Certificate: r.Certificate, Certified: r.Certified,
		Notes: textsOf(notes), notes: notes,
	}}
}

func (p *Proof) noteStart(start *Clustering) {
	if start.Rules != nil {
		p.Notes = append(p.Notes, "the rules of the given clustering play no part in this proof, whose clustering may break them")
	}
	given := Clustering{Instance: p.Instance, Labels: start.Labels, Cost: p.Instance.Cost(start.Labels), Bounded: true, Lower: p.Lower}
	if given.Cost > p.Instance.Cost(p.Labels) {
		p.Notes = append(p.Notes, "the given clustering, which this one improves on, has "+given.bound().String())
	}
}

// Guarantee is that of the Clustering, with the bound of an earlier call if that is better than Lower, and then says so.
// For modularity it leaves out the cost: "Q 0.427105, and no clustering has more than 0.428".
func (p *Proof) Guarantee() string {
	if p.atHand.Lower > p.Lower {
		return p.boundBy(p.atHand.Lower).String() + ", by the bound from " + bound.OriginInWords(p.atHand.origin)
	}
	return p.bound().String()
}

// boundBy returns what another solver's bound, not rounded up, says of the proof's clustering.
func (p *Proof) boundBy(lower float64) bound.Bound {
	b, in := p.bound(), p.Instance.Instance
	b.Lower = min(lower, p.Cost)
	b.Optimal = b.Gap() <= certcheck.NegligibleGap && bound.Of(in, p.Labels, p.Cost, bound.Solved(in, lower)).Optimal
	return b
}

func recordProve(in *Instance, o cluster.ProveOptions) {
	if !provenance.Active() {
		return
	}
	parameters := limitParameters(o.Gap, o.TimeLimit, o.MaxRounds)
	parameters["seed"] = strconv.FormatUint(o.Seed, 10)
	provenance.Record(provenance.Step{Call: "prove", Subject: in.Title(), Fingerprint: in.Fingerprint(), Parameters: parameters})
}

// limitParameters spells the limits that are set, for a report.
func limitParameters(gap float64, timeLimit time.Duration, maxRounds int) map[string]string {
	parameters := map[string]string{"gap": fmt.Sprint(gap), "time-limit": timeLimit.String(), "max-rounds": strconv.Itoa(maxRounds)}
	maps.DeleteFunc(parameters, func(_, value string) bool { return value == "0" || value == "0s" })
	return parameters
}
