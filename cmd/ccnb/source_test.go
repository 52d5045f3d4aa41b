package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func sourceFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestInfoDescribesAFile(t *testing.T) {
	path := sourceFile(t, "g.csv", "from;to;rating;why\na;b;1,5;x\nb;a;1;x\nb;c;-2;x\nd;d;1;x\n")
	got := runJSON[instanceInfo](t, "info", path, "--absent", "-0.5")
	if got.Nodes != 4 || got.Positive != 1 || got.Negative != 1 || got.Absent != -0.5 || len(got.Fingerprint) != 64 || got.Summary.SelfLoops != 1 {
		t.Errorf("got %+v", got)
	}
	text := runCommand(t, "info", path)
	if !strings.Contains(text.stdout, "Dropped 1 self-loop") || !strings.Contains(text.stdout, "Absent pairs weigh 0, the default") || !strings.Contains(text.stderr, `Ignored 1 column: "why"`) {
		t.Errorf("got %+v", text)
	}
}

func TestFlagsReachTheReader(t *testing.T) {
	want := runJSON[instanceInfo](t, "info", sourceFile(t, "g.csv", "u,v,w\né,b,-1232\nc,c,0\n")).Fingerprint
	got := runJSON[instanceInfo](t, "info", sourceFile(t, "g.gml", "junk\n!note\n7:b:\x8e:1.234\n7:\x8e:b:5\n"),
		"--format", "edges", "--skip-rows", "1", "--comments", "!", "--delimiter", ":", "--encoding", "mac-roman", "--decimal", ",", "--header", "no",
		"--source-column", "2", "--target-column", "3", "--weight-column", "4", "--repeats", "first", "--distances", "--threshold", "2",
		"--node-table", sourceFile(t, "n.csv", "p,q,r\nb,1,x\nc,2,x\n"), "--node-column", "p", "--truth-column", "r")
	if got.Fingerprint != want || got.Classes != 1 || got.Labelled != 2 {
		t.Errorf("got %+v, %+v", got, got.Summary)
	}
}

func TestBadSourcesAndBadUsageHaveTheirOwnStatus(t *testing.T) {
	good := sourceFile(t, "g.csv", "1,2\n2,3\n")
	for _, c := range []struct {
		status int
		says   string
		args   []string
	}{
		{exitFailed, `bad.csv, row 2, column 3 ("weight")`, []string{"info", sourceFile(t, "bad.csv", "u,v,weight\n1,2,NaN\n"), "--json"}},
		{exitFailed, "polblogs-links", []string{"info", "polblog"}},
		{exitFailed, "--max-nodes", []string{"info", good, "--max-nodes", "2"}},
		{exitFailed, "+1 and −1", []string{"convert", "general", good + ".gr"}},
		{exitUsage, "unknown format", []string{"info", good, "--format", "pdf"}},
		{exitUsage, "finite", []string{"info", good, "--absent", "NaN"}},
		{exitUsage, "cannot go with --absent", []string{"info", good, "--modularity", "1", "--absent", "0"}},
		{exitUsage, "columns rows", []string{"info", good, "--correlate", ""}},
		{exitUsage, "yes or no", []string{"info", good, "--header", "maybe"}},
		{exitUsage, ".parquet", []string{"convert", good, good + ".doc"}},
		{exitUsage, "arg", []string{"convert", good}},
	} {
		if got := runCommand(t, c.args...); got.status != c.status || got.stdout != "" || !strings.Contains(got.stderr, c.says) {
			t.Errorf("ccnb %v: %+v", c.args, got)
		}
	}
}

func TestConvertKeepsTheFingerprint(t *testing.T) {
	want := runJSON[instanceInfo](t, "info", "sbm", "--absent", "-0.5")
	for name, keepsTruth := range map[string]bool{"g.parquet": true, "g.graphml.gz": true, "g.csv": false, "g.mtx": false} {
		path := filepath.Join(t.TempDir(), "new", name)
		converted := runCommand(t, "convert", "sbm", path, "--absent", "-0.5")
		got := runJSON[instanceInfo](t, "info", path)
		if got.Fingerprint != want.Fingerprint || (got.Classes == 5) != keepsTruth || strings.Contains(converted.stderr, "ground truth") == keepsTruth {
			t.Errorf("%s holds %+v after %+v", name, got, converted)
		}
	}
}

func TestModularityAndCorrelationsAreFlagsOfAnySource(t *testing.T) {
	edges, saved := sourceFile(t, "g.csv", "a,b\nb,c\n"), filepath.Join(t.TempDir(), "g.parquet")
	want := runJSON[conversion](t, "convert", edges, saved, "--modularity", "2", "--node-table", sourceFile(t, "n.csv", "id,class\na,x\nd,y\n"))
	if got := runJSON[instanceInfo](t, "info", saved); got.Fingerprint != want.Fingerprint || got.Resolution != 2 || got.EdgeWeight != 2 || got.Absent != -0.5 || len(got.Attributes) != 1 {
		t.Errorf("got %+v", got)
	}
	expectContains(t, "info", runCommand(t, "info", saved).stdout, "-0.5 × the degrees", "attributes   class")
	samples := sourceFile(t, "s.csv", "a,b,c,d,k\n1,1,9,4,0\n2,4,5,1,0\n3,900,2,7,0\n")
	got := runJSON[instanceInfo](t, "info", samples, "--correlate", "columns", "--spearman", "--ignore-columns", "d", "--threshold", "0.99")
	if got.Nodes != 3 || got.Positive != 1 || got.Negative != 2 || got.Summary.Samples != 3 || len(got.Summary.Constant) != 1 {
		t.Errorf("got %+v, %+v", got, got.Summary)
	}
}
