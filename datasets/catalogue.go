package datasets

import (
	"cmp"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/diag"
)

// The draws are those of the generators at the seed 1; go test -run Shipped -update writes them again.
//
//go:embed *.parquet
var shipped embed.FS

var synthetic = []string{
	choice.FamilyEuclidean, choice.FamilyGeneral, choice.FamilySBM, "hidden-clique-d0", "hidden-clique-d1", "metric-violation",
}

// published is a real data set.
type published struct {
	name string
	// files are the name at the URL, and that of an unpacked copy.
	files [2]string
	url   string
	parse func(ctx context.Context, file string, data []byte) (*connectors.Result, error)
	// The parsed content must have this digest, and the counts of this summary.
	digest  string
	summary connectors.Summary
	// attributes is the hash of the node attributes, which the digest does not cover.
	attributes string
}

func catalogue() []published {
	blogs := published{
		name: "polblogs", files: [2]string{"polblogs.zip", "polblogs.gml"}, url: "https://websites.umich.edu/~mejn/netdata/polblogs.zip",
		parse: parseBlogs, digest: "c2c4a2dba4ee8f15d94f6c9afb8679f1481a8a19d8a4b5b36277a9ee7a35c733",
		attributes: "bedecd56c2d9747043dab1c17f10417f486e72c5cbcc8bc836f16ac8a440d5b4",
		summary: connectors.Summary{
			Rows: 19090, SelfLoops: 3, Repeats: 65, BothDirections: 2307, Merge: "a pair counts once however often it is linked",
			Citation: "L. A. Adamic and N. Glance, The political blogosphere and the 2004 US election, WWW-2005 Workshop on the Weblogging Ecosystem, 2005.",
			Notes:    []string{"A link is +1 within a party and −1 between parties, so the signs give away the ground truth; polblogs-links does not."},
		},
	}
	links := blogs
	links.name, links.parse, links.digest = "polblogs-links", parseBlogLinks, "89edee4fca435f08383cbcaa022320804c85e4fe1d20a119284628b1d1b75993"
	links.summary.Notes = []string{"Every link is +1. The ground truth is the party."}
	return []published{blogs, links, {
		name: "facebook", files: [2]string{"facebook.tar.gz", "facebook.tar"}, url: "https://snap.stanford.edu/data/facebook.tar.gz",
		parse: parseFacebook, digest: "b329cd6174429b21f8c252ee6ab11604b27ab38be34eda86ee096b490ae9c630",
		attributes: "5272f11c7baf313c5cd14b9150b1f8d6a09e0105fbd6b9ff5ebb72927a809f90",
		summary: connectors.Summary{
			Rows: 174341, Repeats: 1861, BothDirections: 84246, Merge: "a pair counts once however often it is listed",
			Citation: "J. McAuley and J. Leskovec, Learning to discover social circles in ego networks, NIPS, 2012.",
			Notes:    []string{"The ground truth is the smallest circle that holds a node. Nodes in no circle are unlabelled."},
		},
	}, {
		name: "bitcoin-otc", files: [2]string{"soc-sign-bitcoinotc.csv.gz", "soc-sign-bitcoinotc.csv"}, url: "https://snap.stanford.edu/data/soc-sign-bitcoinotc.csv.gz",
		parse: parseBitcoin, digest: "3f52b98514420c6ec25bb5edc12b3fd740a2f7780b24c9f5dfb07af70ba16fcb",
		summary: connectors.Summary{
			Rows: 35592, BothDirections: 14100, Conflicts: 358, Cancelled: 58, Merge: "a pair weighs the sum of its two ratings",
			Citation: "S. Kumar, F. Spezzano, V. S. Subrahmanian and C. Faloutsos, Edge weight prediction in weighted signed networks, ICDM, 2016.",
		},
	}}
}

// Names lists the catalogue: the real data sets, then the shipped synthetic ones.
func Names() []string {
	var names []string
	for _, set := range catalogue() {
		names = append(names, set.name)
	}
	return append(names, synthetic...)
}

// Load returns a data set of the catalogue. A real one comes from the cache, or
// at first from the folder CCNB_DATA if that is set, and else from its URL. If it
// cannot be had, the error is an *UnavailableError.
//
// Of the options it reads Absent, Modularity, the node table, Refresh, Progress and the limits.
func Load(ctx context.Context, name string, o connectors.Options) (result *connectors.Result, err error) {
	if o.Threshold != nil {
		return nil, fmt.Errorf("%s has signed weights already, and takes no threshold", name)
	}
	if o.Probabilities {
		return nil, fmt.Errorf("%s has signed weights already, and no probabilities", name)
	}
	if set, found := find(name); found {
		result, err = set.load(ctx, o)
	} else if data, missing := shipped.ReadFile(name + ".parquet"); missing == nil {
		result, err = connectors.ReadBytes(ctx, name, data, connectors.Options{})
	} else {
		err = fmt.Errorf("the catalogue has no %q; it has %s", name, strings.Join(Names(), ", "))
	}
	if err != nil {
		return nil, err
	}
	result.Summary.Format, result.Summary.Columns = "catalogue data", ""
	return connectors.Adjust(ctx, result, o)
}

func find(name string) (published, bool) {
	for _, set := range catalogue() {
		if set.name == name {
			return set, true
		}
	}
	return published{}, false
}

// load takes the cached Parquet file only if it has the right digest, so a damaged one is made again. So is one
// without the attributes, which an earlier release wrote, but that takes a download only with Refresh.
func (set published) load(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
	path, err := cache.Path(cache.Data, set.name+".parquet")
	if err != nil {
		return nil, err
	}
	var result *connectors.Result
	cached, err := connectors.Read(ctx, path, connectors.Options{})
	switch sound := err == nil && cached.Instance.Digest() == set.digest; {
	case sound && hashAttributes(cached.Instance) == set.attributes:
		return set.result(cached.Instance), nil
	case sound && !o.Refresh:
		if result, err = set.readCopy(ctx, cmp.Or(os.Getenv("CCNB_DATA"), filepath.Dir(path))); err != nil {
			return set.result(cached.Instance), ctx.Err()
		}
	default:
		if result, err = set.fetch(ctx, o); err != nil {
			return nil, err
		}
	}
	if _, err := connectors.Write(path, result.Instance); err != nil {
		result.Summary.Notes = append(result.Summary.Notes, fmt.Sprintf("The data set was not cached: %v.", err))
	}
	return result, nil
}

// hashAttributes returns "" if there are none.
func hashAttributes(in *signed.Instance) string {
	if in.Attributes() == nil {
		return ""
	}
	hash := sha256.New()
	for _, a := range in.Attributes() {
		fmt.Fprintf(hash, "%s\x00%s\x00", a.Name, strings.Join(a.Values, "\x00"))
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// result gives a verified instance the account of its raw file, wherever it came from this time.
// It keeps only the published attributes, so that a name of the catalogue means the same everywhere.
func (set published) result(in *signed.Instance) *connectors.Result {
	summary := set.summary
	summary.Source, summary.Absent, summary.AbsentRule = set.name, in.Absent(), connectors.AbsentRecorded
	if hashAttributes(in) != set.attributes {
		in, _ = in.WithAttributes(nil) // which cannot fail
		summary.Notes = append(slices.Clip(summary.Notes), fmt.Sprintf(
			"This copy lacks the published node attributes. For them, put %s into the folder CCNB_DATA, or download it with %s.", set.files[0], diag.UseRefresh))
	}
	return &connectors.Result{Instance: in.WithTitle(set.name), Summary: summary}
}
