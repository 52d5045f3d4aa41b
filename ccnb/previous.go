package ccnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/explore"
	"github.com/ccnb-go/corrclust/internal/explore/lineage"
	"github.com/ccnb-go/corrclust/internal/load/labels"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// Previous makes the ids of an earlier clustering last. That is a *Clustering, or a file that Save or SaveRecords wrote.
// A cluster takes the id of the earlier one with which it shares most nodes, and any other gets an id that was never used.
// Nodes are matched by name: new ones are placed, and removed ones are passed over. Where the earlier clusters cost no more
// than those that were found, they stay. The result's Changes tells what merged and what split. docs/records.md has the details.
func Previous[T string | *Clustering](earlier T) Option {
	return newOption(option.Previous, func(s *settings) { s.cluster.previous.set(earlier) })
}

// KeepPrevious is Previous with the rule that the earlier clusters stay as they are.
// None merges or splits, and a new node joins one of them or a new one.
func KeepPrevious[T string | *Clustering](earlier T) Option {
	return newOption(option.KeepPrevious, func(s *settings) { s.cluster.previous.set(earlier).keep = true })
}

// previousSettings is the earlier clustering as it was given.
type previousSettings struct {
	given, keep bool
	path        string
	clustering  *Clustering
}

func (p *previousSettings) set(earlier any) *previousSettings {
	p.given = true
	p.path, _ = earlier.(string)
	p.clustering, _ = earlier.(*Clustering)
	return p
}

// previous is an earlier clustering, set beside the nodes of an instance.
type previous struct {
	// ids holds each node's earlier cluster, or signed.Unlabelled if it is new. all also holds those of the removed nodes.
	ids, all signed.Clustering
	removed  int
	// next exceeds every id that was ever used.
	next  int
	keep  bool
	clock bool
}

// resolvePrevious reads the earlier clustering, if one is given, and adds its rules. The job's other rules must be known.
func (job *clusterJob) resolvePrevious() error {
	if err := job.alignPrevious(); err != nil {
		return err
	}
	job.keepPrevious()
	return nil
}

// alignPrevious sets the earlier clustering, if one is given, beside the job's nodes.
func (job *clusterJob) alignPrevious() (err error) {
	given := job.cluster.previous
	if !given.given {
		return nil
	}
	p := &previous{keep: given.keep}
	var names []string
	switch c := given.clustering; {
	case given.path != "":
		if names, err = job.readPrevious(given.path, p); err != nil {
			return err
		}
	case c == nil || c.Instance == nil || len(c.Labels) != c.Instance.Nodes():
		return errors.New("there is no previous clustering; give a file or a Clustering")
	default:
		names, p.all, p.next, p.clock = c.Instance.Names(), c.ids(), c.nextID(), c.cutShort()
	}
	p.ids, p.removed = explore.Align(job.in.Names(), names, p.all)
	if p.removed == len(names) && len(names) > 0 {
		return fmt.Errorf("%s shares no node's name with the instance%s%s", cmp.Or(connectors.Redacted(given.path), "the previous clustering"),
			quotedAfter("; it has ", names, 2), quotedAfter("; the instance has ", job.in.Names(), 2))
	}
	job.previous = p
	return nil
}

// keepPrevious adds the rules of KeepPrevious, which depend on the job's others.
func (job *clusterJob) keepPrevious() { job.addKeepingRules(job.rules.MaxClusters > 0) }

// addKeepingRules is keepPrevious, where anyMayJoin says that something other than a positive pair can join two clusters.
func (job *clusterJob) addKeepingRules(anyMayJoin bool) {
	p, rules := job.previous, &job.rules
	if p == nil || !p.keep {
		return
	}
	together, apart := lineage.Keeping(job.in.Instance, p.ids, rules.Together, anyMayJoin)
	rules.Together, rules.Apart = joinSets(rules.Together, together), joinSets(rules.Apart, apart)
}

// readPrevious sets the ids that a file holds, and returns their nodes.
func (job *clusterJob) readPrevious(path string, p *previous) (names []string, err error) {
	t := job.beginReading("Reading the previous clustering")
	defer t.end()
	f, err := readLabels(t.ctx, path, labels.Options{Known: job.in.Names()})
	if err != nil {
		return nil, err
	}
	p.all = make(signed.Clustering, len(f.Labels))
	for i, label := range f.Labels {
		id, valid := parseID(label)
		if !valid {
			return nil, fmt.Errorf("%s: node %q is in the cluster %q, and an id that lasts must be a whole number from 0, with no zero before it",
				f.source, f.Nodes[i], label)
		}
		p.all[i], p.next = id, max(p.next, id+1)
	}
	for _, text := range f.Next {
		next, valid := parseID(text)
		if !valid {
			return nil, fmt.Errorf("%s: the column %s holds %q, which is no whole number from 0", f.source, labels.NextColumn, text)
		}
		p.next = max(p.next, next)
	}
	for _, note := range f.notes {
		job.note(note)
	}
	return f.Nodes, nil
}

// parseID takes only what an id is written as again, but for the ".0" of pandas. Ids stay below 2^62, so that new ones cannot overflow.
func parseID(text string) (id int, valid bool) {
	digits := strings.TrimSuffix(text, ".0")
	number, err := strconv.ParseUint(digits, 10, 62)
	return int(number), err == nil && strconv.FormatUint(number, 10) == digits
}

// inheritPrevious makes the ids of a start last, unless the job has an earlier clustering of its own.
func (job *clusterJob) inheritPrevious(start *Clustering) {
	if job.previous == nil && start.Changes != nil {
		job.previous = start.Changes.previous
	}
	job.keepPrevious() // under the rules of the start too
}

// settle changes a result that keeps the rules, at no cost, toward the earlier clusters.
func (job *clusterJob) settle(result *cluster.Result) {
	p, in := job.previous, job.in.Instance
	if p == nil {
		return
	}
	if p.keep {
		result.Labels = lineage.Separate(in, p.ids, result.Labels, job.rules.Together)
	} else {
		result.Labels = lineage.Settle(in, p.ids, result.Labels, func(labels signed.Clustering) bool {
			keepsRules := job.rules.Empty() || job.rules.Check(in.Names(), labels) == nil
			return keepsRules && bound.NoDearer(in, labels, result.Labels)
		})
	}
	result.Cost = in.Cost(result.Labels)
	result.Lower, result.Certified = min(result.Lower, result.Cost), min(result.Certified, result.Cost)
}

// carryIDs gives a clustering the ids that last, and its Changes.
func (job *clusterJob) carryIDs(c *Clustering) *Clustering {
	if p := job.previous; p != nil {
		c.Changes = &Changes{previous: p, title: c.Instance.label()}
		c.Labels, c.Changes.flows, c.Changes.next = lineage.Carry(p.ids, c.Labels, p.next)
		c.clock = c.clock || p.clock
		c.Changes.count(c.Labels, c.cutShort())
	}
	return c
}

// nextID returns the least id above all that the clustering and those before it have used.
func (c *Clustering) nextID() int {
	if c.Changes != nil {
		return max(c.Changes.next, aboveAll(c.ids()))
	}
	return aboveAll(c.ids())
}

func aboveAll(ids signed.Clustering) int {
	if len(ids) == 0 {
		return 0
	}
	return slices.Max(ids) + 1
}
