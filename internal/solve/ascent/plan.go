package ascent

import (
	"context"
	"math"

	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
)

// plan decides which cuts each round looks for. It starts with what is cheap
// and badly broken, and looks harder as less is found.
type plan struct {
	// needsCycles says that pairs of little or no weight abound. Then y spreads along
	// long paths, which stars would reach only through many such pairs.
	needsCycles bool
	cycles      cuts.CycleSearch
	partitions  cuts.PartitionSearch
	// Partitions are sought once in pause+1 rounds; rested counts the rounds since.
	pause, rested int
	// starved says that the last search for partitions found none. It can miss some, and that for cycles cannot.
	starved bool
	// wideAtOnce says that the graph is so small that a search for any partition costs as little as one for stars.
	wideAtOnce bool
	// wideRounds counts the rounds since the plan began to look beyond stars.
	wideRounds int
}

const (
	firstLeast = 0.1
	lightToll  = 0.01
	// usualEffort is what the searches of a sparse graph soon work up to. More needs a bound that has slowed down.
	usualEffort = 3000
)

// firstToll is the greatest toll. In a sparse graph short cycles prove most of the bound, and are the cheapest
// to find. In any other, each absent pair within a cluster needs a cycle, however long.
func (p *problem) firstToll() float64 {
	if p.sparse {
		return 5 * lightToll
	}
	return lightToll
}

func newPlan(p *problem) plan {
	positive, count := 0.0, 0
	for _, pair := range p.listed {
		if pair.Weight > 0 {
			positive, count = positive+pair.Weight, count+1
		}
	}
	meanMass := portable.Sum(p.Mass) / float64(p.nodes())
	plan := plan{
		needsCycles: p.sparse || p.Absent < 0 && -p.Absent*meanMass*meanMass*float64(count) < 0.1*positive,
		cycles:      cuts.CycleSearch{Toll: p.firstToll(), Effort: 100},
		partitions:  cuts.PartitionSearch{Least: firstLeast, Tries: 3, MostInS: 1},
	}
	if p.sparse && len(p.listed) > 20_000 { // a smaller graph has little to save
		plan.cycles.Effort = usualEffort / 15
	} else if p.sparse {
		plan.cycles.Effort = usualEffort
	}
	compact := cuts.IsCompact(p.nodes(), len(p.listed))
	plan.partitions.Local, plan.wideAtOnce = !compact, compact && !plan.needsCycles
	return plan
}

// review takes note of the share of the gap that the present cuts could still close, and of the share that the last two rounds closed.
func (p *plan) review(reach, gain float64) {
	if p.wideRounds > 0 || p.wideAtOnce || reach < 0.3 && gain < 0.15 || gain < 0.01 {
		p.wideRounds++
		p.partitions.Kicks = 2
		if !p.needsCycles || p.wideRounds > 10 {
			p.partitions.MostInS = 6
		}
	}
}

// adaptEffort lengthens the searches for cycles, above all if more of them gave up than found one.
func (p *plan) adaptEffort(sparse, mostGaveUp bool) {
	effort := &p.cycles.Effort
	switch {
	case sparse && *effort < usualEffort && mostGaveUp:
		*effort = min(3**effort, usualEffort)
	case sparse && *effort < usualEffort:
		*effort = min(*effort+*effort/4, usualEffort)
	case mostGaveUp && (sparse && p.wideRounds%4 == 3 || p.starved):
		*effort = min(2**effort, math.MaxInt32)
	}
}

// mostNodes limits the size of the next partitions. A star of t nodes wastes about 1/t of
// its weight and has t²/2 terms, so stars grow only as the gap demands and memory allows.
func (a *Ascent) mostNodes(gap float64) int {
	const least, most = 4, mostStarNodes
	last := a.plan.partitions.MostNodes
	if a.builder.visited > 100*len(a.listed)+20_000_000 {
		return max(last*2/3, least)
	}
	return min(int(min(max(2/gap, least), most)), last*4/3+least)
}

// separate adds cuts that y breaks to the pool. The smaller the relative gap, the less broken they need be.
func (a *Ascent) separate(ctx context.Context, gap float64) {
	p, point := &a.plan, cuts.Point{Pairs: a.pairs, Y: a.y, Weight: a.weight, Sparse: a.sparse}
	a.separator.BeforeJob = a.pulse.beat
	wanted, added := float64(a.pool.Len())/4, 0
	add := func(c cuts.Cut) bool {
		bytes := a.ration.bytesOf(c)
		if !a.ration.fits(bytes) {
			return false
		}
		if a.pool.add(c, 0) {
			a.ration.used += bytes
			added++
		}
		return true
	}
	// A threshold falls while a search finds few cuts, and recovers otherwise.
	adapt := func(threshold *float64, least, most float64) {
		if float64(added) <= wanted && !a.ration.full {
			*threshold = max(*threshold/1.2, least)
		} else {
			*threshold = min(*threshold*1.1, most)
		}
	}
	if p.needsCycles || p.starved {
		tally := a.separator.Cycles(ctx, point, p.cycles, add)
		a.work += tally.Work
		if added == 0 && p.cycles.Toll > lightToll {
			p.cycles.Toll /= 2
		}
		adapt(&p.cycles.Toll, 1e-7, a.firstToll())
		p.adaptEffort(a.sparse, tally.GaveUp > added)
	}
	if a.sparse && p.wideRounds%4 == 1 { // they unsettle y for some rounds
		a.work += a.separator.LongStars(ctx, point, p.cycles, max(p.partitions.Least, 0.02), add).Work
	}
	if p.rested++; p.rested <= p.pause || p.needsCycles && !a.sparse && p.wideRounds == 0 {
		return
	}
	p.partitions.MostNodes = a.mostNodes(gap)
	cycles := added
	added, p.rested, p.partitions.Seeds = 0, 0, &a.pool.List
	a.work += a.separator.Partitions(ctx, point, p.partitions, add).Work
	adapt(&p.partitions.Least, min(max(gap, 1e-5), 1e-3), firstLeast)
	p.starved = added == 0 && a.Rounds() > 0 && !a.ration.full // at first y is too near the clustering to tell
	if p.pause = min(p.pause+1, 3); !p.needsCycles || 4*added >= cycles {
		p.pause = 0
	}
	p.partitions.Seeds = nil
}
