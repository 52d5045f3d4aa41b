package ccnb_test

import (
	"regexp"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// choicesOf returns the values of the constants in package choice whose names begin with prefix, and requires ccnb to export each.
func choicesOf(t *testing.T, prefix string) (values []string) {
	t.Helper()
	defined, exported := testkit.ReadFile(t, "../internal/base/choice/choice.go"), testkit.ReadFile(t, "choices.go")
	for _, match := range regexp.MustCompile(`\t(`+prefix+`\w+) +=\s"(.*)"`).FindAllStringSubmatch(defined, -1) {
		name := match[1]
		if !regexp.MustCompile(`\t` + name + ` += choice\.` + name + `\b`).MatchString(exported) {
			t.Errorf("package ccnb does not export %s", name)
		}
		values = append(values, match[2])
	}
	return values
}

func TestEachMethodFormatAndExperimentHasAConstant(t *testing.T) {
	var methods []string
	for _, m := range cluster.Methods() {
		methods = append(methods, m.Describe().Name)
	}
	for kind, lists := range map[string][2][]string{
		"methods":     {choicesOf(t, "Method"), methods},
		"formats":     {append(choicesOf(t, "Format"), ccnb.FormatEdges, ccnb.FormatMatrix), connectors.Formats()},
		"experiments": {choicesOf(t, "Experiment"), experiment.Names()},
	} {
		constants, known := slices.Sorted(slices.Values(lists[0])), slices.Sorted(slices.Values(lists[1]))
		if !slices.Equal(constants, known) {
			t.Errorf("the constants name the %s %q, and ccnb has %q", kind, constants, known)
		}
	}
}

func TestEachConstantIsAChoiceOfItsOption(t *testing.T) {
	for prefix, option := range map[string]func(string) ccnb.Option{
		"Repeats": ccnb.Repeats, "Conflicts": ccnb.Conflicts, "SelfLoops": ccnb.SelfLoops, "Metric": ccnb.Metric,
		"Rounding": ccnb.Rounding, "Imputation": ccnb.Imputation,
	} {
		check := func(value string) error {
			if err := ccnb.CheckLoadOptions(ccnb.Neighbors(3), option(value)); err != nil {
				return err
			}
			return ccnb.CheckClusterOptions(option(value))
		}
		values := choicesOf(t, prefix)
		for _, value := range values {
			if err := check(value); err != nil {
				t.Errorf("%s(%q): %v", prefix, value, err)
			}
		}
		if len(values) < 2 || check("no-such-choice") == nil {
			t.Errorf("%s has the constants %q, or takes any name", prefix, values)
		}
	}
}
