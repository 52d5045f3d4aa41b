package figure_test

import (
	"fmt"
	"log"
	"math"
	"os"

	"github.com/ccnb-go/corrclust/ccnb/figure"
)

func ExampleNew() {
	m := []float64{100, 400, 1600}
	f := figure.New("Coreset error", figure.Panel{
		X: figure.Axis{Label: "m", Log: true},
		Y: figure.Axis{Label: "ε_{max}"},
		Series: []figure.Series{
			figure.Line("measured", m, []float64{0.11, 0.05, 0.026}).Band([]float64{0.02, 0.01, 0.004}),
			figure.Curve("1/√m", func(m float64) float64 { return 1 / math.Sqrt(m) }, 100, 1600),
		},
	})
	fmt.Println(f) // f.Save("error.pdf") prints it, and ccnb.Show(f) draws it
	// Output:
	// Figure: Coreset error
	//   ε_max against m
	//     measured: from 0.026 to 0.11
}

func ExampleTable_Plot() {
	t := figure.NewTable("Trials", figure.Column{Name: "n", Kind: figure.Ints}, figure.Column{Name: "cost", Kind: figure.Numbers})
	for _, trial := range [][2]int{{10, 4}, {10, 5}, {10, 6}, {20, 9}, {20, 11}, {20, 13}} {
		t.Add(figure.Int(trial[0]), figure.Number(float64(trial[1])))
	}
	f, err := t.Plot(figure.Mapping{X: "n", Y: "cost"})
	if err != nil {
		log.Fatal(err)
	}
	drawn, err := f.Table()
	if err != nil {
		log.Fatal(err)
	}
	if err := drawn.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// x,y,low,high
	// 10,5,4,6
	// 20,11,9,13
}
