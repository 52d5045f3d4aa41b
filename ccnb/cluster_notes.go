package ccnb

import (
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/words"
)

// note is a remark on a clustering. Its kind decides what becomes of it when the clustering is polished.
type note struct {
	kind  noteKind
	text  string
	signs int // for onSignsRead
}

type noteKind int

const (
	onOrigin    noteKind = iota // how the clustering came about, which stays true
	onSignsRead                 // that the method saw only some of the signs
	onBound                     // what the lower bound rests on
	onLabels                    // a measure of these very labels
	onInstance                  // a warning of the reader, which each result takes from the instance
)

func (job *clusterJob) note(text string) { job.notes = append(job.notes, note{text: text}) }

func textsOf(notes []note) (texts []string) {
	for _, n := range notes {
		texts = append(texts, n.text)
	}
	return texts
}

// inheritNotes puts before the job's notes those of a start that hold after polishing.
func (job *clusterJob) inheritNotes(start *Clustering, keepsBound bool) {
	var inherited []note
	for _, text := range start.Notes {
		n := note{text: text} // a user may have added it
		if i := slices.Index(textsOf(start.notes), text); i >= 0 {
			n = start.notes[i]
		}
		switch {
		case n.kind == onSignsRead:
			const format = "the start came from %d of the %d signs, and polishing read them all"
			inherited = append(inherited, note{text: fmt.Sprintf(format, n.signs, signed.PairCount(job.in.Nodes()))})
		case n.kind == onOrigin, n.kind == onBound && keepsBound:
			inherited = append(inherited, n)
		}
	}
	fresh := slices.DeleteFunc(job.notes, func(n note) bool { return slices.Contains(inherited, n) })
	job.notes = slices.Concat(inherited, fresh)
}

func warningNotes(in *Instance) (notes []note) {
	for _, text := range in.warnings() {
		notes = append(notes, note{kind: onInstance, text: text})
	}
	return notes
}

// memoryNotes tells of work that was held back, unless nothing better is left to find.
func memoryNotes(r *cluster.Result) []note {
	if !r.ShortOfMemory || r.Status == cluster.Optimal {
		return nil
	}
	return []note{{kind: onLabels, text: "memory was short, so this is the best that fitted, and it is not cached; more memory may give a better result"}}
}

// loneNodeNotes gives the agreement among the nodes that have an edge. Modularity says nothing of the others, and leaves each alone.
func loneNodeNotes(in *Instance, labels signed.Clustering) []note {
	modular, truth := in.Modular(), in.Truth()
	if modular == nil || truth == nil {
		return nil
	}
	classes, lone := slices.Clone(truth.Labels), 0
	for u, degree := range modular.Degrees {
		if degree == 0 && classes[u] != signed.Unlabelled {
			classes[u] = signed.Unlabelled
			lone++
		}
	}
	a, err := signed.Compare(classes, labels)
	if err != nil || lone == 0 {
		return nil
	}
	const format = "the graph has %s with no edge; without such nodes, NMI is %.3f and ARI %.3f"
	return []note{{kind: onLabels, text: fmt.Sprintf(format, words.Count(lone, "labelled node"), a.NMI, a.ARI)}}
}
