package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ccnb-go/corrclust/ccnb/experiment"
)

func ExampleWitness() {
	result, err := experiment.Witness(context.Background(), experiment.Parameters{
		Sizes: []int{400}, Budgets: []string{"0.1n^1.5", "0.5n^1.5", "n^1.5"}, Repetitions: 20,
	})
	if err != nil {
		log.Fatal(err)
	}
	fractions, err := result.Summary().Cells("fraction")
	if err != nil {
		log.Fatal(err)
	}
	for _, fraction := range fractions {
		fmt.Printf("%.2f of the pairs have a witness\n", fraction.Value)
	}
	// Output:
	// 0.04 of the pairs have a witness
	// 0.63 of the pairs have a witness
	// 0.98 of the pairs have a witness
}
