package ccnb

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/cachekey"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/links"
)

// ruleSettings is the rules as they were given, before an instance gives the names a meaning.
type ruleSettings struct {
	maxClusters, maxSize *int
	together, apart      [][]string
	files, onePer        []string
}

// MaxClusters is the rule that there are at most k clusters. With k = 2, the optimum is the frustration index of a signed network.
//
// Rules combine. The search, Polish and the exact method keep them, other methods refuse
// them, and Evaluate says whether they hold. docs/rules.md has the details.
func MaxClusters(k int) Option {
	return newOption(option.MaxClusters, func(s *settings) { s.cluster.rules.maxClusters = &k })
}

// MaxSize is the rule that no cluster has more than n nodes.
func MaxSize(n int) Option {
	return newOption(option.MaxSize, func(s *settings) { s.cluster.rules.maxSize = &n })
}

// Together is the rule that the named nodes share a cluster. Give it once for each set.
func Together(names ...string) Option {
	return newOption(option.Together, func(s *settings) { s.cluster.rules.together = append(s.cluster.rules.together, names) })
}

// Apart is the rule that no two of the named nodes share a cluster. Give it once for each set.
func Apart(names ...string) Option {
	return newOption(option.Apart, func(s *settings) { s.cluster.rules.apart = append(s.cluster.rules.apart, names) })
}

// OnePer is the rule that no cluster has two nodes with the same value of an attribute, such as the source of a record.
// A node with no value is free. Give it once for each attribute. With two values the best clustering
// is a matching, which the default method finds exactly.
func OnePer(attribute string) Option {
	return newOption(option.OnePer, func(s *settings) { s.cluster.rules.onePer = append(s.cluster.rules.onePer, attribute) })
}

// Constraints reads rules from a table with the columns source, target and link, in which a link is "together" or "apart".
func Constraints(path string) Option {
	return newOption(option.Constraints, func(s *settings) { s.cluster.rules.files = append(s.cluster.rules.files, path) })
}

// validate returns the error that the rules would give on any instance.
func (r ruleSettings) validate() error {
	switch {
	case r.maxClusters != nil && *r.maxClusters < 1:
		return fmt.Errorf("the largest number of clusters is %d; it must be at least 1", *r.maxClusters)
	case r.maxSize != nil && *r.maxSize < 1:
		return fmt.Errorf("the largest size is %d; it must be at least 1", *r.maxSize)
	case slices.Contains(r.onePer, ""):
		return errors.New("the rule of one node per value names no attribute")
	case slices.Contains(r.files, ""):
		return errors.New("the file of constraints has no name")
	}
	for _, names := range slices.Concat(r.together, r.apart) {
		if len(names) < 2 {
			return fmt.Errorf("a rule of Together or Apart needs at least two nodes, and one has %q", names)
		}
	}
	return nil
}

// refuseRules returns an error if any rule is given, for a call that cannot keep them.
func (s *settings) refuseRules(call string) error {
	if i := slices.IndexFunc(s.given, (*option.Option).IsRule); i >= 0 {
		return fmt.Errorf("%s cannot keep rules such as %s; the methods search and exact can, and Polish makes any clustering keep them", call, s.given[i].Name)
	}
	return nil
}

// resolveRules looks up the nodes of the given rules, and reads their files.
func (job *clusterJob) resolveRules() error {
	given, rules := job.cluster.rules, &job.rules
	if given.maxClusters != nil {
		rules.MaxClusters = *given.maxClusters
	}
	if given.maxSize != nil {
		rules.MaxSize = *given.maxSize
	}
	if len(given.together)+len(given.apart) > 0 {
		index := make(map[string]int, job.in.Nodes())
		for u, name := range job.in.Names() {
			index[name] = u
		}
		var togetherErr, apartErr error
		rules.Together, togetherErr = lookUpSets("Together", given.together, index)
		rules.Apart, apartErr = lookUpSets("Apart", given.apart, index)
		if err := errors.Join(togetherErr, apartErr); err != nil {
			return err
		}
	}
	for _, attribute := range given.onePer {
		if err := job.resolveOnePer(attribute); err != nil {
			return err
		}
	}
	for _, path := range given.files {
		if err := job.readConstraints(provenance.Input(path)); err != nil {
			return err
		}
	}
	return nil
}

