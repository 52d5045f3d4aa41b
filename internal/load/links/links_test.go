package links_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/load/links"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

var names = []string{"a", "b", "7", "#c"}

func TestLinksAreReadAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{
		"source,target,link\na,b,together\n#c,7,apart\n",
		"a,b,together\n#c,7,apart\n",
		"\ufeffLink;Target;Source;why\r\nTOGETHER;b;a;x\r\n\r\n Apart ;7.0;#c;y\r\n",
		"My rules\n\nsource\ttarget\tlink\n# a comment\na\tb\ttogether\n#c\t7\tapart",
		"link,source,target\ntogether,a,b\n#apart,a,b\napart,#c,7\n",
	} {
		found, _, err := links.Read(t.Context(), testkit.WriteFile(t, filepath.Join(t.TempDir(), "links.csv"), text), names)
		if got := fmt.Sprint(found); err != nil || got != "{[[0 1]] [[3 2]]}" {
			t.Errorf("%q gives %s, %v", text, got, err)
		}
	}
}

func TestABadLinkIsRefusedWithItsPlace(t *testing.T) {
	const header = "source,target,link\na,b,apart\n"
	for text, want := range map[string]string{
		header + "a,z,apart\n":                  `row 3, column 2 ("target"): the instance has no node "z"`,
		header + ",b,apart\n":                   `row 3, column 1 ("source"): the node is missing`,
		header + "a,b,near\n":                   `row 3, column 3 ("link"): the link is "near"; it must be together or apart`,
		header + "a,b\n":                        `row 3, column 3 ("link"): the row is short`,
		header + "a,b,apart,7\n":                `row 3, column 4: the row is long`,
		header + "a,a,apart\n":                  `"a" cannot be apart from itself`,
		header + "#z,a,apart\n":                 ``,
		"source,target,weight\na,b,1\n":         `row 1: the columns must be source, target and link`,
		"a,b,near\na,7,apart\n":                 `row 1: the columns must be source, target and link`,
		"source,target,link,link\na,b,apart,\n": `twice`,
		"":                                      `empty`,
	} {
		path := testkit.WriteFile(t, filepath.Join(t.TempDir(), "links.csv"), text)
		_, notes, err := links.Read(t.Context(), path, names)
		if want == "" {
			if err != nil || !strings.Contains(fmt.Sprint(notes), "#z") {
				t.Errorf("a rule that is passed over as a comment gives %v, %v", notes, err)
			}
		} else if err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
