package rulecheck_test

import (
	"testing"

	"github.com/ccnb-go/corrclust/internal/check/rulecheck"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestCheckAgreesWithReadingEveryPair(t *testing.T) {
	for seed := range uint64(64) {
		in, rules := testkit.RuledInstance(t, seed, 5)
		for labels := range testkit.Partitions(5) {
			if err := rules.Check(in.Names(), labels); err == nil != testkit.Keeps(rules, labels) {
				t.Fatalf("%v under %#v: %v", labels, rules, err)
			}
		}
	}
}

func TestCheckRefusesWhatDoesNotFitTheNodes(t *testing.T) {
	names := []string{"a", "b"}
	for _, rules := range []rulecheck.Rules{{MaxSize: -1}, {Apart: [][]int{{0, 2}}}, {Together: [][]int{{-1}}}} {
		if rules.Check(names, []int{0, 1}) == nil {
			t.Errorf("%#v passes", rules)
		}
	}
	if (rulecheck.Rules{}).Check(names, []int{0}) == nil {
		t.Error("too few labels pass")
	}
}
