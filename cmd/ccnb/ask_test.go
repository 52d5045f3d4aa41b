package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/host/report"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// writePapers writes papers.csv, in which each of four titles is spelt in six ways.
func writePapers(t *testing.T) {
	t.Helper()
	text := "id,title,truth\n"
	titles := []string{"the strength of weak learnability", "correlation clustering", "bagging predictors", "über große Zahlen"}
	for class, title := range titles {
		for i, edit := range []string{"%s", "%s.", "on %s", "%s (2)", "%s, i", "a %s"} {
			text += fmt.Sprintf("p%d%d,%q,%d\n", class, i, fmt.Sprintf(edit, title), class)
		}
	}
	testkit.WriteFile(t, "papers.csv", text)
}

func TestTheManualsPythonJudgeClustersRecords(t *testing.T) {
	python := testkit.Python(t)
	_, rest, _ := strings.Cut(testkit.ReadFile(t, filepath.Join(testkit.Root(t), "docs", "asking.md")), "```python judge.py\n")
	script, _, _ := strings.Cut(rest, "```")
	if lines := strings.Count(script, "\n"); lines == 0 || lines > 10 {
		t.Fatalf("the judge has %d lines", lines)
	}
	t.Chdir(t.TempDir())
	writePapers(t)
	testkit.WriteFile(t, "judge.py", script)
	ask := func(budget string, more ...string) askResult {
		judge := fmt.Sprintf("echo >> started; tee -a seen | %q judge.py", python)
		return runJSON[askResult](t, append([]string{
			"ask", "papers.csv", "--text", "title", "--budget", budget, "--answers", "answers.csv", "--judge", judge}, more...)...)
	}
	if got := ask("20", "--batch", "8"); got.Asked != 20 || got.Answers != 20 || got.Stopped != "budget" {
		t.Errorf("%+v", got)
	}
	second := ask("276", "--out", "clusters.csv", "--out-overruled", "overruled.csv", "--out-instance", "answers.parquet")
	if second.Asked != second.Answers-20 || second.Stopped != "settled" || second.Clusters != 4 || *second.ARI != 1 {
		t.Errorf("%+v", second)
	}
	if again := ask("276"); again.Asked != 0 || again.Answers != second.Answers || testkit.ReadFile(t, "started") != "\n\n" {
		t.Errorf("%+v", again)
	}
	seen := testkit.ReadFile(t, "seen")
	if strings.Contains(seen, "truth") || strings.Count(seen, "\n") != second.Answers || !strings.Contains(seen, `"source_record":{"id":"p`) {
		t.Errorf("the judge saw\n%s", seen)
	}
	expectContains(t, "the overruled answers", testkit.ReadFile(t, "overruled.csv"), "source,target,answer")
	if proof := runJSON[proveResult](t, "prove", "answers.parquet", "--start", "clusters.csv"); proof.Cost != 0 || proof.Clusters != 4 {
		t.Errorf("%+v", proof)
	}
}

func TestAPersonAnswersThroughASpreadsheet(t *testing.T) {
	t.Chdir(t.TempDir())
	writePapers(t)
	testkit.WriteFile(t, "near.csv", "source,target,distance\np01,p00,0\np10,p11,2\np00,p10,9\n")
	args := strings.Fields("ask papers.csv --prior near.csv --distances --budget 15 --batch 10 --answers a.csv --questions questions.csv")
	fillIn := func(most int) (filled int) {
		rows := must.Get(csv.NewReader(strings.NewReader(strings.TrimPrefix(testkit.ReadFile(t, "questions.csv"), "\ufeff"))).ReadAll())
		for _, row := range rows[1:min(len(rows), most+1)] {
			if row[2] == "" {
				row[2], filled = map[bool]string{true: "Yes", false: "no"}[row[0][1] == row[1][1]], filled+1
			}
		}
		var saved bytes.Buffer
		writer := csv.NewWriter(&saved)
		writer.UseCRLF = true
		must.Do(writer.WriteAll(rows))
		testkit.WriteFile(t, "questions.csv", saved.Bytes())
		return filled
	}
	expect := func(asked, answers int) (stopped string) {
		t.Helper()
		got := runJSON[askResult](t, args...)
		if got.Asked != asked || got.Answers != answers || got.Stopped != map[bool]string{true: "budget", false: "waiting"}[answers == 15] {
			t.Fatalf("%+v, want %d of %d answers to be new", got, asked, answers)
		}
		return got.Stopped
	}
	expect(0, 0)
	answers := fillIn(1)
	expect(1, 1)
	expect(0, 1)
	for stopped := ""; stopped != "budget"; {
		filled := fillIn(10)
		answers += filled
		if stopped = expect(filled, answers); filled == 0 {
			t.Fatal("it waits, and has no question")
		}
	}
	expect(0, 15)
}

