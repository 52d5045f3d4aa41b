package report

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/numeral"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/replay"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// rerun is a fresh run of a stored notebook.
type rerun struct {
	notebook *notebook.Notebook
	box      *sandbox
	failure  error
	// settled holds the calls whose clustering is known to be the report's.
	settled map[string]bool
}

// mostRuns limits how often a notebook runs. Each run can bring one more link of a chain
// to light, such as a clustering, the Polish of it, and a proof that starts from that.
const mostRuns = 4

// runAgain runs a stored notebook. If another ccnb wrote the report, the cells go on with the
// report's clusterings and bounds where these pass their checks. It returns nil if the notebook cannot run.
func (v *verifier) runAgain(ctx context.Context, e *engine, entry *Entry, stored *notebook.Notebook) (*rerun, error) {
	dir, err := os.MkdirTemp(v.scratch, "solved")
	if err != nil {
		return nil, err
	}
	results, isStored := v.readSolved(entry)
	given := map[string]bool{}
	if !v.sameCode {
		for _, result := range results {
			if err := replay.Write(dir, replay.Stated{Result: result}); err != nil {
				return nil, err
			}
		}
	}
	for runs := 1; ; runs++ {
		r := &rerun{notebook: sourcesOf(stored), settled: map[string]bool{}}
		if r.box, err = v.newSandbox(entry); r.box == nil {
			return nil, err
		}
		if v.sameCode {
			r.box.run.Results = dir
		} else {
			r.box.run.Stated = dir
		}
		r.failure = e.run(ctx, entry.Name, r.notebook, r.box.options())
		if v.sameCode && r.failure == nil {
			return r, v.checkSolvedFile(entry, results, dir, r.notebook)
		} else if isStored || !v.released {
			return r, nil
		}
		sightings, err := v.sightings(entry, stored, r.notebook)
		if err != nil {
			return nil, err
		}
		known := len(given)
		for key, s := range sightings {
			if r.settled[key] = s.pictured; s.differs && !given[key] {
				given[key] = true
				if err := replay.Write(dir, s.Stated); err != nil {
					return nil, err
				}
			}
		}
		if len(given) == known || runs == mostRuns || ctx.Err() != nil {
			return r, nil
		}
		fmt.Fprintf(e.Log, "  %s: the search or the prover now gives other results; running it with the report's\n", entry.Name)
		if err := v.forgetValues(); err != nil {
			return nil, err
		}
	}
}

// forgetValues empties the cache of what ccnb.Cached has made of the clusterings of an earlier run. The solvers' own results stay.
func (v *verifier) forgetValues() error {
	return os.RemoveAll(filepath.Join(v.scratch, "results", "value"))
}

// runSpoiled runs a notebook once more, with worse results for some calls. A cell that then fails, and all
// after it, have no outputs. If it cannot run at all it returns the first run, and so excuses nothing.
func (v *verifier) runSpoiled(ctx context.Context, e *engine, entry *Entry, r *rerun, calls map[string]bool) *notebook.Notebook {
	box, err := v.newSandbox(entry)
	err = cmp.Or(err, v.forgetValues())
	for key := range calls {
		err = cmp.Or(err, replay.Write(r.box.run.Stated, replay.Stated{Result: replay.Result{Key: key}, Spoil: true}))
	}
	if box == nil || err != nil {
		return r.notebook
	}
	fmt.Fprintf(e.Log, "  %s: running it with other clusterings, to see which results follow from them\n", entry.Name)
	spoiled := sourcesOf(r.notebook)
	box.run.Stated = r.box.run.Stated
	_ = e.run(ctx, entry.Name, spoiled, box.options()) // code may rely on a good clustering
	return spoiled
}

// readSolved returns the results that a report stores for a notebook, and whether it has such a file.
func (v *verifier) readSolved(entry *Entry) ([]replay.Result, bool) {
	if v.manifest.Files[entry.solvedFile()] == "" {
		return nil, false
	}
	content, found := v.use(entry.solvedFile())
	results, err := decodeSolved(content)
	if found && err != nil {
		v.differs("%s cannot be read: %v", entry.solvedFile(), err)
	}
	return results, true
}

