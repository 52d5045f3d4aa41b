package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
	"github.com/ccnb-go/corrclust/internal/testkit/mouse"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// camps returns two camps of 800 and 200 nodes. Every pair agrees with them, but for some among the nodes whose number ends in 0.
func camps(absent float64) (*signed.Instance, signed.Clustering) {
	const n = 1000
	rng, labels := rand.New(rand.NewPCG(2, 2)), make(signed.Clustering, n)
	var pairs []signed.Pair
	for v := range int32(n) {
		labels[v] = int(v) / 800
		for u := range v {
			weight := float64(1 - 2*(labels[v]-labels[u]))
			if u%10 == 0 && v%10 == 0 && rng.IntN(20) == 0 {
				pairs = append(pairs, signed.Pair{U: u, V: v, Weight: -weight})
			} else if rng.IntN(60) == 0 {
				pairs = append(pairs, signed.Pair{U: u, V: v, Weight: weight})
			}
		}
	}
	return must.Get(signed.New(signed.Numbered(n), pairs, absent)), labels
}

func TestACrowdedNetworkShowsItsClustersAndWrongPairs(t *testing.T) {
	in, labels := camps(0)
	f, cost := New("", ClusterNetwork(in, labels)), int(in.Cost(labels))
	g := must.Get(f.scene()).frames[0].network
	if wrong := len(g.edges[cutEdge]) + len(g.edges[joinedEdge]); wrong != cost || g.drawnEdges() != cost {
		t.Errorf("%d edges are drawn, and %d as wrong, at a cost of %d", g.drawnEdges(), wrong, cost)
	}
	for u, a := range g.Nodes {
		if u%10 != 0 && !g.isPale(u) {
			t.Fatalf("node %d has no wrong pair, and is not pale", u)
		}
		for v, b := range g.Nodes[:u] {
			// Within a disc, neighbours lie about 1.8 apart.
			if distance := math.Hypot(a.X-b.X, a.Y-b.Y); distance < 1.2 || a.Group != b.Group && distance < 8 {
				t.Fatalf("nodes %d and %d lie %.1f apart", u, v, distance)
			}
		}
	}
	// The ends of the wrong pairs between the camps face each other.
	var centres [2]xy
	for i, e := range g.groupExtents() {
		centres[i] = e.centre
	}
	length := 0.0
	for _, e := range g.edges[cutEdge] {
		if g.isPale(int(e.U)) || g.isPale(int(e.V)) {
			t.Fatalf("an end of the wrong pair %v is pale", e)
		}
		length += math.Hypot(g.Nodes[e.U].X-g.Nodes[e.V].X, g.Nodes[e.U].Y-g.Nodes[e.V].Y) / float64(len(g.edges[cutEdge]))
	}
	if apart := math.Hypot(centres[0][0]-centres[1][0], centres[0][1]-centres[1][1]); length > 0.8*apart {
		t.Errorf("the pairs between discs that lie %.0f apart are %.0f long", apart, length)
	}

	want := fmt.Sprintf("Not drawn: %s correct pairs. Pale nodes have no wrong pair.", count(len(in.Pairs())-cost))
	if texts := must.Get(svgTexts(written(t, f, "svg"))); !slices.Contains(texts, want) {
		t.Errorf("the saved figure has the texts %q, without %q", texts, want)
	}
	if rows := len(must.Get(f.Table()).Rows); rows != in.Nodes()+len(in.Pairs()) {
		t.Errorf("the figure's table has %d rows", rows)
	}
	page := browser.Start(t)
	startReading(t, page, map[string]Part{"camps": f})
	c := mouse.Find(page, byID("camps"))
	c.ClickKey("cluster 1")
	nodes := browser.Eval[int](page, c.Instance+".getModel().getSeriesByIndex(0).getData().count()")
	if text := browser.Eval[string](page, "document.body.innerText"); !strings.Contains(text, want) || nodes != 800 {
		t.Errorf("with the small camp hidden the chart has %d nodes, and says %q", nodes, text)
	}
}

func TestACrowdedNetworkOwnsUpToAbsentPairs(t *testing.T) {
	f := New("", ClusterNetwork(camps(-1)))
	text := strings.Join(must.Get(svgTexts(written(t, f, "svg"))), " ")
	if !strings.Contains(text, "; the wrong absent pairs. Pale nodes have no wrong pair in the picture.") {
		t.Errorf("the figure says %q", text)
	}
}
