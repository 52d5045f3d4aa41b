package connectors

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/load/parquetfile"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func parquetBytes(columns ...parquetfile.Column) string {
	var out bytes.Buffer
	must.Get(0, parquetfile.Write(&out, columns, nil))
	return out.String()
}

func TestLimitsCanBeSet(t *testing.T) {
	two := Options{Limits: Limits{Nodes: 2}}
	table := parquetBytes(parquetfile.Ints("u", []int64{1, 2}), parquetfile.Ints("v", []int64{2, 3}), parquetfile.Texts("note", []string{"", ""}))
	samples := []sample{
		{about: "just within", text: clean, options: Options{Limits: Limits{Nodes: 3, Line: 20}}, want: cleanWant},
		{about: "line", text: clean, options: Options{Limits: Limits{Line: 19}}, says: "line 1 is longer than the limit of 19 bytes; raise it with --max-line"},
		{about: "gzip", text: gzipped(clean), options: Options{Limits: Limits{Unpacked: 30}}, says: "--max-unpacked"},
		{about: "zip", text: zipped("a", clean), options: Options{Limits: Limits{Unpacked: 30}}, says: "--max-unpacked"},
		{about: "Parquet's pages", text: table, options: Options{Limits: Limits{Unpacked: 30}}, says: "--max-unpacked"},
		{about: "GML's depth", text: gml, options: Options{Limits: Limits{Depth: 2}}, says: "line 6: it is nested deeper than the limit of 2"},
		{about: "GEXF's depth", text: gexf, options: Options{Limits: Limits{Depth: 3}}, says: "--max-depth"},
		{about: "JSON's depth", text: nodeLink, options: Options{Limits: Limits{Depth: 2}}, says: "line 2: it is nested deeper"},
		{about: "JSON needs no lines", text: gzipped(d3), options: Options{Limits: Limits{Line: 20}}, want: people},
		{about: "GraphML's depth", text: graphML, options: Options{Limits: Limits{Depth: 3}}, says: "--max-depth"},
	}
	for name, text := range map[string]string{"csv": clean, "tsv": correlations, "parquet": table, "gml": gml, "graphml": graphML, "mtx": market, "metis": metis, "net": pajek, "gr": pace, "cplib": cplib,
		"json": nodeLink, "gexf": gexf, "dl": dlMatrix, "sif": "a pp b c", "paj": project} {
		samples = append(samples, sample{about: "nodes of " + name, file: "g." + name, text: text, options: two, says: "--max-nodes"})
	}
	checkSamples(t, samples)
}

func TestHugeInputIsRefusedUnderAMemoryCap(t *testing.T) {
	if runtime.GOOS != "linux" || raceDetector {
		t.Skip("the cap works only on Linux, and leaves no room for the race detector")
	}
	const memory = "of memory"
	// Gzip streams may be joined, which makes a large one cheap to write.
	files := map[string][2]string{
		"zeros.gz":    {strings.Repeat(gzipped(strings.Repeat("0", 1<<20)), 8<<10), "--max-line"},
		"rows.gz":     {strings.Repeat(gzipped(strings.Repeat("1 2\n", 1<<18)), 2<<10), memory},
		"pairs.gz":    {strings.Repeat(gzipped(strings.Repeat("1 2\n", 1<<18)), 100), memory},
		"nodes.gr":    {"p cep 2000000000 0\n", "--max-nodes"},
		"many.gr":     {"p cep 40000000 0\n", memory},
		"edges.gr":    {"p cep 2 9000000000000\n1 2\n", "truncated"},
		"many.metis":  {"40000000 0\n", memory},
		"many.net":    {"*Vertices 40000000\n*Edges\n", memory},
		"dense.mtx":   {"%%MatrixMarket matrix array real general\n20000 20000\n1\n", memory},
		"dense.cplib": {"20000\n1\n", memory},
		"dense.csv":   {strings.Repeat(strings.Repeat("0,", 19_999)+"0\n", 30), memory},
		"wide.gz":     {gzipped(strings.Repeat(strings.Repeat("1,", 4<<20)+"1\n", 10)), "at most 131072 cells"},
		"many.dl":     {"dl n=40000000 format=edgelist1 data:\n", memory},
		"dense.dl":    {"dl n=20000 data:\n1\n", memory},
		"deep.json":   {`{"a":` + strings.Repeat("[", 1<<20), "--max-depth"},
		"deep.gml":    {"graph [" + strings.Repeat(" a [", 1<<20), "--max-depth"},
		"deep.xml":    {"<graphml>" + strings.Repeat("<a>", 1<<20), "--max-depth"},
		"deep.pq":     {"PAR1" + strings.Repeat("\xfc", 8<<20) + "\x00\x00\x80\x00PAR1", "nested too deeply"},
		"sparse.csv":  {"", memory},
	}
	for name, file := range files {
		path := writeFile(t, name, file[0])
		if file[0] == "" {
			must.Get(0, os.Truncate(path, 2<<30))
		}
		if output, err := reader("ulimit -d 500000 &&", path).CombinedOutput(); err != nil || !strings.Contains(string(output), file[1]) {
			t.Errorf("%s was not refused with %q: %v\n%.1000s", name, file[1], err, output)
		}
	}
}

func TestAKillLeavesTheOldFileOrTheNew(t *testing.T) {
	pairs := make([]signed.Pair, 200_000)
	for i := range pairs {
		pairs[i] = signed.Pair{U: int32(i), V: int32(i + 1), Weight: 1}
	}
	large := must.Get(signed.New(signed.Numbered(len(pairs)+1), pairs, -1))
	source, path := filepath.Join(t.TempDir(), "large.parquet"), writeFile(t, "g.csv", clean)
	must.Get(Write(source, large))
	child := reader("", source)
	child.Env = append(child.Env, "CCNB_TEST_WRITE="+path)
	must.Get(0, child.Start())
	// The kill comes once some of the new content is on disk, in whichever file.
	for writing, deadline := false, time.Now().Add(time.Minute); !writing && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		for _, entry := range must.Get(os.ReadDir(filepath.Dir(path))) {
			info, err := entry.Info()
			writing = writing || err == nil && info.Size() > int64(len(clean))
		}
	}
	must.Get(0, child.Process.Kill())
	if child.Wait() == nil {
		t.Fatal("the writer ended before the kill")
	}
	if in := must.Get(Read(t.Context(), path, Options{})).Instance; in.Fingerprint() != large.Fingerprint() && sketch(in) != cleanWant {
		t.Errorf("the file holds %d pairs", len(in.Pairs()))
	}
}

// Two million short rows need 32 bytes each at the peak.
func TestAListLoadsInTheMemoryThatItNeeds(t *testing.T) {
	if raceDetector {
		t.Skip("it is slow under the race detector")
	}
	var rows strings.Builder
	for i := range 1 << 21 {
		rows.WriteString(strconv.Itoa(i>>11) + " " + strconv.Itoa(1024+i%2048) + "\n")
	}
	path := writeFile(t, "rows.txt", rows.String())
	for limit, want := range map[string]string{"90MiB": "<nil>", "60MiB": "a list of 2097152 pairs needs about 34 MB of memory"} {
		if output, err := reader("GOMEMLIMIT="+limit, path).CombinedOutput(); err != nil || !strings.Contains(string(output), want) {
			t.Errorf("under %s it did not say %q: %v\n%.1000s", limit, want, err, output)
		}
	}
}
