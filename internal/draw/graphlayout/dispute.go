package graphlayout

import (
	"cmp"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/portable"
)

// GatherDisputed packs each group into a disc as Gather does, for a picture that draws only some disputed links.
// It leaves room for those between the discs. Within a disc, nodes lie near the ones that they are in dispute with,
// and so a node whose links lead to another disc faces that disc.
func GatherDisputed(neighbors, disputed [][]int32, groupOf []int) []Point {
	const clearance, rounds = 0.2, 12
	places, groups := gather(neighbors, groupOf, clearance)
	wanted := make([]Point, len(places))
	leaders := escorts(groups, disputed)
	for range rounds {
		for _, members := range groups {
			spots := make([]Point, len(members))
			for i, u := range members {
				spots[i] = places[u]
			}
			room := disc{mean(spots), math.Sqrt(float64(len(members)))}
			for _, u := range members {
				wanted[u] = room.pull(places[leaders[u]], disputed[leaders[u]], places)
			}
			assign(members, spots, wanted, places, 0)
		}
	}
	return places
}

// escorts returns for each node the one whose place it wants, which is mostly itself. Where few members of a disc
// are in dispute, up to two others follow each of those, so that their links have room.
func escorts(groups [][]int, disputed [][]int32) []int {
	leaders := make([]int, len(disputed))
	for _, members := range groups {
		var quiet, disputing []int
		for _, u := range members {
			leaders[u] = u
			if len(disputed[u]) == 0 {
				quiet = append(quiet, u)
			} else {
				disputing = append(disputing, u)
			}
		}
		each := min(len(quiet)/max(2*len(disputing), 1), 2)
		for i, u := range quiet[:each*len(disputing)] {
			leaders[u] = disputing[i/each]
		}
	}
	return leaders
}

func mean(points []Point) (centre Point) {
	for _, p := range points {
		centre.X += p.X / float64(len(points))
		centre.Y += p.Y / float64(len(points))
	}
	return centre
}

// pull returns the mean of a node's place and those of its partners. One outside the disc counts as just beyond the rim.
func (d disc) pull(own Point, partners []int32, places []Point) Point {
	points := []Point{own}
	for _, v := range partners {
		dx, dy := places[v].X-d.X, places[v].Y-d.Y
		share := min(1.3*d.radius/portable.Hypot(dx, dy), 1)
		points = append(points, Point{d.X + float64(share*dx), d.Y + float64(share*dy)})
	}
	return mean(points)
}

// assign gives each node one of the spots, in about the arrangement of the places that they want.
// It halves both by x and by y in turn.
func assign(nodes []int, spots, wanted, places []Point, depth int) {
	if len(nodes) == 1 {
		places[nodes[0]] = spots[0]
		return
	}
	compare := func(a, b Point) int {
		if depth%2 == 0 {
			return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
		}
		return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X))
	}
	slices.SortFunc(spots, compare)
	slices.SortFunc(nodes, func(u, v int) int { return cmp.Or(compare(wanted[u], wanted[v]), cmp.Compare(u, v)) })
	half := len(nodes) / 2
	assign(nodes[:half], spots[:half], wanted, places, depth+1)
	assign(nodes[half:], spots[half:], wanted, places, depth+1)
}
