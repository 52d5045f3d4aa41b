package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/study"
)

var (
	colSeed  = column{Name: "seed", Kind: figure.Ints}
	colCause = column{Name: "cause", Kind: figure.Texts}
	// colClock is 1 for a run that another machine would not repeat.
	colClock = column{Name: "clock", Kind: figure.Ints}
)

// A study is an experiment whose instances and methods are all the user's. A trial is one run, or the proof of an instance's bound.
func studyDefinition() definition {
	return definition{
		name: study.Name, title: "Study",
		coordinates: []column{colInstance, colMethod}, measures: []column{colCost, colClusters, colARI}, clocks: []column{colSeconds},
		reads: []string{"Instances", "Families", "Draws", "Methods", "Own", "Budgets", "Rounding", "Engine", "Gap", "MaxRounds"},
		plan:  planStudy, exhibits: studyExhibits,
	}
}

// NewStudy is NewPlan for ccnb.Study, which alone can make the set-up.
func NewStudy(ctx context.Context, p Parameters, setup study.Setup) (*Plan, error) {
	return newPlan(ctx, study.Name, p, setup)
}

// studyInstance is an instance under a name that no other in the study has.
type studyInstance struct {
	*signed.Instance
	at     row
	digest string
}

func planStudy(p *planner) error {
	const mostSeed = 1 << 52 // a row holds it as a float64
	p.Repetitions = cmp.Or(p.Repetitions, 1)
	switch {
	case p.Seed > mostSeed:
		return invalidf("the seed is %d; that of a study must be at most %d", p.Seed, mostSeed)
	case p.setup.TimeLimit < 0:
		return invalidf("the time limit is %v; it must not be negative", p.setup.TimeLimit)
	}
	delete(p.plan.settings, "profile") // no default of a study depends on it
	record(p, "repetitions", p.Repetitions)
	record(p, timeLimitParameter, cmp.Or(p.setup.TimeLimit, study.DefaultLimit))
	contenders, err := p.contenders()
	if err != nil {
		return err
	}
	instances, err := p.studyInstances()
	if err != nil {
		return err
	}
	if err := p.carryPrograms(contenders, instances); err != nil {
		return err
	}
	// The runs go side by side, on one core each.
	single := *p
	single.Threads = 1
	for _, in := range instances {
		solves := solvesByLimit{}
		for _, c := range contenders {
			single.addRuns(in, c, solves)
		}
		at := in.at.with(numbers{colRepetition: float64(p.Repetitions)}) // after all the runs
		p.add(trial{at: at, run: func(ctx context.Context) (outcome, error) { return single.proveBound(ctx, in) }})
	}
	return nil
}

// studyInstances settles Instances, Families, Sizes and Draws. Each draw is an instance of its own.
func (p *planner) studyInstances() (instances []studyInstance, err error) {
	const usualSize = 100
	var names []string
	add := func(title string, in *signed.Instance) {
		title = strings.ToValidUTF8(cmp.Or(title, "instance"), "?") // as a shard's JSON can hold it
		name := title
		for k := 2; slices.Contains(names, name); k++ {
			name = fmt.Sprintf("%s (%d)", title, k)
		}
		at := row{}.labelled(colInstance, name).with(numbers{colN: float64(in.Nodes())})
		names, instances = append(names, name), append(instances, studyInstance{in, at, in.Digest()})
		record(p, digestPrefix+name, instances[len(instances)-1].digest)
	}
	for _, in := range p.Instances {
		add(in.Title(), in)
	}
	if len(p.Families) == 0 && (len(p.Sizes) > 0 || p.Draws > 0) {
		return nil, invalidf("in a study sizes and draws are those of the families, and none is given")
	}
	p.Draws = cmp.Or(p.Draws, 1)
	for _, name := range distinctOr(p.Families) {
		kinds, err := p.ofFamily(name, distinctOr(p.Sizes, usualSize))
		if err != nil {
			return nil, err
		}
		for d := range p.draws(p.distinct(kinds)...) {
			in, err := d.instance(p.ctx)
			if err != nil {
				return nil, err
			}
			title := d.at.instanceName()
			if p.Draws > 1 {
				title += ", draw " + strconv.Itoa(int(d.at.number(colDraw))+1)
			}
			add(title, in)
		}
	}
	if len(instances) == 0 && len(p.plan.missing) > 0 {
		return nil, noTrials("the study", p.plan.missing)
	} else if len(instances) == 0 {
		return nil, invalidf("a study needs an instance: give a source or a family")
	}
	record(p, "instances", len(instances))
	// The order decides which run a shard's number stands for.
	record(p, digestPrefix+"the order of the instances", shortDigest(fmt.Sprintf("%q", names)))
	return instances, nil
}

// carryPrograms gives each outside program the place from which a report takes its runs, and in which verify finds them.
func (p *planner) carryPrograms(contenders []*contender, instances []studyInstance) error {
	for _, program := range p.setup.Programs {
		scope := fmt.Sprintln(p.Seed, p.Repetitions, p.setup.TimeLimit)
		for _, in := range instances {
			scope += fmt.Sprintln(in.at.label(colInstance), in.digest)
		}
		variants := slices.DeleteFunc(slices.Clone(contenders), func(c *contender) bool { return c.name != program.Name })
		for _, c := range variants {
			scope += fmt.Sprintln(c.label)
		}
		carried, err := study.NewCarried(program, scope)
		if err != nil {
			return err
		}
		for _, c := range variants {
			c.carried = carried
		}
		p.plan.carried = append(p.plan.carried, carried)
	}
	return nil
}

// proveBound gives a row of details with the bound of Prove. An instance that Prove refuses goes without one.
func (p *planner) proveBound(ctx context.Context, in studyInstance) (outcome, error) {
	key := []string{"bound", p.setup.Algorithms, in.digest, fmt.Sprint(proofGap, proofRounds)}
	run, found := p.setup.Store.Get(key)
	o := outcome{Warnings: p.setup.Warnings, resumed: found}
	if !found {
		lower, err := p.prove(ctx, in.Instance, in.at.label(colInstance))
		if err != nil {
			o.Warnings = append(slices.Clip(o.Warnings), in.at.label(colInstance)+" has no lower bound: "+err.Error())
			return o, ctx.Err()
		}
		run = study.Run{Status: study.OK, Lower: lower}
		o.Warnings = append(slices.Clip(o.Warnings), p.keep(key, run)...)
	}
	o.Details = rows{in.at.with(numbers{colProven: run.Lower})}
	return o, nil
}

// keep stores a run, or returns a warning. A store that cannot be written is no reason to lose the table too.
func (p *planner) keep(key []string, run study.Run) (warnings []string) {
	if memory.Shortages() > p.shortages {
		return []string{"Memory was short, so some runs give only the best that fitted. They were not kept, and will run again."}
	}
	if p.setup.Store.Put(key, run) != nil {
		return []string{"Runs could not be written to " + cmp.Or(p.setup.Store.Dir, "the cache") + ", and will run again."}
	}
	return nil
}
