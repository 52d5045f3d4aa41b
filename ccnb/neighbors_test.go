package ccnb_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func ExampleNeighbors() {
	points := mat.NewDense(6, 2, []float64{0, 0, 0, 1, 1, 0, 9, 9, 9, 8, 8, 9})
	in := ccnb.Must(ccnb.FromMatrix(points, nil, ccnb.Neighbors(2), ccnb.Metric(ccnb.MetricEuclidean)))
	fmt.Println(ccnb.Must(ccnb.Cluster(in)).Labels)
	// Output: [0 0 0 1 1 1]
}

func TestTheNeighboursOfDigitsClusterAsTheirClasses(t *testing.T) {
	digits := testkit.Shared(t, "reference", "records", "digits.npy")
	classes := testkit.Shared(t, "reference", "records", "digits_nodes.csv")
	in := ccnb.Must(ccnb.Load(digits, ccnb.Neighbors(15), ccnb.NodeTable(classes), ccnb.Seed(1), ccnb.Threads(2), ccnb.NoCache(), ccnb.Strict()))
	if ari := ccnb.Must(signed.Compare(in.Truth().Labels, ccnb.Must(ccnb.Cluster(in)).Labels)).ARI; ari < 0.88 {
		t.Errorf("the ARI is %v", ari)
	}
}

func TestASweepOfNeighboursEqualsLoadingAtEachThreshold(t *testing.T) {
	path := testkit.WriteFile(t, filepath.Join(t.TempDir(), "points.csv"), "id,x,y\na,5,0\nb,4,3\nc,0,5\nd,-1,4\n")
	for metric, thresholds := range map[string][]float64{"cosine": {0.7, 0.9}, "euclidean": {2, 4}} {
		in := ccnb.Must(ccnb.Load(path, ccnb.Neighbors(2), ccnb.Metric(metric)))
		swept := ccnb.Must(ccnb.Sweep(in, "threshold", thresholds))
		for _, threshold := range thresholds {
			want := ccnb.Must(ccnb.Load(path, ccnb.Neighbors(2), ccnb.Metric(metric), ccnb.Threshold(threshold)))
			if got := ccnb.Must(swept.At(threshold)).Instance; got.Fingerprint() != want.Fingerprint() {
				t.Errorf("%s at %v: got %v, want %v", metric, threshold, got.Pairs(), want.Pairs())
			}
		}
	}
}

func TestRecordsOfVectorsComeBackWithAllTheirColumns(t *testing.T) {
	folder := t.TempDir()
	path := testkit.WriteFile(t, filepath.Join(folder, "points.csv"), "x,id,y\n5.0,a,0\n4,b,1\n0,c,5\n1,d,4\n")
	out := filepath.Join(folder, "out.csv")
	if err := ccnb.Must(ccnb.Cluster(ccnb.Must(ccnb.Load(path, ccnb.Neighbors(1))))).SaveRecords(out); err != nil {
		t.Fatal(err)
	}
	if got := testkit.ReadFile(t, out); !strings.HasPrefix(got, "x,id,y,cluster,confidence\n5.0,a,0,0,") {
		t.Error(got)
	}
}

func TestAGraphHasNoNeighboursToFind(t *testing.T) {
	if _, err := ccnb.Load("sbm", ccnb.Neighbors(3)); !strings.Contains(fmt.Sprint(err), "is a graph") {
		t.Error(err)
	}
}
