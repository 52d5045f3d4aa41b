package lp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// A star whose three leaves dislike each other. Every clustering costs at least
// 2, but the LP can put the hub at distance ½ from each leaf.
func ExampleSolve() {
	star, err := signed.New([]string{"hub", "a", "b", "c"},
		[]signed.Pair{{U: 0, V: 1, Weight: 1}, {U: 0, V: 2, Weight: 1}, {U: 0, V: 3, Weight: 1}}, -1)
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.Solve(context.Background(), star, lp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, x(hub, a) = %.3f\n", solution.Status, solution.X.At(0, 1))

	lower, upper, err := lp.Verify(context.Background(), star, solution)
	fmt.Printf("%.3f ≤ LP* ≤ %.3f, error: %v\n", lower, upper, err)
	// Output:
	// optimal, x(hub, a) = 0.500
	// 1.500 ≤ LP* ≤ 1.500, error: <nil>
}
