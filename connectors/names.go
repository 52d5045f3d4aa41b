package connectors

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// key reduces a column's name to its letters and digits in lower case, without a unit in brackets.
func key(name string) string {
	const longest = 200
	name = name[:min(len(name), longest)]
	if at := strings.IndexAny(name, "([（"); at > 0 {
		name = name[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// words is a set of keys, written with a space around each.
type words string

func (w words) has(name string) bool {
	k := key(name)
	return k != "" && strings.Contains(string(w), " "+k+" ")
}

// find returns the columns with one of the names.
func (w words) find(names []string) (columns []int) {
	for i, name := range names {
		if w.has(name) {
			columns = append(columns, i)
		}
	}
	return columns
}

// The usual names of columns.
const (
	sourceWords words = " source from src origin sender rater "
	targetWords words = " target to dst dest destination tgt trg receiver recipient ratee "
	weightWords words = " weight weights w wt edgeweight rating score value similarity sim correlation corr cor strength affinity "
	signWords   words = " sign signs edgesign polarity sentiment linksentiment positive ispositive "
	// A greater value in these columns means further apart, so they are never taken for weights unasked.
	distanceWords words = " distance dist dissimilarity cost length pvalue pval p qvalue "
	// These describe a row, and are neither ends nor weights.
	asideWords words = " time timestamp ts unixtime epoch date datetime created createdat updatedat year month day key edgeid rowid comment comments note notes remarks absentweight "
	nodeWords  words = " node nodes nodeid id vertex vertexid name nodename "
	truthWords words = " truth groundtruth gt class community cluster group party club faction block category "
)

const absentColumn = "absent_weight"

// isIndex is true for the names that pandas, R and Spark give to row numbers.
func isIndex(name string) bool {
	k := key(name)
	return k == "" || k == "index" || k == "level0" || strings.HasPrefix(name, "__index_level_") || strings.HasPrefix(name, "Unnamed: ")
}

// findEnd returns the columns named by one of the words, or failing that by one such as "source_gene" or "FromNodeId".
func findEnd(w words, names []string) []int {
	if exact := w.find(names); len(exact) > 0 {
		return exact
	}
	stems := make([]string, len(names))
	for i, name := range names {
		if stems[i] = key(name); strings.Contains(name, "_") {
			if parts := strings.Split(name, "_"); w.has(parts[0]) || w.has(parts[len(parts)-1]) {
				stems[i] = strings.Fields(string(w))[0]
			}
		}
		for _, affix := range []string{"id", "name", "node", "vertex", "user"} {
			stems[i] = strings.TrimPrefix(strings.TrimSuffix(stems[i], affix), affix)
		}
	}
	return w.find(stems)
}

// widestHeader keeps the labels of a large matrix from being searched for pairs of names.
const widestHeader = 500

// namesEnds is true if the cells name a source and a target beyond doubt.
func namesEnds(cells []string) bool {
	return len(cells) <= widestHeader && len(findEnd(sourceWords, cells)) > 0 && len(findEnd(targetWords, cells)) > 0
}

// findTwins returns two columns that are named alike, such as u and v, or gene_a and gene_b.
// Such names may also be those of nodes.
func findTwins(names []string) (source, target int, found bool) {
	if len(names) > widestHeader {
		return 0, 0, false
	}
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = key(name)
	}
	for _, ends := range [][2]string{{"u", "v"}, {"1", "2"}, {"i", "j"}, {"a", "b"}, {"row", "col"}, {"row", "column"}, {"head", "tail"}, {"level0", "level1"}} {
		for source, k := range keys {
			stem, ok := strings.CutSuffix(k, ends[0])
			if !ok || isNumber(names[source]) || weightWords.has(stem) || asideWords.has(stem) {
				continue
			}
			if target = slices.Index(keys, stem+ends[1]); target >= 0 {
				return source, target, true
			}
		}
	}
	return 0, 0, false
}

// hasEdgeHeader is true for a row that can only be the header of an edge list.
func hasEdgeHeader(cells []string) bool {
	if namesEnds(cells) {
		// In a flow network, "source,target,5" is a row.
		return len(cells) != 3 || !isNumber(cells[2])
	}
	source, target, found := findTwins(cells)
	isValueName := func(i int) bool { return i != source && i != target }
	return found && slices.ContainsFunc((weightWords+signWords).find(cells), isValueName)
}

// findColumn resolves a user's choice of column: its name, or its position from 1.
func findColumn(choice string, names []string, width int) (int, error) {
	column := slices.Index(names, choice)
	if column < 0 {
		column = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(trim(name), trim(choice)) })
	}
	position, err := strconv.Atoi(choice)
	switch {
	case column >= 0:
		return column, nil
	case err == nil && position >= 1 && position <= width:
		return position - 1, nil
	case names == nil:
		return 0, fmt.Errorf("there is no column %s: the table has %s and no header", quote(choice), count(width, "column"))
	}
	return 0, fmt.Errorf("there is no column %s; the columns are %s", quote(choice), quoteAll(names))
}
