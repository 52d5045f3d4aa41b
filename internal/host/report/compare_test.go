package report

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// outcome is "differs: …", "changed: …", "unchecked", "rounded" or "same".
func outcome(c comparison) string {
	if len(c.differences) > 0 {
		return "differs: " + firstFew(c.differences)
	} else if len(c.unchecked) > 0 {
		return "unchecked"
	} else if len(c.changes) > 0 {
		return "changed: " + firstFew(c.changes)
	} else if len(c.rounded) > 0 {
		return "rounded"
	}
	return "same"
}

func expectOutcome(t *testing.T, stored string, c comparison, want string) {
	t.Helper()
	kind, detail, _ := strings.Cut(want, ": ")
	if got := outcome(c); !strings.HasPrefix(got, kind) || !strings.Contains(got, detail) {
		t.Errorf("%q gave %q, want %q", stored, got, want)
	}
}

func TestCompareTables(t *testing.T) {
	const fresh = "source,x,verdict\nTable 1,1,agrees\nTable 1,2,differs\nTable 2,3,agrees\n"
	for stored, want := range map[string]string{
		fresh:                                     "same",
		"x\n1\n2\n3\n":                            "changed: this run has the column verdict",
		"verdict,x\nagrees,1\nagrees,3\n":         "changed: this run has 1 row that the report lacks",
		"source,y\nTable 1,1\nTable 2,3\n":        "differs: the report has the column y",
		"source,x\ntab:a,1\ntab:a,2\ntab:b,3\n":   `differs: row 1, source: the report has "tab:a"`,
		"x,verdict\n1,proven\n3,proven\n":         `differs: the report has "proven"`,
		"source,x\nTable 7,1\n":                   `differs: the report has "Table 7"`,
		"x,verdict\n1,agrees\n2,agrees\n3,agrees": `differs: row 2, verdict: the report has "agrees", and this run "differs"`,
		"x\n1\n2.5\n":                             `differs: row 2, x: the report has "2.5"`,
		"x\n1\n2.0000000000001\n":                 "changed: 1 row",
		"x\n1\n2.00000000001\n":                   "differs: row 2, x",
		"x\n3\n1\n":                               "differs: ",
		"x,verdict\n,agrees\n":                    `differs: the report has ""`,
		"x\n1\n2\n3\n4\n":                         "differs: has 4 rows, and this run 3",
		"x,source,verdict,more\n1,a,b,c\n":        "differs: the report has the column more",
		"x,verdict\n0,a0\n0,a0\n0,a0\n":           "differs: and 1 more",
		"x,verdict\n1\n":                          "differs: in line 1",
		"":                                        `differs: in line 1 the report has ""`,
	} {
		expectOutcome(t, stored, compareTables(stored, fresh), want)
	}
}

// Whatever rows and columns an older table lacks, it agrees, and with any one number changed it does not.
func TestAChangedNumberIsToldFromAddedRowsAndColumns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		columns, rows := rapid.IntRange(1, 4).Draw(t, "columns"), rapid.IntRange(1, 8).Draw(t, "rows")
		fresh := [][]string{strings.Split("abcd"[:columns], "")}
		for range rows {
			fresh = append(fresh, rapid.SliceOfN(rapid.StringMatching(`[0-3]`), columns, columns).Draw(t, "row"))
		}
		first := rapid.IntRange(0, columns-1).Draw(t, "first column")
		var stored [][]string
		for i, row := range fresh {
			if i == 0 || i == rows || rapid.Bool().Draw(t, "kept") {
				stored = append(stored, slices.Clone(row[first:]))
			}
		}
		text := func(table [][]string) string {
			var out strings.Builder
			_ = csv.NewWriter(&out).WriteAll(table)
			return out.String()
		}
		if c := compareTables(text(stored), text(fresh)); len(c.differences) > 0 {
			t.Fatal(outcome(c))
		}
		stored[rapid.IntRange(1, len(stored)-1).Draw(t, "edited")][rapid.IntRange(0, columns-first-1).Draw(t, "at")] = "4"
		if c := compareTables(text(stored), text(fresh)); len(c.differences) == 0 {
			t.Fatal(outcome(c))
		}
	})
}