func TestAPriorOfVectorsKeepsTheOrderOfTheirDistances(t *testing.T) {
	t.Chdir(t.TempDir())
	places, vectors, distances := []int{0, 1, 3, 7, 15, 31, 63, 127}, "id,x,y\n", "source,target,distance\n"
	for u, x := range places {
		vectors += fmt.Sprintf("p%d,%d.5,1.5\n", u, x)
		for v, other := range places[:u] {
			distances += fmt.Sprintf("p%d,p%d,%d\n", v, u, x-other)
		}
	}
	testkit.WriteFile(t, "vectors.csv", vectors)
	testkit.WriteFile(t, "distances.csv", distances)
	ask := func(prior string) askResult {
		return runJSON[askResult](t, strings.Fields("ask vectors.csv --budget 0 --answers a.csv --prior "+prior)...)
	}
	got, want := ask("vectors.csv --neighbors 7 --metric euclidean"), ask("distances.csv --distances")
	if got.Precision != want.Precision || got.Recall != want.Recall {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestAskRefusesAWrongCommandLineBeforeItSpends(t *testing.T) {
	t.Chdir(t.TempDir())
	writePapers(t)
	for flags, want := range map[string]string{
		"--answers a.csv":                                       `"budget" not set`,
		"--budget 5":                                            `"answers" not set`,
		"--budget -1 --answers a.csv":                           "at least 0",
		"--budget 5 --answers a.csv --batch 0":                  "at least 1",
		"--budget 5 --answers a.csv --questions q.csv":          "none of the others",
		"--budget 5 --answers papers.csv":                       "would replace",
		"--budget 5 --answers a.csv --out a.csv":                "both name",
		"--budget 5 --answers a.csv --out c.png":                "c.png",
		"--budget 5 --answers a.csv --out-overruled c.png":      "c.png",
		"--budget 5 --answers a.csv --max-size 0":               "at least 1",
		"--budget 5 --answers a.csv --weight-column w":          "--prior, which is not given",
		"--budget 5 --answers a.csv --text title --prior p.csv": "choose one",
	} {
		got := runCommand(t, append([]string{"ask", "papers.csv", "--judge", "touch started"}, strings.Fields(flags)...)...)
		if got.status != exitUsage || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %+v", flags, got)
		}
	}
	if files := must.Get(os.ReadDir(".")); len(files) != 1 {
		t.Error("it has made", files)
	}
}

func TestAReportCarriesTheAnswersAndVerifyNeverCallsTheJudge(t *testing.T) {
	enterStudy(t, map[string][]string{"study/ask.ipynb": {importCCNB + `import "context"
		var papers = ccnb.Must(ccnb.LoadRecords("../papers.csv"))
		var judge = ccnb.JudgeFunc(2, func(_ context.Context, a, b ccnb.Record) (float64, error) {
			if os.Getenv("VERIFYING") != "" {
				panic("the judge is called")
			}
			return map[bool]float64{true: 1}[a.Name[1] == b.Name[1]], nil
		})
		var few = ccnb.Must(ccnb.Ask(papers, judge, 20))` + "\n%%" + `
		more := ccnb.Must(ccnb.Ask(papers, judge, 40, ccnb.Answers("paid/answers.csv"), ccnb.Text("title")))
		ccnb.Show(few.Table(), more, ccnb.Must(ccnb.Ask(papers, ccnb.JudgeFile("questions.csv"), 9, ccnb.Answers("person.csv"))))`,
	}})
	writePapers(t)
	testkit.WriteFile(t, "study/paid/answers.csv", "source;target;answer\np00;p01;yes\n")
	entry := runJSON[struct{ Notebooks []report.Entry }](t, "report", "--out", "report", "study/ask.ipynb").Notebooks[0]
	carried := filepath.Join("report", "ask_files", "data", "paid", "answers.csv")
	if text := testkit.ReadFile(t, carried); entry.Status != report.Complete || text != testkit.ReadFile(t, "study/paid/answers.csv") {
		t.Fatalf("%+v\n%s", entry, text)
	}
	must.Do(os.RemoveAll("study"))
	t.Setenv("VERIFYING", "yes")
	if got := runCommand(t, "verify", "report"); got.status != exitDone {
		t.Errorf("%+v", got)
	}
}

func TestAskGoesOnFromAnEarlierClustering(t *testing.T) {
	t.Chdir(t.TempDir())
	writePapers(t)
	// The first five spellings of three titles are known, and the ids up to 49 are used.
	earlier := "node,cluster,next_cluster\n"
	for u := range 15 {
		earlier += fmt.Sprintf("p%d%d,%d,50\n", u/5, u%5, 30-u/5*10)
	}
	testkit.WriteFile(t, "earlier.csv", earlier)
	judge := fmt.Sprintf("%q %q --truth papers.csv --error 0", testkit.Python(t), testkit.Shared(t, "bench", "judge.py"))
	for i, more := range [][]string{nil, {"--keep-previous"}} {
		answers := fmt.Sprintf("answers%d.csv", i)
		got := runJSON[askResult](t, append([]string{"ask", "papers.csv", "--text", "title", "--budget", "276", "--answers", answers,
			"--judge", judge, "--previous", "earlier.csv", "--out", "ids.csv", "--out-changes", "changes.csv"}, more...)...)
		if got.ChangesResult == nil || *got.ChangesResult != (ChangesResult{Kept: 3, New: 1, KeptNodes: 15, NewNodes: 9}) || len(got.Notes) > 0 {
			t.Errorf("%q: %+v, %+v", more, got, got.ChangesResult)
		}
		for _, row := range []string{"p05,30\n", "p25,10\n", "p33,50\n"} {
			expectContains(t, "the ids", testkit.ReadFile(t, "ids.csv"), row)
		}
		expectContains(t, "the changes", testkit.ReadFile(t, "changes.csv"), "new,,50,6")
		if asked := regexp.MustCompile(`p[0-2][0-4],p[0-2][0-4]`).MatchString(testkit.ReadFile(t, answers)); asked != (more == nil) {
			t.Errorf("%q: a question about two earlier records: %v", more, asked)
		}
	}
}

func TestAskNotesAnUndecidedJudgeAndNotAPriorOfProbabilities(t *testing.T) {
	t.Chdir(t.TempDir())
	writePapers(t)
	testkit.WriteFile(t, "prior.csv", "source,target,probability\np00,p01,0.9\np00,p10,0.1\n")
	testkit.WriteFile(t, "answers.csv", "source,target,answer\np00,p01,?\np00,p02,?\np00,p03,yes\n")
	got := runCommand(t, "ask", "papers.csv", "--prior", "prior.csv", "--budget", "3", "--answers", "answers.csv")
	if !strings.Contains(got.stderr, `"cannot tell" in 2 of 3 answers`) || strings.Contains(got.stderr, "Warning") {
		t.Errorf("%+v", got)
	}
}
