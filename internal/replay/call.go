package replay

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
)

// Call is one call of the search or the prover.
type Call struct {
	// Key comes from the function Key. What, Proves and Limited are as in Outcome.
	Key, What       string
	Proves, Limited bool
	Instance        *signed.Instance
	Rules           cluster.Rules
	// AtHand is a bound with no rules from an earlier call.
	AtHand float64
	// Gap is the goal that the call was given.
	Gap float64
}

// Tag goes with a call's result. The zero Tag is that of any other clustering.
type Tag struct {
	key string
	// Weakened says that the result has a report's bound beside today's certificate, which may prove more.
	Weakened bool
}

// Shows tells the runner that a table, a figure or a file of this name may show the result.
func (t Tag) Shows(name string) {
	if t.key != "" {
		record(Event{Key: t.key, Shows: name})
	}
}

func record(event Event) {
	encoded, err := json.Marshal(event)
	complain(err)
	provenance.Solved(encoded)
}

func complain(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "ccnb: the report will lack a clustering:", err)
	}
}

// Settle returns the result that a cell is to go on with: the report's, if verify
// has given one and it passes its checks, and otherwise the fresh one.
func (c Call) Settle(ctx context.Context, fresh *cluster.Result) (*cluster.Result, Tag) {
	run, result, tag := provenance.Current(), fresh, Tag{key: c.Key}
	outcome := &Outcome{Key: c.Key, What: c.What, Proves: c.Proves, Limited: c.Limited, Nodes: c.Instance.Nodes()}
	outcome.Now = c.withBoundAtHand(fresh)
	if run.Results != "" {
		complain(c.keep(run.Results, fresh))
	}
	if run.Stated != "" {
		outcome.Fingerprint = c.Instance.Fingerprint()
	}
	if run.Stated != "" && !outcome.Now.CutShort() {
		var err error
		if result, err = c.replay(ctx, run.Stated, fresh, outcome); err != nil {
			result, outcome.Fault = fresh, err.Error()
		}
	}
	tag.Weakened = result != fresh && result.Certificate != nil && !outcome.HeldCertificate
	record(Event{Outcome: outcome})
	return result, tag
}

// replay returns the report's result if the folder has one, and completes the outcome.
func (c Call) replay(ctx context.Context, dir string, fresh *cluster.Result, outcome *Outcome) (*cluster.Result, error) {
	stated, err := Read(dir, c.Key)
	if err != nil || stated == nil {
		return fresh, err
	} else if stated.Spoil {
		return c.spoiled(fresh), nil
	}
	result, err := c.check(ctx, stated, fresh, outcome)
	if err != nil {
		return nil, err
	}
	then := c.withBoundAtHand(result)
	if n := stated.Numbers; n != nil && exceeds(n.Cost, then.Cost) { // the result has today's cheaper labels
		then.Cost, then.Status = n.Cost, n.Status
	}
	outcome.Then, outcome.SameLabels = &then, slices.Equal(result.Labels, fresh.Labels)
	return result, nil
}

func (c Call) withBoundAtHand(r *cluster.Result) Numbers {
	tightened := *r
	tightened.Tighten(c.Instance, c.AtHand)
	return numbersOf(&tightened)
}

// mostNumbers is the most labels, and the most nodes in a certificate, that a report stores of one call.
const mostNumbers = 500_000

// keep leaves a result for the report, unless an earlier cell has.
func (c Call) keep(dir string, r *cluster.Result) error {
	if _, err := os.Stat(pathOf(dir, c.Key)); err == nil {
		return nil
	}
	kept := Result{Key: c.Key, Numbers: new(numbersOf(r))}
	if len(r.Labels) <= mostNumbers {
		kept.Labels = r.Labels
	}
	if proof := r.Certificate; proof != nil && len(proof.Cycles.Nodes)+len(proof.Partitions.Nodes) <= mostNumbers {
		kept.Certificate = proof
	}
	return Write(dir, Stated{Result: kept})
}
