// Package sqlitetest tests FromSQL on real SQLite. It stands apart so that no other test has to link the driver.
package sqlitetest

import (
	"database/sql"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/ccnb-go/corrclust/ccnb"
)

func TestQueries(t *testing.T) {
	db, err := sql.Open("sqlite", t.TempDir()+"/edges.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	_, err = db.Exec(`create table votes (id integer primary key, Src, Dst, weight real, sign boolean, at datetime);
		insert into votes values (1, 9007199254740993, '007', 1.5, true, '2024-01-01'), (2, '007', 7, 2, false, null);
		create table path as with recursive up(n) as (select 1 union all select n + 1 from up where n < 5000) select n u, n + 1 v from up`)
	if err != nil {
		t.Fatal(err)
	}
	for query, want := range map[string]string{
		"select * from votes":                             "[9007199254740993 007 7] [{0 1 1.5} {1 2 -2}] 0",
		"select dst a, src b from votes where id = 2":     "[7 007] [{0 1 1}] -1",
		"select count(*), 0 from path":                    "[0 5000] [{0 1 1}] -1",
		"select u, nullif(v, 4001) v from path":           `the query, row 4000, column 2 ("v"): the node id is missing`,
		"select src, dst, nullif(weight, 2) w from votes": `row 2, column 3 ("w"): the number is missing`,
		"select src, dst, 9e999 weight from votes":        "not a finite number",
		"select * from votes where id > 2":                "no rows",
		"select * from nothing_here":                      "no such table",
	} {
		in, err := ccnb.FromSQL(db, query)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(in.Names(), in.Pairs(), in.Absent())
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", query, got, want)
		}
	}
	if in, err := ccnb.FromSQL(db, "select * from path"); err != nil || len(in.Pairs()) != 5000 {
		t.Errorf("a long result gave %v", err)
	}
	const samples = "select 's' || u sample, u * u a, nullif(-u, -2) b from path where u < 6"
	if in, err := ccnb.FromSQL(db, samples, ccnb.Correlate("columns"), ccnb.Spearman()); err != nil || fmt.Sprint(in.Names(), in.Pairs()) != "[a b] [{0 1 -1}]" {
		t.Errorf("samples gave %v, %v", in, err)
	}
	if in, err := ccnb.FromSQL(db, "select * from path where u < 3", ccnb.Modularity(1)); err != nil || in.Weight(0, 2) != -0.25 {
		t.Errorf("modularity gave %v, %v", in, err)
	}
	if open := db.Stats().InUse; open > 0 {
		t.Errorf("%d connections are still in use", open)
	}
}

func TestCellsLinkNoDriver(t *testing.T) {
	packages, err := exec.Command("go", "list", "-deps", "github.com/ccnb-go/corrclust/ccnb").Output()
	if err != nil {
		t.Fatal(err)
	}
	for name := range strings.FieldsSeq(string(packages)) {
		if strings.Contains(name, "sql") && !strings.HasPrefix(name, "database/sql") {
			t.Errorf("ccnb imports %s", name)
		}
	}
}
