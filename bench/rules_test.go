package bench

import (
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

// BenchmarkRules gives the cost under rules, and the time as a multiple of that of the search with none.
func BenchmarkRules(b *testing.B) {
	ccnb := buildCommand(b)
	for _, instance := range []struct {
		name   string
		source []string
		rules  []string
	}{
		{"bitcoin-otc", []string{"bitcoin-otc"}, []string{"--max-clusters 2", "--max-clusters 2 --method exact"}},
		{"facebook", []string{"facebook"}, []string{"--max-clusters 10", "--max-size 50"}},
		{"facebook-cut", []string{"facebook", "--absent", "0"}, []string{
			"--max-clusters 2 --max-size 2020", "--max-clusters 8 --max-size 505", "--max-clusters 64 --max-size 64",
		}},
		{"slashdot", []string{testkit.Shared(b, "reference", "signed", "slashdot090221.graph.gz")}, []string{
			"--max-clusters 2", "--max-size 100", "--max-clusters 2 --max-size 41031",
		}},
	} {
		b.Run(instance.name, func(b *testing.B) {
			args := slices.Concat([]string{"cluster", "--json", "--no-cache"}, instance.source)
			plain := measure(b, ccnb, args...)
			for _, rules := range instance.rules {
				b.Run(strings.ReplaceAll(rules, "--", ""), func(b *testing.B) {
					ruled := measure(b, ccnb, slices.Concat(args, strings.Fields(rules))...)
					report(b, map[string]float64{"cost": ruled.Cost, "s": ruled.Seconds, "×plain": ruled.Seconds / plain.Seconds, "MB": ruled.megabytes})
				})
			}
		})
	}
}
