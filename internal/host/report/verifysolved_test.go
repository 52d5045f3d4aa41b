package report

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/replay"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// expectLine looks for a line that has all of some texts.
func expectLine(t *testing.T, lines []string, texts ...string) {
	t.Helper()
	for _, line := range lines {
		found := true
		for _, text := range texts {
			found = found && strings.Contains(line, text)
		}
		if found {
			return
		}
	}
	t.Errorf("no line has %q:\n%s", texts, strings.Join(lines, "\n"))
}

// The frozen report is of c63d2c4. It holds the clustering of cell 1 as a network, that of cell 2 in
// a proof, that of cell 3 not at all, and that of cell 4 as a heat map. Today's solvers find others.
func TestAReleasedReportVerifiesThoughTheSolversHaveChanged(t *testing.T) {
	const frozen = "testdata/format2-searches"
	verify := rememberingVerify(t)
	verdict := verify(t, frozen)
	if !verdict.Verified || verdict.Complete {
		t.Fatalf("%+v", verdict)
	}
	expectLine(t, verdict.Solved, "cell 1, short-search", "cost 108 → ", "has the cost that it states")
	expectLine(t, verdict.Solved, "cell 2, prove", "bound 69 → ", "its certificate passes")
	expectLine(t, verdict.Certificates, "proof.json proves a clustering of cost 108")
	for _, line := range verdict.NotCompared {
		if strings.Contains(line, "does not hold") && !strings.Contains(line, "cell 3") && !strings.Contains(line, "inequalities") {
			t.Errorf("the report holds the clustering behind this: %s", line)
		}
	}

	// The cells are independent, so one run tries a forgery in each.
	f := newForger(t, frozen)
	data := func(i int) string { return f.study().Exhibits[i].Data }
	f.replace(",9,108,", ",9,107,", data(0))
	f.replace("9,108,69,", "9,108,79,", data(2))
	f.replace(",9,103,", ",9,73,", data(4))
	f.replace(",30,210,", ",30,310,", data(5))
	f.replace("0.00466", "0.90466", data(6))
	differences := verify(t, f.finish()).Differences
	expectLine(t, differences, "cell 1", "the report has the cost 107, and its clustering costs 108")
	expectLine(t, differences, "cell 2", "the bound 79")
	expectLine(t, differences, "cell 3", "the cost 73")
	expectLine(t, differences, "cell 3", `the report has "310"`)
	expectLine(t, differences, "cell 4", `nmi: the report has "0.90466`)

	// What is shown must follow from the report's data, even where that cannot be compared.
	for _, c := range []struct{ old, forged, want string }{
		{"cost 103<", "cost 93<", "cost 93"}, {">103<", ">93<", "93"}, {"sizes [", "sizes [1 ", "cell 1 prints something else"},
	} {
		f := newForger(t, frozen)
		f.replace(c.old, c.forged, studyPage, studyNotebook)
		expectLine(t, verify(t, f.finish()).Differences, c.want)
	}
}

// The frozen report is the first that stores its clusterings.
func TestStoredClusteringsStandInForThoseOfAnotherSolver(t *testing.T) {
	const frozen = "testdata/clusterings1"
	verify := rememberingVerify(t)
	if verdict := verify(t, frozen); !verdict.Verified || verdict.Compared != 2 || verdict.Texts != 1 {
		t.Fatalf("%+v", verdict)
	}
	f := newForger(t, frozen)
	path := filepath.Join(f.dir, f.study().solvedFile())
	results := must.Get(decodeSolved([]byte(testkit.ReadFile(t, path))))
	for _, r := range results {
		if r.Certificate == nil {
			r.Numbers.Cost--
		} else {
			r.Numbers.Lower = r.Numbers.Cost + 1
		}
	}
	testkit.WriteFile(t, path, must.Get(encodeSolved(results, solvedRoom)))
	differences := verify(t, f.finish()).Differences
	expectLine(t, differences, "search on ties", "and its clustering costs")
	expectLine(t, differences, "prove", "the report has the bound")
}

func TestAReportWithoutDataKeepsOnlyTheNumbersOfItsClusterings(t *testing.T) {
	results := []replay.Result{{Key: "a", Numbers: &replay.Numbers{Cost: 3}, Labels: []int{0, 1}}}
	kept := must.Get(decodeSolved(must.Get(encodeSolved(results, 0))))
	if kept[0].Labels != nil || kept[0].Numbers.Cost != 3 {
		t.Errorf("%+v", kept)
	}
}

func TestATableInDoubtMustShowItsOwnData(t *testing.T) {
	data := readCSV("method,cost,cost_sd,status\nshort search,12.345,0.5,finished\npivot,20,1,finished\n")
	for row, want := range map[string]string{
		"short search\t12.3 ± 0.5\tfinished": "",
		"short search\t11.3 ± 0.5\tfinished": "11.3 ± 0.5",
		"short search\t0.5 ± 12.3\tfinished": "0.5 ± 12.3",
		"short search\t12.3 ± 0.5\toptimal":  "optimal",
		"pivot\t12.3 ± 0.5\tfinished":        "pivot",
	} {
		if got := notInData([]string{"Costs", "method\tcost\tstatus", row, "pivot\t20 ± 1\tfinished"}, data); got != want {
			t.Errorf("%q: got %q, want %q", row, got, want)
		}
	}
}
