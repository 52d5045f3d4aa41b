package formats

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{
			Name: choice.FormatPajek, Aliases: []string{"net", "paj"},
			Mark: sniff.Starts(`(?:%.*\s*)*\*(?i:vertices|network|description|partition|vector)\s`),
		},
		decode:     numbered("%", readPajek),
		relational: true,
		Writer:     Writer{Extension: ".net", Instance: writePajek, losses: pajekLosses},
	})
}

// pajekReader reads a network, or a project that has networks, partitions and more.
type pajekReader struct {
	*numberedReader
	relations *relations
	// relationNames gives the name of each numbered relation, and matrices counts the *Matrix sections.
	relationNames map[string]string
	matrices      int
	// networks names all of them, and skipped the other parts that are not read.
	networks, skipped []string
	// linked says that the chosen network has a section of edges, even an empty one.
	linked bool
	// firstMode counts the vertices of the first of two modes, and is 0 in a network of one.
	firstMode int
	times     timeline
	// timed says that a vertex or an edge has times, such as [1-3,7].
	timed bool
}

func readPajek(lines *numberedReader) error {
	r := &pajekReader{numberedReader: lines, relations: lines.relations(), relationNames: map[string]string{}}
	r.list.Kind, r.times.off = arcs.Unweighted, r.MergeTimes
	keyword, title := r.section()
	if keyword == "" {
		return r.fail("expected *Vertices and their number; for a plain edge list set %s to edges", diag.UseFormat)
	}
	for keyword != "" {
		var err error
		switch keyword {
		case "*network", "*vertices":
			keyword, title, err = r.network(keyword, title)
		case "*partition":
			keyword, title, err = r.partition(title)
		case "*vector", "*permutation", "*cluster", "*hierarchy":
			r.skipped = append(r.skipped, scalar.Trim(keyword[1:]+" "+title))
			if keyword, title = r.skip(); keyword == "*vertices" {
				keyword, title = r.skip()
			}
		case "*events":
			err = r.fail("a list of time events is not read; export the network at one time")
		default:
			err = r.fail("expected a section such as *Vertices, *Edges or *Partition, and found %s", diag.Quote(r.current))
		}
		if err != nil {
			return err
		}
	}
	return r.conclude()
}

// section reads a line such as "*Arcs :1", and returns its first word in lower case and the rest. At the end both are "".
// It passes over a *Description, which may stand anywhere.
func (r *pajekReader) section() (keyword, title string) {
	for keyword, title = r.heading(); keyword == "*description"; keyword, title = r.heading() {
		r.skipLines()
	}
	return keyword, title
}

func (r *pajekReader) heading() (keyword, title string) {
	r.stop = ""
	fields, ok := r.next()
	if r.stop = "*"; !ok {
		return "", ""
	}
	end := len(fields[0])
	if colon := strings.IndexByte(fields[0], ':'); colon > 0 {
		end = colon
	}
	return strings.ToLower(fields[0][:end]), scalar.Trim(r.current[end:])
}

// skip passes over the lines of a section, and returns the next one.
func (r *pajekReader) skip() (keyword, title string) {
	r.skipLines()
	return r.section()
}

func (r *pajekReader) skipLines() {
	for _, ok := r.next(); ok; {
		_, ok = r.next()
	}
}

// network reads the sections of one network, or skips them if another is chosen, and returns the one that follows.
func (r *pajekReader) network(keyword, title string) (_, _ string, err error) {
	name := strconv.Itoa(len(r.networks) + 1)
	chosen := r.Member == name || r.Member == ""
	if keyword == "*network" {
		name = cmp.Or(strings.Trim(title, `"`), name)
		keyword, title = r.section()
	}
	r.networks, chosen = append(r.networks, name), r.size == 0 && (chosen || r.Member == name)
	size, valid := scalar.Counts(strings.Fields(title))
	if keyword != "*vertices" || !valid || len(size) == 0 {
		return "", "", r.fail("expected *Vertices and their number; for a plain edge list set %s to edges", diag.UseFormat)
	}
	if chosen {
		if len(size) > 1 && size[1] < size[0] {
			r.firstMode = size[1]
		}
		err = r.vertices(size[0])
	}
	const links heading.Words = " edges arcs links edgeslist arcslist matrix "
	for err == nil {
		if keyword, title = r.skip(); !links.Has(keyword) {
			break
		} else if chosen {
			r.linked, err = true, r.links(keyword, title)
		}
	}
	return keyword, title, err
}

