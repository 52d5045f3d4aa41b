// Package reference gives tests the rows of ../shared/reference/values.csv and
// their instances. It reads the reference files with code of its own, so that it can also
// check the connectors.
package reference

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// Row is one instance and what is known of it. A value that is not known is NaN.
type Row struct {
	// Name is Source without its folder and extensions, such as "euclid30".
	Name string
	// Source is a file below the reference folder, or a catalogue name.
	Source string
	Absent float64
	// LP* lies in [LPLow, LPHigh], both rounded as in the file.
	LPLow, LPHigh float64
	BestCost      float64
	CostIsOptimal bool
}

// Rows returns every row, in the order of the file.
func Rows(t testing.TB) []Row {
	t.Helper()
	var rows []Row
	for _, cells := range records(t, testkit.Shared(t, "reference", "values.csv")) {
		name, _, _ := strings.Cut(path.Base(cells[0]), ".")
		rows = append(rows, Row{
			Name: name, Source: cells[0], Absent: number(t, cells[1]),
			LPLow: number(t, cells[2]), LPHigh: number(t, cells[3]),
			BestCost: number(t, cells[4]), CostIsOptimal: cells[5] == "yes",
		})
	}
	return rows
}

// Named returns the first row of that name.
func Named(t testing.TB, name string) Row {
	t.Helper()
	for _, row := range Rows(t) {
		if row.Name == name {
			return row
		}
	}
	t.Fatalf("values.csv has no row %q", name)
	return Row{}
}

// InCatalogue reports whether the row is a real data set and not a reference file.
func (r Row) InCatalogue() bool { return r.Name == r.Source }

// Path returns the row's file.
func (r Row) Path(t testing.TB) string {
	t.Helper()
	return testkit.Shared(t, "reference", r.Source)
}

// Instance loads the row's instance, with the row's absent weight.
func (r Row) Instance(t testing.TB) *signed.Instance {
	t.Helper()
	var n, first int
	var pairs []signed.Pair
	switch {
	case r.InCatalogue():
		return r.fromCatalogue(t)
	case strings.HasPrefix(r.Source, "cp-lib/"):
		words := strings.Fields(string(content(t, r.Path(t))))
		n, first = int(number(t, words[0])), 1
		for u := range int32(n) {
			for v := u + 1; v < int32(n); v++ {
				pairs = append(pairs, signed.Pair{U: u, V: v, Weight: number(t, words[1+len(pairs)])})
			}
		}
	default:
		for _, cells := range records(t, r.Path(t)) {
			p := signed.Pair{U: int32(number(t, cells[0])), V: int32(number(t, cells[1])), Weight: number(t, cells[2])}
			pairs, n = append(pairs, p), max(n, int(p.U)+1, int(p.V)+1)
		}
	}
	in, err := signed.New(signed.Numbered(n + first)[first:], pairs, r.Absent)
	check(t, err)
	return in.WithTitle(r.Name)
}

// fromCatalogue parses the copy in the shared folder. It sets no variable, so parallel tests can call it, and leaves the cache alone.
func (r Row) fromCatalogue(t testing.TB) *signed.Instance {
	t.Helper()
	result, err := datasets.Read(t.Context(), r.Name, testkit.Shared(t, "datasets"))
	check(t, err)
	in, err := result.Instance.WithAbsent(r.Absent)
	check(t, err)
	return in
}

func content(t testing.TB, file string) []byte {
	data, err := os.ReadFile(file)
	check(t, err)
	if strings.HasSuffix(file, ".gz") {
		plain, err := gzip.NewReader(bytes.NewReader(data))
		check(t, err)
		data, err = io.ReadAll(plain)
		check(t, err)
	}
	return data
}

func records(t testing.TB, file string) [][]string {
	all, err := csv.NewReader(bytes.NewReader(content(t, file))).ReadAll()
	check(t, err)
	return all[1:]
}

func number(t testing.TB, text string) float64 {
	if text == "" {
		return math.NaN()
	}
	value, err := strconv.ParseFloat(text, 64)
	check(t, err)
	return value
}

func check(t testing.TB, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}
