package experiment

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/base/choice"
)

// The names of the synthetic families in tables.
const (
	euclidean = "Euclidean"
	general   = choice.FamilyGeneral
	sbm       = "SBM"
)

// whole is the size that stands for all of a data set.
const whole = 0

// family is a kind of instance, and the sizes at which a profile takes it.
type family struct {
	name  string
	sizes []int
}

// instanceKind is a family at one size.
type instanceKind struct {
	name string
	n    int
	// fixed says that every draw is the same instance, and own that the user gave it.
	fixed, own bool
	labelled   bool
	draw       func(rand.Source) (*signed.Instance, error)
}

// instanceKinds settles Families, Instances and Sizes. The user's instances are taken at ownSizes by default.
func (p *planner) instanceKinds(ownSizes []int, defaults ...family) ([]instanceKind, error) {
	families := defaults
	if len(p.Families)+len(p.Instances) > 0 {
		families = nil
		for _, name := range distinctOr(p.Families) {
			// A family that the profile lacks takes the first size of its last one.
			sizes := defaults[len(defaults)-1].sizes[:1]
			if i := slices.IndexFunc(defaults, func(f family) bool { return strings.EqualFold(f.name, name) }); i >= 0 {
				sizes = defaults[i].sizes
			}
			families = append(families, family{name, sizes})
		}
	}
	var kinds []instanceKind
	for _, f := range families {
		more, err := p.ofFamily(f.name, distinctOr(p.Sizes, f.sizes...))
		if err != nil {
			return nil, err
		}
		kinds = append(kinds, more...)
	}
	for i, in := range p.Instances {
		name := strings.ToValidUTF8(cmp.Or(in.Title(), "instance"), "?") // as a shard's JSON can hold it
		if slices.ContainsFunc(kinds, func(s instanceKind) bool { return strings.TrimSuffix(s.name, ballSuffix) == name }) {
			name = fmt.Sprintf("%s (%d)", name, i+1)
		}
		more, err := p.ofInstance(name, in, distinctOr(p.Sizes, ownSizes...))
		if err != nil {
			return nil, err
		}
		for _, s := range more {
			s.own = true
			kinds = append(kinds, s)
		}
	}
	return p.distinct(kinds), nil
}

// distinct drops repeats, such as two sizes that both cover a data set, and records the rest.
func (p *planner) distinct(kinds []instanceKind) []instanceKind {
	var names []string
	kinds = slices.DeleteFunc(kinds, func(s instanceKind) bool {
		name := fmt.Sprintf("%s (n = %d)", s.name, s.n)
		if slices.Contains(names, name) {
			return true
		}
		names = append(names, name)
		return false
	})
	record(p, "instances", names...)
	return kinds
}

func (p *planner) ofFamily(name string, sizes []int) ([]instanceKind, error) {
	switch strings.ToLower(name) {
	case choice.FamilyEuclidean:
		return generated(euclidean, sizes, datasets.Euclidean)
	case choice.FamilyGeneral:
		return generated(general, sizes, datasets.General)
	case choice.FamilySBM:
		return generated(sbm, sizes, func(n int, src rand.Source) (*signed.Instance, error) { return datasets.SBM(n, 5, 0.8, src) })
	}
	in, err := p.load(name)
	if in == nil {
		return nil, err
	}
	return p.ofInstance(name, in, sizes)
}

func generated(name string, sizes []int, generate func(int, rand.Source) (*signed.Instance, error)) ([]instanceKind, error) {
	var kinds []instanceKind
	for _, n := range sizes {
		if n == whole {
			return nil, invalidf("the size 0 takes a data set whole, but %s is generated and needs a number of nodes", name)
		}
		kinds = append(kinds, instanceKind{name: name, n: n, labelled: name == sbm,
			draw: func(src rand.Source) (*signed.Instance, error) { return generate(n, src) }})
	}
	return kinds, nil
}

const (
	ballSuffix   = " ball"
	digestPrefix = "digest of "
)

func (p *planner) ofInstance(name string, in *signed.Instance, sizes []int) ([]instanceKind, error) {
	if in.Nodes() < 3 {
		return nil, fmt.Errorf("%s has %d nodes, and an experiment needs at least 3", name, in.Nodes())
	}
	record(p, digestPrefix+name, in.Digest())
	var kinds []instanceKind
	for _, n := range sizes {
		s := instanceKind{name: name + ballSuffix, n: n, labelled: hasTwoClasses(in.Truth()),
			draw: func(src rand.Source) (*signed.Instance, error) { return in.Ball(n, src), nil }}
		if n == whole || n >= in.Nodes() {
			s.name, s.n, s.fixed = name, in.Nodes(), true
			s.draw = func(rand.Source) (*signed.Instance, error) { return in, nil }
		}
		kinds = append(kinds, s)
	}
	return kinds, nil
}

// instanceDraw is one instance of a kind, and the repetitions that use it.
type instanceDraw struct {
	at          row
	instance    func(context.Context) (*signed.Instance, error)
	repetitions []int
}

// draws yields the instances of the kinds. They do not depend on the
// experiment, so that experiments can share a cached solve.
func (p *planner) draws(kinds ...instanceKind) iter.Seq[instanceDraw] {
	return func(yield func(instanceDraw) bool) {
		for _, s := range kinds {
			count := p.Draws
			if s.fixed {
				count = 1
			}
			for k := 0; k < count && len(p.plan.trials) <= mostTrials; k++ {
				d := instanceDraw{at: row{}.labelled(colInstance, s.name).with(numbers{colN: float64(s.n), colDraw: float64(k)})}
				src := p.stream("instance", d.at, colDraw)
				d.instance = computeOnce(func(context.Context) (*signed.Instance, error) { return s.draw(src) })
				for r := k; r < p.Repetitions; r += count {
					d.repetitions = append(d.repetitions, r)
				}
				if !yield(d) {
					return
				}
			}
		}
	}
}

// trials returns the coordinates of each repetition.
func (d instanceDraw) trials() rows {
	all := make(rows, len(d.repetitions))
	for i, r := range d.repetitions {
		all[i] = d.at.with(numbers{colRepetition: float64(r)})
	}
	return all
}

// trialName names a row's trial for an error.
func (r row) trialName() string {
	name := r.instanceName() + ", repetition " + r.key(colRepetition)
	if r.label(colBudget) != "" {
		name += ", m = " + r.key(colM)
	}
	return name
}

// instanceName names a row's instance for readers.
func (r row) instanceName() string {
	name := "n = " + r.key(colN)
	if instance := r.label(colInstance); strings.Contains(instance+",", ", "+name+",") {
		name = instance // a generator's title gives the size already
	} else if instance != "" {
		name = instance + ", " + name
	}
	if r.number(colEta) > 0 {
		name += ", η = " + r.key(colEta)
	}
	return name
}
