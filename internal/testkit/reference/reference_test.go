package reference

import (
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
)

func TestEveryRowLoadsAndAgreesWithTheConnectors(t *testing.T) {
	rows := Rows(t)
	if len(rows) == 0 {
		t.Fatal("values.csv has no rows")
	}
	for _, row := range rows {
		in := row.Instance(t)
		// No clustering, and so not the single cluster, costs less than the LP.
		if cost := in.Cost(make(signed.Clustering, in.Nodes())); in.Absent() != row.Absent || cost < row.LPLow*(1-1e-6) {
			t.Errorf("%s has the absent weight %g, and one cluster costs %g", row.Name, in.Absent(), cost)
		}
		if !row.InCatalogue() {
			if read, err := connectors.Read(t.Context(), row.Path(t), connectors.Options{}); err != nil || read.Instance.Digest() != in.Digest() {
				t.Errorf("with no options the connectors read %s differently: %v", row.Source, err)
			}
		}
	}
}