// resolveOnePer adds the nodes of each value of an attribute to the rules, in order of first appearance.
func (job *clusterJob) resolveOnePer(name string) error {
	in := job.in
	at := slices.IndexFunc(in.Attributes(), func(a signed.Attribute) bool { return a.Name == name })
	if at < 0 {
		hint := cmp.Or(in.attributesAfter("; it has "), ", nor any other; a node table gives them")
		return fmt.Errorf("%s has no attribute %q%s", in.plainTitle(), name, hint)
	}
	if arcs.HoldsTruth(in.Instance, in.Attributes()[at]) {
		return fmt.Errorf("the attribute %q is the ground truth, which no rule may read; if it is not, set %s to none", name, diag.UseTruth)
	}
	var sets [][]int
	setOf, free := map[string]int{}, 0
	for u, value := range in.Attributes()[at].Values {
		if value == "" {
			free++
			continue
		}
		if _, known := setOf[value]; !known {
			setOf[value], sets = len(sets), append(sets, nil)
		}
		sets[setOf[value]] = append(sets[setOf[value]], u)
	}
	switch {
	case sets == nil:
		return fmt.Errorf("no node of %s has a value of the attribute %q", in.plainTitle(), name)
	case len(sets)+free == in.Nodes():
		job.note(fmt.Sprintf("no two nodes have the same %s, so that rule keeps none apart", name))
	case len(sets) == 1 && free == 0:
		job.note(fmt.Sprintf("all nodes have the same %s, so each is alone", name))
	case free > 0:
		job.note(fmt.Sprintf("the attribute %q has no value for %s, which that rule leaves free", name, words.Count(free, "node")))
	}
	job.addOnePer(map[string][][]int{name: sets})
	return nil
}

func (job *clusterJob) addOnePer(setsByAttribute map[string][][]int) {
	if job.rules.OnePer == nil && len(setsByAttribute) > 0 {
		job.rules.OnePer = map[string][][]int{}
	}
	maps.Copy(job.rules.OnePer, setsByAttribute)
}

func lookUpSets(option string, sets [][]string, index map[string]int) (nodes [][]int, err error) {
	for _, names := range sets {
		set := make([]int, len(names))
		for i, name := range names {
			var known bool
			if set[i], known = index[name]; !known {
				return nil, fmt.Errorf("%s names the node %q, which the instance does not have", option, name)
			}
		}
		nodes = append(nodes, set)
	}
	return nodes, nil
}

func (job *clusterJob) readConstraints(path string) error {
	t := job.beginReading("Reading the constraints")
	defer t.end()
	found, notes, err := links.Read(t.ctx, path, job.in.Names())
	if err != nil {
		return err
	}
	if len(found.Together)+len(found.Apart) == 0 {
		notes.Add("It holds no rule.")
	}
	for _, note := range notes {
		job.note(connectors.Redacted(path) + ": " + note)
	}
	job.rules.Together, job.rules.Apart = append(job.rules.Together, found.Together...), append(job.rules.Apart, found.Apart...)
	return nil
}

// inheritRules adds the rules of a clustering to the job's. A limit that the job has takes the place of the
// clustering's. It reports whether all that keeps the job's rules then keeps the clustering's.
func (job *clusterJob) inheritRules(c *Clustering) (noLooser bool) {
	if c.Rules == nil {
		return true
	}
	rules := &job.rules
	rules.Together, rules.Apart = joinSets(c.Rules.Together, rules.Together), joinSets(c.Rules.Apart, rules.Apart)
	job.addOnePer(c.Rules.OnePer)
	inherit := func(limit *int, earlier int) bool {
		if *limit == 0 {
			*limit = earlier
		}
		return earlier == 0 || *limit <= earlier
	}
	clusters, size := inherit(&rules.MaxClusters, c.Rules.MaxClusters), inherit(&rules.MaxSize, c.Rules.MaxSize)
	return clusters && size
}

// joinSets returns the earlier sets, and those of the later ones that are not among them.
func joinSets(earlier, later [][]int) [][]int {
	known := map[string]bool{}
	for _, set := range earlier {
		known[fmt.Sprint(set)] = true
	}
	return slices.Concat(earlier, slices.DeleteFunc(later, func(set []int) bool { return known[fmt.Sprint(set)] }))
}

// rulesDigest identifies rules on one instance, for a cache key and for a report.
func rulesDigest(rules cluster.Rules) string {
	var except []string
	if len(rules.OnePer) == 0 { // reports hold digests from before there was such a field
		except = []string{"OnePer"}
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(cachekey.Of(rules, except...))))
}

// CheckRules returns nil if the clustering keeps its Rules, and otherwise tells of the first
// that it breaks. Only a clustering of your own, from Evaluate or LoadClustering, can break one.
func (c *Clustering) CheckRules() error {
	if c.Rules == nil {
		return nil
	}
	return c.Rules.Check(c.Instance.Names(), c.Labels)
}
