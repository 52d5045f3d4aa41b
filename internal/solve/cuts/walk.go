package cuts

import "slices"

// The sides of a node in a partition.
const (
	inS     = -1
	outside = 0
	inT     = 1
)

// walk is a local search for a broken partition that has one node, the centre,
// in S. It numbers the nodes that it may use from 0, and works on dense rows of y.
//
// With b the sides, pull = −y·b. A node gains its pull by joining T, and −1 − pull by joining S.
type walk struct {
	near               *neighbours
	missing, least     float32
	mostInS, mostNodes int

	centre int32
	spokes []link  // y from the centre
	leaves []int32 // the centre's neighbours, by place
	nodes  []int32 // by place
	place  []int32 // by node: its place + 1, or 0
	width  int
	matrix []float32 // shared by all walks, or nil
	rowAt  []int32   // by place: where its row starts in rows, or −1
	rows   []float32
	chosen []link

	side      []int8
	members   []int32
	sizeS     int
	violation float32
	pull      []float32
	// scale weighs the gains of the places outside, a little at random. It is 0 for a member.
	scale []float32
	noise []float32
	bias  []float32 // what the centre's earlier cuts took from each node's pull
	best  []int32
	work  int
}

const mostPlaces = 1 << placeBits

func padded(n int) int { return (n + lanes - 1) / lanes * lanes }

// findLeaves sets the centre, and reports whether it has enough neighbours for a cut.
func (w *walk) findLeaves(centre int32, spokes []link, n int) bool {
	if w.place == nil {
		w.place = make([]int32, n)
		w.noise = make([]float32, 2*mostPlaces)
		random := stream(1)
		for i := range w.noise {
			w.noise[i] = float32(1 + float64(0.1*random.uniform()))
		}
	}
	w.centre, w.spokes, w.leaves = centre, spokes, w.leaves[:0]
	for _, l := range spokes {
		if l.y > w.least {
			w.leaves = append(w.leaves, l.to)
		}
	}
	return len(w.leaves) >= 2
}

func (w *walk) useMatrix(matrix []float32, n int) {
	w.matrix, w.nodes = matrix, w.nodes[:0]
	for u := range int32(n) {
		w.admit(u)
	}
	w.allocate()
}

// useNeighbourhood takes the centre's neighbours and, if S may grow, some of theirs.
func (w *walk) useNeighbourhood(random *stream) {
	w.matrix, w.nodes, w.rows = nil, w.nodes[:0], w.rows[:0]
	w.admit(w.centre)
	for len(w.leaves) > mostPlaces/2 {
		i, last := random.below(len(w.leaves)), len(w.leaves)-1
		w.leaves[i], w.leaves = w.leaves[last], w.leaves[:last]
	}
	for i, v := range w.leaves {
		w.leaves[i] = w.admit(v)
	}
	if w.mostInS > 1 {
		for range min(2*len(w.leaves)+16, mostPlaces/2-1) {
			links := w.near.Of(w.nodes[1+random.below(len(w.nodes)-1)])
			w.admit(links[random.below(len(links))].to)
		}
	}
	w.allocate()
	w.rowAt = w.rowAt[:0]
	for range w.nodes {
		w.rowAt = append(w.rowAt, -1)
	}
}

func (w *walk) admit(node int32) (place int32) {
	if w.place[node] == 0 {
		w.nodes = append(w.nodes, node)
		w.place[node] = int32(len(w.nodes))
	}
	return w.place[node] - 1
}

func (w *walk) allocate() {
	w.width = padded(len(w.nodes))
	for _, vector := range []*[]float32{&w.pull, &w.scale, &w.bias} {
		*vector = append((*vector)[:0], make([]float32, w.width)...)
	}
	w.side, w.members = append(w.side[:0], make([]int8, w.width)...), w.members[:0]
	w.work += 4 * w.width
}

// finish frees the places, and returns the work done.
func (w *walk) finish() (work int) {
	for _, node := range w.nodes {
		w.place[node] = 0
	}
	work, w.work = w.work, 0
	return work
}

// row returns y from one place to all.
func (w *walk) row(i int32) []float32 {
	if w.matrix != nil {
		return w.matrix[int(i)*w.width:][:w.width]
	}
	if w.rowAt[i] < 0 {
		w.rowAt[i] = int32(len(w.rows)) + 1
		w.rows = append(w.rows, make([]float32, 1+w.width)...)
		row := w.rows[w.rowAt[i]-1:] // its first entry takes the nodes that have no place
		if w.missing != 0 {
			for j := range w.nodes {
				row[j+1] = w.missing
			}
			row[i+1] = 0
		}
		links := w.near.Of(w.nodes[i])
		if w.nodes[i] == w.centre {
			links = w.spokes
		} else if len(links) >= max(manyLinks, 32*len(w.nodes)) {
			links = w.withPlaces(links)
		}
		for _, l := range links {
			row[w.place[l.to]] = l.y
		}
		w.work += len(links) + w.width/4
	}
	return w.rows[w.rowAt[i]:][:w.width]
}