// checkSolvedFile holds the stored results of this same ccnb against the fresh ones. The clock may decide those with a time limit.
func (v *verifier) checkSolvedFile(entry *Entry, stored []replay.Result, dir string, fresh *notebook.Notebook) error {
	for _, o := range outcomesOf(fresh.Cells...) {
		i := slices.IndexFunc(stored, func(r replay.Result) bool { return r.Key == o.Key })
		if i < 0 || o.Limited || !v.sameTools {
			continue
		}
		kept, err := replay.Read(dir, o.Key)
		if err != nil || kept == nil {
			return err
		}
		if stored[i].Labels == nil {
			kept.Labels = nil
		}
		if stored[i].Certificate == nil {
			kept.Certificate = nil
		}
		if !reflect.DeepEqual(stored[i], kept.Result) {
			v.differs("%s holds another result of %s than this run gives", entry.solvedFile(), o.What)
		}
	}
	return nil
}

// tellOutcomes gives a line to each call that the report has otherwise.
func (v *verifier) tellOutcomes(entry *Entry, r *rerun) {
	told := map[string]bool{}
	for _, cell := range r.notebook.Cells {
		for _, o := range outcomesOf(cell) {
			if told[o.Key] {
				continue
			}
			told[o.Key], r.settled[o.Key] = true, o.Fault == "" && (o.HeldLabels || r.settled[o.Key])
			where := fmt.Sprintf("%s, cell %d, %s", entry.Name, cell.Number, o.What)
			if o.Fault != "" {
				v.differs("%s: %s", where, o.Fault)
			} else if change := describeChange(o, r.settled[o.Key]); change != "" {
				v.Solved = append(v.Solved, where+": "+change)
			}
		}
	}
}

// describeChange says how a fresh result stands to the report's, and what confirms the report's. It is empty if they are the same.
func describeChange(o *replay.Outcome, settled bool) string {
	then, now := o.Then, o.Now
	if then == nil || then.CutShort() {
		return ""
	}
	var found []string
	switch {
	case isBelow(now.Cost, then.Cost):
		found = append(found, "a cheaper clustering")
	case isBelow(then.Cost, now.Cost):
		found = append(found, "a dearer clustering")
	case o.HeldLabels && !o.SameLabels:
		found = append(found, "another clustering of the same cost")
	}
	switch {
	case isBelow(then.Lower, now.Lower):
		found = append(found, "a higher bound")
	case isBelow(now.Lower, then.Lower):
		found = append(found, "a weaker bound")
	}
	if len(found) == 0 {
		return ""
	}
	numbers := fmt.Sprintf("cost %s → %s", numeral.Cost(then.Cost), numeral.Cost(now.Cost))
	if then.Lower > 0 || now.Lower > 0 {
		numbers += fmt.Sprintf(", bound %s → %s", boundOf(*then), boundOf(now))
	}
	return fmt.Sprintf("%s (%s); %s", enumerate(found), numbers, describeEvidence(o, settled))
}

func describeEvidence(o *replay.Outcome, settled bool) string {
	evidence := "the report does not hold its clustering"
	if o.HeldLabels || settled && !isBelow(o.Now.Cost, o.Then.Cost) {
		evidence = "the report's clustering has the cost that it states"
	} else if isBelow(o.Then.Cost, o.Now.Cost) {
		evidence += ", but more work finds one as cheap"
	}
	if o.HeldCertificate {
		return evidence + ", and its certificate passes"
	} else if o.Proves && o.Then.Lower > 0 {
		return evidence + ", and this run proves its bound"
	}
	return evidence
}

func isBelow(x, y float64) bool { return x < y && !within(x, y, roundoff) }

func boundOf(n replay.Numbers) string {
	switch {
	case n.Status == cluster.Optimal:
		return bound.AtLeast(n.Lower) + ", optimal"
	case n.Lower == 0:
		return "none"
	}
	return bound.AtLeast(n.Lower)
}