func TestRoundingErrorIsTooSmallToChangeAResult(t *testing.T) {
	for _, c := range []struct{ column, stored, fresh, want string }{
		{"cost", "0.30000000000000004", "0.3", "rounded"},
		{"cost", "0.3000000001", "0.3", "differs"},
		{"cost", "3000000000000001", "3000000000000002", "differs"},
		{"cost", "3000000000000000.5", "3000000000000499", "differs"},
		{"lower", "17.00000001", "17", "rounded"},
		{"lower", "17.000001", "17", "differs"},
		{"lower", "3000000000499.5", "3000000000000", "differs"},
		{"gap", "0", "3.9e-16", "rounded"},
		{"gap", "0", "1e-6", "differs"},
		{"binding", "229", "231", "rounded"},
		{"binding", "220", "231", "differs"},
		{"tight", "229", "231", "differs"},
		{"series,x,y", "binding,20,103.4", "binding,20,103.5", "rounded"},
		{"series,x,y", "binding,21,103.5", "binding,20,103.5", "differs"},
		{"p", "1e-30", "1e-12", "differs"},
	} {
		expectOutcome(t, c.stored, compareTables(c.column+"\n"+c.stored, c.column+"\n"+c.fresh), c.want)
	}
	data := evidenceOf([][]string{{"gap", "cost"}, {"3.9e-16", "0.4"}}, []drift{{0, 3.9e-16}, {0.4, 0.4000000000000001}})
	expectOutcome(t, "a gap as it is shown", compareText("gap 0", "gap 3.9×10⁻¹⁶", data), "rounded")
	counts := evidenceOf([][]string{{"binding"}, {"231"}}, []drift{{229, 231}})
	expectOutcome(t, "binding cuts as they are shown", compareText("binding 229", "binding 231", counts), "rounded")
	expectOutcome(t, "a bound in a note", compareText("a bound of 4.541666667", "a bound of 4.541666666", evidence{}), "rounded")
	expectOutcome(t, "a cost in a note", compareText("a cost of 4.541666667", "a cost of 4.541666666", evidence{}), "differs")
	expectOutcome(t, "a cost beside it", compareText("cost 0", "cost 0.4", data), "differs")
}

func TestCompareText(t *testing.T) {
	const table = "name\tx\ty\tverdict\na\t1\t2\tagrees\nb\t3\t4\tdiffers\n"
	const fresh = "cost 0.3608 of 1,204, in 3.1s\ngap 2.5×10⁻⁶\n" + table + "It is not proven.\n"
	data := evidenceOf([][]string{{"cost"}, {"0.36084086891"}}, nil)
	for edit, want := range map[[2]string]string{
		{"3.1s", "250ms"}:                 "same",
		{"0.3608", "0.3608408689"}:        "changed: has become",
		{", in 3.1s", ""}:                 "changed: has become",
		{"gap 2.5×10⁻⁶", "gap 2.5e-06"}:   "changed: has become",
		{"gap 2.5×10⁻⁶\n", ""}:            "changed: this run has",
		{table, "name\ty\na\t2\nb\t4\n"}:  "changed: has become",
		{table, "name\ty\na\t1\nb\t3\n"}:  "differs: in line 4",
		{"\t2\t", "\t"}:                   "differs: in line 4",
		{"0.3608", "0.3607"}:              "differs: in line 1",
		{"0.3608", "0.3608499999"}:        "differs: in line 1",
		{"0.3608", "-0.3608"}:             "differs: in line 1",
		{"0.3608", "0"}:                   "differs: in line 1",
		{"cost 0.3608", "optimum 0.3608"}: "differs: in line 1",
		{"1,204", "1,205"}:                "differs: in line 1",
		{"1,204", "1,203.6"}:              "differs: in line 1",
		{"10⁻⁶", "10⁻⁷"}:                  "differs: in line 2",
		{"1\t2", "2\t1"}:                  "differs: in line 4",
		{"4\tdiffers", "4\tagrees"}:       "differs: in line 5",
		{"name", "and 17 more\nname"}:     "differs: in line 3",
		{"not proven", "proven"}:          "differs: in line 6",
		{"proven.", "proven.\nIt is."}:    "differs: which this run does not give",
	} {
		stored := strings.Replace(fresh, edit[0], edit[1], 1)
		expectOutcome(t, stored, compareText(stored, fresh, data), want)
	}
	for _, stored := range []string{"ours\n2\ntheirs\n1", "ours\n2"} {
		expectOutcome(t, stored, compareText(stored, "ours\n1\ntheirs\n2", evidence{}), "differs: in line 2")
	}
	expectOutcome(t, "a column of numbers", compareText("ours  7", "ours  9  7", evidence{}), "differs")
}

