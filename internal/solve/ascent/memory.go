package ascent

import (
	"cmp"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
)

// What each thing takes in a round, in all the arrays that hold it.
const (
	bytesPerListed     = 16
	bytesPerVariable   = 100
	bytesPerNode       = 110
	bytesPerThreadNode = 36
	bytesPerCut        = 130
	bytesPerCutNode    = 16
	bytesPerShortTerm  = 20
	bytesPerLongNode   = 24
	bytesPerLongTerm   = 8 // if it has a variable
	// slack allows for spare capacity, and for an array's old copy while it grows.
	slack = 1.4
)

// LeastBytes returns the memory in which an ascent can begin. With more it keeps more inequalities.
func LeastBytes(in *signed.Instance) float64 {
	pairs := len(in.Graph().Pairs())
	if in.Absent() > 0 {
		pairs += min(in.AbsentPairs(), mostAbsentListed(in))
	}
	const someCuts = 1.1
	return float64(someCuts * slack * baseBytes(pairs, pairs, in.Nodes(), 0))
}

// baseBytes is what a round takes with no cuts, if some of the listed pairs need a variable.
func baseBytes(listed, needed, nodes, threads int) float64 {
	perNode := bytesPerNode + bytesPerThreadNode*parallel.Workers(threads)
	return float64(bytesPerListed*listed + bytesPerVariable*needed + perNode*nodes)
}

// ration is the memory that the ascent may use, and an estimate of what the next rebuild will.
type ration struct {
	budget memory.Budget
	used   float64
	// longShare is the share of the long cuts' terms that have a variable. fresh is the number of
	// variables that each term of a partition brings with it.
	longShare, fresh float64
	variables        int
	// full says that a cut was turned away in this round, and cramped that there is no room for any.
	full, cramped bool
	// held is what Bytes was when the garbage was last collected.
	held int
}

// bytesOf estimates the memory that a cut takes, with the variables that it brings.
func (r *ration) bytesOf(c cuts.Cut) float64 {
	terms := float64(c.TermCount())
	if c.Family == cuts.Cycle {
		return r.ownBytes(c) + float64(bytesPerVariable*min(terms*r.fresh, 1))
	}
	return r.ownBytes(c) + float64(bytesPerVariable*terms*r.fresh)
}

func (r *ration) ownBytes(c cuts.Cut) float64 {
	bytes := bytesPerCut + bytesPerCutNode*len(c.Nodes)
	if isShort(c) {
		return float64(bytes + bytesPerShortTerm*c.TermCount())
	}
	return float64(bytes+bytesPerLongNode*len(c.Nodes)) + float64(bytesPerLongTerm*r.longShare*float64(c.TermCount()))
}

// fits says whether there is room for so many bytes more.
func (r *ration) fits(bytes float64) bool {
	r.full = r.full || r.budget.Fit(1, r.used+bytes) == 0
	return !r.full
}

// makeRoom takes note of the budget, and drops cuts if they leave no room for new ones. It reports whether a round fits at all.
func (a *Ascent) makeRoom(budget memory.Budget) bool {
	r := &a.ration
	wasFull := r.full
	r.budget, r.used, r.full, r.cramped = budget.Share(1/slack), 0, false, false
	if budget == (memory.Budget{}) {
		return true
	}
	base := baseBytes(len(a.listed), a.needed, a.nodes(), a.threads)
	if r.cramped = !r.fits(base); r.cramped {
		return false
	}
	ofCuts := float64(bytesPerVariable * max(r.variables-a.needed, 0))
	for i := range a.pool.rows {
		ofCuts += r.ownBytes(a.pool.At(i))
	}
	// Some room is freed in each round that lacks it, so that better cuts can take the place of the weakest.
	if target := float64(0.9 * (r.budget.Bytes() - base)); (wasFull || !r.fits(base+ofCuts)) && ofCuts > target {
		a.dropWeakest(1 - target/ofCuts)
		ofCuts, r.full = target, false
	}
	if r.used = base + ofCuts; float64(a.Bytes()) > r.budget.Bytes()*1.2 { // arrays that were once larger
		a.Rest()
	}
	return true
}

// dropWeakest frees a share of the cuts' memory. It drops those that add least to the bound for each byte.
func (a *Ascent) dropWeakest(share float64) {
	p := &a.pool
	worth, total := make([]float32, p.Len()), 0.0
	p.order = resized(p.order, p.Len())
	for i, r := range p.rows {
		c := p.At(i)
		bytes := a.ration.bytesOf(c)
		gain := max(len(c.Nodes)-2*int(r.limit), 1) // of a star, its leaves less one
		p.order[i], worth[i] = int32(i), float32(r.dual/a.typical*float64(gain)/bytes)
		total += bytes
	}
	slices.SortFunc(p.order, func(i, j int32) int { return cmp.Or(cmp.Compare(worth[i], worth[j]), int(i-j)) })
	freed := 0.0
	for _, i := range p.order {
		if freed >= share*total {
			break
		}
		p.rows[i].dual = 0
		freed += a.ration.bytesOf(p.At(int(i)))
	}
	p.dropIdle()
}

// weigh notes what the cuts took in a rebuild, and frees the arrays that they have outgrown.
func (a *Ascent) weigh() {
	r := &a.ration
	r.variables, r.longShare = len(a.y), min(float64(len(a.longIDs)+1)/float64(a.builder.visited+1), 1)
	r.fresh = min(float64(2*max(len(a.y)-a.needed, 0)+1)/float64(len(a.shortIDs)+a.builder.visited+1), 1)
	const worthIt = 32 << 20
	if held := a.Bytes(); held > a.ration.held+a.ration.held/8+worthIt {
		memory.Reclaim(float64(2 * (held - a.ration.held)))
		a.ration.held = held
	}
}

// Rest frees the scratch space, which the next round makes anew.
func (a *Ascent) Rest() {
	before := a.Bytes()
	a.builder, a.schedule, a.shortIDs, a.longIDs = builder{}, schedule{}, nil, nil
	a.pool.spare, a.pool.spareRows = cuts.List{}, nil
	a.separator.Rest()
	a.ration.held = a.Bytes()
	memory.Reclaim(float64(before - a.ration.held))
}

// Bytes returns about how much memory the ascent holds.
func (a *Ascent) Bytes() int {
	b, p, s := &a.builder, &a.pool, &a.schedule
	bytes := 16*len(a.listed) + 28*a.nodes() + a.heldBytes() + 4*(cap(a.shortIDs)+cap(a.longIDs))
	bytes += p.Bytes() + p.spare.Bytes() + 32*(cap(p.rows)+cap(p.spareRows)) + 5*cap(p.order) + 32*p.Len()
	bytes += a.best.Bytes() + 8*cap(a.best.Multipliers) + a.separator.Bytes()
	bytes += s.rows.Bytes() + 4*cap(s.taken) + cap(s.phaseOf)
	bytes += b.terms.bytes() + b.members.bytes() + 8*cap(b.spans) + b.last.heldBytes() + 4*len(b.rows)*a.nodes()
	for i := range b.batches {
		bytes += 4 * cap(b.batches[i].found)
	}
	for i := range b.wave {
		bytes += b.wave[i].heldBytes()
	}
	return bytes
}

func (v *variables) heldBytes() int {
	return 8*(cap(v.pairs)+cap(v.y)+cap(v.weight)) + 16*cap(v.levels)
}
