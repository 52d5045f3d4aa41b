package ccnb

import (
	"fmt"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/replay"
)

// replayed hands a search's result to the report that this cell is part of. Under verify it may return the
// report's own in its place. What is the name of the method, which for Polish ends with the labels of its start.
func (job *clusterJob) replayed(what string, can cluster.Abilities, fresh *cluster.Result) (result *cluster.Result) {
	rules := ""
	if !job.rules.Empty() {
		rules = rulesDigest(job.rules)
	}
	method, _, _ := strings.Cut(what, "[")
	call := replay.Call{
		Key:  replay.Key(what, job.digest, fmt.Sprint(job.seed, job.timeLimit), rules),
		What: job.describeCall(method, job.in), Proves: can.Proves, Limited: job.timeLimit > 0,
		Instance: job.in.Instance, Rules: job.rules, AtHand: job.bound.Lower,
	}
	t := job.beginReading("Checking " + call.What)
	defer t.end()
	result, job.call = call.Settle(t.ctx, fresh)
	return result
}

// replayedProof is replayed for Prove.
func (s *settings) replayedProof(in *Instance, digest string, o cluster.ProveOptions, fresh *cluster.Result) (*cluster.Result, replay.Tag) {
	if !provenance.Active() {
		return fresh, replay.Tag{}
	}
	call := replay.Call{
		Key:  replay.Key("prove", digest, fmt.Sprint(o.Seed, o.TimeLimit, o.Gap, o.MaxRounds, []int(o.Start))),
		What: s.describeCall("prove", in), Proves: true, Limited: o.TimeLimit > 0, Instance: in.Instance, Gap: o.Gap,
	}
	t := s.beginReading("Checking " + call.What)
	defer t.end()
	return call.Settle(t.ctx, fresh)
}

func (s *settings) describeCall(method string, in *Instance) string {
	return fmt.Sprintf("%s on %s with seed %d", method, in.Title(), s.seed)
}

// weaken lowers what the checker found to the bound of a report that is being verified, since today's certificate stands in for its own.
func (c *Clustering) weaken(checked *cluster.Result) {
	if c.call.Weakened && c.Certified < checked.Lower && (c.Status != cluster.Optimal || c.Certified < c.Lower) {
		checked.Lower, checked.Certified, checked.Status = c.Certified, c.Certified, cluster.Bounded
	}
}