func TestABoundMayChangeItsWordsButNotItsStrength(t *testing.T) {
	const within, modular = "within 8.1% of the optimum", "Q 0.25, and no clustering has more than 0.28"
	for _, c := range []struct{ stored, fresh, want string }{
		{"at most 1.081 × the optimum", within, "changed"},
		{"at most 1.080 × the optimum", within, "differs"},
		{"at most 1.082 × the optimum", within, "differs"},
		{"within 8% of the optimum", within, "differs"},
		{"within 8.01% of the optimum", within, "differs"},
		{"the proven optimum", within, "differs"},
		{"optimal", within, "differs"},
		{"at most 1 × the optimum (proven optimal)", within, "differs"},
		{"at most 1.081 × the optimum (proven optimal)", within, "differs"},
		{"at most 1.005 × the optimum", "within 0.44% of the optimum", "changed"},
		{"at most 1.124 × the optimum", "within 13% of the optimum", "unchecked"},
		{"at most 1.120 × the optimum", "within 13% of the optimum", "differs"},
		{"at most 2.500 × the optimum", "at most 2.5 × the optimum", "changed"},
		{"at most 2.450 × the optimum", "at most 2.5 × the optimum", "differs"},
		{"within 116% of the optimum", "at most 2.153 × the optimum", "changed"},
		{"at most 1 × the optimum under the rules (proven optimal)", "optimal under the rules", "changed"},
		{"at most 1 × the optimum (proven optimal)", "optimal under the rules", "differs"},
		{"optimal", "optimal under the rules", "differs"},
		{"optimal", "with no bound above 0 yet", "differs"},
		{"at most 1.102 × the optimum", modular, "unchecked"},
		{"at most 1 × the optimum (proven optimal)", modular, "differs"},
		{"Q 0.25, and no clustering has more than 0.27", modular, "differs"},
	} {
		expectOutcome(t, c.stored, compareText("cost 37, "+c.stored, "cost 37, "+c.fresh, evidence{}), c.want)
	}
	data := evidenceOf([][]string{{"cost", "lower", "ratio"}, {"18", "17.600004", "1.0227270403"}}, nil)
	const fresh = "cost 18, within 2.3% of the optimum\nlower\t17.6\nratio\t1.0228"
	for edit, want := range map[[2]string]string{
		{"within 2.3% of", "at most 1.023 ×"}: "changed", {"within 2.3% of", "at most 1.022 ×"}: "differs",
		{"1.0228", "1.0227"}: "changed", {"1.0228", "1.0"}: "differs", {"17.6", "18"}: "differs", {"cost 18", "cost 17.6"}: "differs",
	} {
		expectOutcome(t, edit[1], compareText(strings.Replace(fresh, edit[0], edit[1], 1), fresh, data), want)
	}
}

func TestVisibleLines(t *testing.T) {
	const markup = "<style>p{top:1}</style><p>a &amp;\n<b>b</b></p><script>2</script><table><tr><td>1</td><td>10<sup>3</sup></table><pre>x\n\ty</pre>"
	if got := fmt.Sprintf("%q", visibleLines(markup)); got != `["a & b" "1\t10^3" "x" "y"]` {
		t.Error(got)
	}
}

func TestFoldersAreHiddenOnlyAtTheStartOfAPath(t *testing.T) {
	t.Setenv("HOME", "/home/ann")
	const text = `/home/ann/study/a.csv "/home/ann/study" /home/ann/b,/home/ann /home/anna /mnt/home/ann QUJD+/home/ann/x`
	if got := newPathHider("/home/ann/study", "/src").hide(text); got != `./a.csv "." ~/b,~ /home/anna /mnt/home/ann QUJD+/home/ann/x` {
		t.Error(got)
	}
}

func TestAPrintedTableMayHaveGainedTheMarkOfItsBest(t *testing.T) {
	const released = "  graph  a   b\n  x      3  −5\n"
	if c := compareText(released, "  graph  a    b\n  x      3  *−5\n", evidence{}); len(c.differences) > 0 || c.same() {
		t.Errorf("with the mark: %+v", c)
	}
	if c := compareText(released, "  graph  a    b\n  x      3  *−6\n", evidence{}); len(c.differences) == 0 {
		t.Errorf("with another number: %+v", c)
	}
}

func TestAnIntervalMayMoveByTheErrorOfItsQuantile(t *testing.T) {
	const fresh = "claim,low,high\nratio,0.1,537.310250122725\n"
	for stored, passes := range map[string]bool{"0.10000001": true, "0.10001": false} {
		c := compareTables("claim,low,high\nratio,"+stored+",537.310250112919\n", fresh)
		if (len(c.differences) == 0) != passes || passes && len(c.rounded) != 2 {
			t.Errorf("%s: %+v", stored, c)
		}
	}
}