// withPlaces looks up the links to the nodes that have a place, so that the walks beside a hub need not each read all of its links.
func (w *walk) withPlaces(sorted []link) []link {
	w.chosen = w.chosen[:0]
	for _, node := range w.nodes {
		if at, found := slices.BinarySearchFunc(sorted, link{to: node}, compareLinks); found {
			w.chosen = append(w.chosen, sorted[at])
		}
	}
	w.work += 30 * len(w.nodes)
	return w.chosen
}

// begin starts a walk with the centre alone in S.
func (w *walk) begin(random *stream) {
	for _, i := range w.members {
		w.side[i] = outside
	}
	centre := w.place[w.centre] - 1
	w.members, w.sizeS, w.violation = append(w.members[:0], centre), 1, -1
	w.side[centre] = inS
	copy(w.pull, w.row(centre))
	addAndPick(w.pull, w.bias, w.scale, -1)
	copy(w.scale[:len(w.nodes)], w.noise[random.below(mostPlaces):])
	w.scale[centre] = 0
}

// follow moves to a known partition, as far as its members have places.
func (w *walk) follow(c Cut) {
	for _, member := range c.Nodes {
		if i := w.place[member>>1] - 1; i >= 0 && w.side[i] == outside {
			w.move(i, 1-2*int8(member&1))
		}
	}
}

// worth is what a place adds to the violation on a side.
func (w *walk) worth(i int32, side int8) float32 {
	if side == inS {
		return -1 - w.pull[i] - w.bias[i]
	}
	return float32(side) * w.pull[i]
}

// move puts a place on a side, and returns the outside place that then gains most by joining T.
func (w *walk) move(i int32, side int8) int32 {
	from := w.side[i]
	w.violation += w.worth(i, side) - w.worth(i, from)
	w.side[i] = side
	if side == outside {
		at := slices.Index(w.members, i)
		w.members[at] = w.members[len(w.members)-1]
		w.members = w.members[:len(w.members)-1]
		w.scale[i] = 1
	} else {
		w.members = append(w.members, i)
		w.scale[i] = 0
	}
	if side == inS {
		w.sizeS++
	} else if from == inS {
		w.sizeS--
	}
	w.work += 20 + w.width/6
	return addAndPick(w.pull, w.row(i), w.scale, float32(from-side))
}

// climb takes the moves that gain, and leaves the place kept where it is.
func (w *walk) climb(next, kept int32) {
	for range 2 * w.mostNodes {
		if next != kept && w.scale[next] > 0 && w.pull[next] > w.least && len(w.members) < w.mostNodes {
			next = w.move(next, inT)
			continue
		}
		worst, loss := int32(-1), w.least/2
		for _, i := range w.members[1:] {
			if worth := w.worth(i, w.side[i]); worth < loss && i != kept {
				worst, loss = i, worth
			}
		}
		if worst >= 0 {
			next = w.move(worst, outside)
			continue
		}
		if w.sizeS >= w.mostInS {
			return
		}
		i := w.bestForS()
		if i < 0 || w.worth(i, inS) <= w.least {
			return
		}
		next = w.move(i, inS)
	}
}

// bestForS returns the outside place that gains most by joining S, or −1.
func (w *walk) bestForS() int32 {
	// Adding −2·pull negates it exactly, and doing so again restores it.
	i := addAndPick(w.pull, w.pull, w.scale, -2)
	addAndPick(w.pull, w.pull, w.scale, -2)
	w.work += 20 + w.width/3
	if int(i) >= len(w.nodes) || w.side[i] != outside {
		return -1
	}
	return i
}

// run climbs, and climbs again after each of some forced moves. It returns the
// members of the worst-broken partition that it met, or nil.
func (w *walk) run(random *stream, kicks int) []int32 {
	most := w.least
	w.best = w.best[:0]
	wide := w.mostInS > 1 && random.below(2) == 0
	for kick := range 1 + kicks {
		i, side := w.leaves[random.below(len(w.leaves))], int8(inT)
		if wide && kick > 0 && w.sizeS < w.mostInS {
			if j := w.bestForS(); j >= 0 {
				i, side = j, inS
			}
		}
		if w.side[i] != outside {
			side = outside
		}
		next := w.move(i, side)
		w.climb(next, i)
		if side == outside || w.worth(i, side) < w.least/2 {
			w.climb(addAndPick(w.pull, w.pull, w.scale, 0), -1)
		}
		if w.violation > most {
			most, w.best = w.violation*1.001, w.best[:0]
			for _, i := range w.members {
				w.best = append(w.best, 2*w.nodes[i]+int32(1-w.side[i])/2)
			}
		}
	}
	if len(w.best) < 3 {
		return nil
	}
	slices.Sort(w.best)
	// Later walks see y as if this cut were half mended, and so turn to other nodes.
	share := 0.5 * most / float32(len(w.best)-1)
	for _, member := range w.best {
		if member&1 == 0 {
			w.bias[w.place[member>>1]-1] += share
		}
	}
	return w.best
}