func (r *pajekReader) vertices(n int) error {
	if err := r.limits.CheckNodes(n); err != nil {
		return r.fail("%w", err)
	}
	r.size = n
	labels := signed.Numbered(n + 1)[1:]
	for fields, ok := r.next(); ok; fields, ok = r.next() {
		u, err := r.node(fields, 0)
		if err != nil {
			return err
		}
		if len(fields) == 1 {
			continue
		}
		label := fields[1]
		r.timed = r.timed || len(fields) > 2 && pajekTimes().MatchString(r.current)
		if label[0] == '"' {
			_, rest, _ := strings.Cut(r.current, `"`)
			if label, _, ok = strings.Cut(rest, `"`); !ok {
				return r.failAt(1, "the label's quote never closes")
			}
		}
		if labels[u] = label; strings.Contains(label, "&#") { // as Pajek and igraph write a quote
			labels[u] = unescapeGML(label)
		}
	}
	if r.names == nil && !scalar.AreDistinct(labels) {
		labels = nil
		r.notes.Add("Nodes are named by number, since some labels are empty or repeated.")
	}
	return r.begin(n, labels)
}

// partition reads a class for each vertex, and returns the next section.
func (r *pajekReader) partition(name string) (keyword, title string, err error) {
	const unclassed = "9999998" // Pajek's missing value
	keyword, title = r.section()
	size, valid := scalar.Counts(strings.Fields(title))
	if keyword != "*vertices" || !valid || len(size) == 0 {
		return "", "", r.fail("expected the partition's *Vertices and their number")
	}
	p := decoded.Partition{Name: strings.Trim(name, `"`), Likely: true}
	for fields, ok := r.next(); ok; fields, ok = r.next() {
		for _, class := range fields {
			if class == unclassed {
				class = ""
			}
			p.Classes = append(p.Classes, class)
		}
	}
	if err := r.expect(len(p.Classes), size[0], "classes"); err != nil {
		return "", "", err
	}
	r.out.Partitions = append(r.out.Partitions, p)
	keyword, title = r.section()
	return keyword, title, nil
}

func (r *pajekReader) conclude() error {
	switch {
	case len(r.networks) == 0:
		return errors.New("it holds no network")
	case r.size == 0 || len(r.networks) > 1 && r.Member == "":
		return fmt.Errorf("the project holds the networks %s; choose one with %s", diag.QuoteAll(r.networks), diag.UseMember)
	case !r.linked:
		return r.fail("the file ends before its *Edges or *Arcs: it is truncated")
	}
	r.out.Partitions = slices.DeleteFunc(r.out.Partitions, func(p decoded.Partition) bool {
		if len(p.Classes) != r.size {
			r.skipped = append(r.skipped, "partition "+p.Name)
		}
		return len(p.Classes) != r.size
	})
	if r.timed {
		r.notes.Add(allTimes)
	}
	if len(r.skipped) > 0 {
		r.notes.Add("Skipped %s of the project: %s.", words.Count(len(r.skipped), "part"), diag.QuoteAll(r.skipped))
	}
	return r.relations.conclude(r.notes)
}

// pajekLabel replaces what a label cannot hold, or what its readers take in different ways.
var pajekLabel = strings.NewReplacer(`"`, "'", "\n", " ", "\r", " ", "\x00", " ", `\`, "/", "&#", "& #")

// alteredLabels returns the names that are not their own labels.
func alteredLabels(in *signed.Instance) []string {
	return slices.DeleteFunc(slices.Clone(in.Names()), func(name string) bool { return pajekLabel.Replace(name) == name })
}

func pajekLosses(in *signed.Instance, notes *diag.Notes) {
	noteAbsentInComment(in, notes)
	if altered := alteredLabels(in); len(altered) > 0 {
		notes.Add("Pajek's labels cannot hold quotes, backslashes or line ends, so other programs see %s changed, such as %s to %s. ccnb reads the true names from comments.",
			words.Count(len(altered), "name"), diag.Quote(altered[0]), diag.Quote(pajekLabel.Replace(altered[0])))
	}
}

func writePajek(w *bufio.Writer, in *signed.Instance) error {
	writeAbsent(w, "%", in)
	if len(alteredLabels(in)) > 0 {
		writeNames(w, "%", in)
	}
	fmt.Fprintln(w, "*Vertices", in.Nodes())
	for u, name := range in.Names() {
		fmt.Fprintf(w, "%d \"%s\"\n", u+1, pajekLabel.Replace(name))
	}
	fmt.Fprintln(w, "*Edges")
	for _, p := range in.Pairs() {
		fmt.Fprintln(w, p.U+1, p.V+1, scalar.Decimal(p.Weight))
	}
	return nil
}
