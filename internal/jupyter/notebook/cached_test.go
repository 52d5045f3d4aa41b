package notebook

import (
	"testing"
)

// A report must compute what it shows, so a value is kept from cell to cell, and never from run to run.
func TestACachedValueLastsForOneRun(t *testing.T) {
	const declare = `import "github.com/ccnb-go/corrclust/ccnb"
var k = 2
func slow() (int, error) { fmt.Print("computed "); return 10 * k, nil }
var x = ccnb.Must(ccnb.Cached(
	func() (int, error) { return slow() }, k))
%%
fmt.Print(x)`
	expect(t, Options{Dir: t.TempDir()}, declare, "computed 20",
		"%%\nfmt.Print(x)", "20",
		"%%\nk++\nfmt.Print(ccnb.Must(ccnb.Cached(slow, k)))", "computed 30",
		"%%\nfmt.Print(ccnb.Must(ccnb.Cached(slow)))", "computed 20|ccnb: note: this int is not cached, since it reads variables that are not among its inputs; after the function, list k")
	expect(t, Options{Dir: t.TempDir()}, declare, "computed 20")
}
