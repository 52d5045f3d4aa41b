package graphlayout

import (
	"cmp"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/portable"
)

// disc is the room of one group, in units in which each of its nodes takes the area π.
type disc struct {
	Point
	radius float64
}

// sunflower returns the i-th of points that fill the plane evenly from the origin outward.
func sunflower(i int) Point {
	const goldenAngle = 2.399963229728653
	sin, cos := portable.Sincos(goldenAngle * float64(i))
	radius := math.Sqrt(float64(i) + 0.5)
	return Point{radius * cos, radius * sin}
}

// Gather packs the nodes of each group into a disc, as near to where their
// neighbours would place them as the larger groups leave room for. Groups are
// numbered from 0. Within a disc, a node lies about 1.8 from the next.
func Gather(neighbors [][]int32, groupOf []int) []Point {
	places, _ := gather(neighbors, groupOf, 0)
	return places
}

// gather keeps a share of each disc's radius clear around it. It also returns the members of each disc.
func gather(neighbors [][]int32, groupOf []int, clearance float64) ([]Point, [][]int) {
	if len(neighbors) == 0 {
		return nil, nil
	}
	places := place(neighbors, 100) // only the groups' centres count, and they settle early
	groups := make([][]int, slices.Max(groupOf)+1)
	for u, group := range groupOf {
		groups[group] = append(groups[group], u)
	}
	groups = slices.DeleteFunc(groups, func(members []int) bool { return len(members) == 0 })
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })
	radiusOf := func(members []int) float64 {
		const margin = 0.9
		if len(members) == 1 {
			return margin
		}
		return float64((1+clearance)*math.Sqrt(float64(len(members)))) + margin
	}
	const filled = 0.6 // the share of the picture that the discs cover
	area := 0.0
	for _, members := range groups {
		area += float64(radiusOf(members) * radiusOf(members))
	}
	zoom, occupied := math.Sqrt(area/filled), discGrid{}
	gathered := make([]Point, len(places))
	for _, members := range groups {
		wanted := disc{radius: radiusOf(members)}
		for _, u := range members {
			wanted.X, wanted.Y = wanted.X+zoom*places[u].X/float64(len(members)), wanted.Y+zoom*places[u].Y/float64(len(members))
		}
		centre := occupied.insertNear(wanted)
		for i, u := range members {
			if gathered[u] = centre; len(members) > 1 {
				gathered[u] = Point{centre.X + sunflower(i).X, centre.Y + sunflower(i).Y}
			}
		}
	}
	return gathered, groups
}

// discGrid lists the discs that reach into each square of the plane.
type discGrid map[[2]int32][]disc

func (d disc) squares(yield func([2]int32) bool) {
	const side = 6
	index := func(at float64) int32 { return int32(math.Floor(at / side)) }
	for x := index(d.X - d.radius); x <= index(d.X+d.radius); x++ {
		for y := index(d.Y - d.radius); y <= index(d.Y+d.radius); y++ {
			if !yield([2]int32{x, y}) {
				return
			}
		}
	}
}

func (g discGrid) overlaps(d disc) bool {
	for square := range d.squares {
		for _, other := range g[square] {
			if dx, dy, reach := d.X-other.X, d.Y-other.Y, d.radius+other.radius; float64(dx*dx)+float64(dy*dy) < reach*reach {
				return true
			}
		}
	}
	return false
}

// insertNear searches outward from a disc for a free place, in steps that grow with the distance.
func (g discGrid) insertNear(wanted disc) Point {
	d := wanted
	for i := 1; g.overlaps(d); i++ {
		step, offset := 0.4+float64(i)/500, sunflower(i)
		d.X, d.Y = wanted.X+float64(step*offset.X), wanted.Y+float64(step*offset.Y)
	}
	for square := range d.squares {
		g[square] = append(g[square], d)
	}
	return d.Point
}
