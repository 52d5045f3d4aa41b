package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/csvtext"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
)

// A CSV does not say which of its columns name a row, so their names must tell.
var (
	namingColumn = regexp.MustCompile(`(?i)^(instance|graph|data_?set|method|algorithm|panel|series|name|node|row|column|` +
		provenance.ValueNameColumn + `)$`)
	settingColumn  = regexp.MustCompile(`(?i)^(seed|rep|repetition|trial|n|m|x|budget)$`)
	measuredColumn = regexp.MustCompile(`(?i)^(y|value|low|high)$|(^|[ _])(cost|ratio|gap|status|verdict|nmi|ari|ami|sd|seconds)($|[ _])`)
	timingColumn   = regexp.MustCompile(`(?i)(^|[ _])(seconds|time|elapsed)($|[ _])`)
)

// diffRows says how two tables differ, each a header and rows, whatever the order of their rows and columns.
func diffRows(before, after [][]string, skipTimings bool) (changes []string, rounded []drift) {
	var columns []column
	for i, name := range before[0] {
		if k := max(slices.Index(after[0], name), slices.Index(after[0], reworded(name))); k < 0 {
			changes = append(changes, "only the old report has the column "+name)
		} else if !skipTimings || !timingColumn.MatchString(name) {
			columns = append(columns, newColumn(name, i, k, after[0]))
		}
	}
	for _, name := range after[0] {
		if !slices.ContainsFunc(before[0], func(old string) bool { return old == name || reworded(old) == name }) {
			changes = append(changes, "only the new report has the column "+name)
		}
	}
	olds := project(before[1:], columns, func(c column) int { return c.stored })
	news := project(after[1:], columns, func(c column) int { return c.fresh })
	var names []string
	for _, col := range columns {
		names = append(names, col.name)
	}
	for i, name := range names {
		columns[i] = newColumn(name, i, i, names)
	}
	keys := keyColumns(columns, olds, news)
	pairs, gone, added := pairUp(olds, news,
		func(row []string) string { return keyOf(row, columns) }, func(row []string) string { return keyOf(row, keys) })
	for _, p := range pairs {
		var cells []string
		for i, col := range columns {
			c := col.compare(p.old[i], p.now)
			if !c.same() && reworded(p.old[i]) != p.now[i] {
				cells = append(cells, fmt.Sprintf("%s %s → %s", col.name, shown(p.old[i]), shown(p.now[i])))
			}
			rounded = append(rounded, c.rounded...)
		}
		if len(cells) > 0 {
			changes = append(changes, strings.TrimPrefix(describeRow(p.now, keys)+": ", ": ")+strings.Join(cells, ", "))
		}
	}
	for _, row := range gone {
		changes = append(changes, "only the old report has the row "+describeRow(row, columns))
	}
	for _, row := range added {
		changes = append(changes, "only the new report has the row "+describeRow(row, columns))
	}
	return changes, rounded
}

func project(rows [][]string, columns []column, place func(column) int) [][]string {
	projected := make([][]string, len(rows))
	for r, row := range rows {
		for _, col := range columns {
			projected[r] = append(projected[r], row[place(col)])
		}
	}
	return projected
}

// keyColumns returns the columns that name a row: the instance, the method and the like, and then as few others
// as tell the rows apart, settings first and the rest from the left. The table of a single result needs none.
func keyColumns(columns []column, olds, news [][]string) (keys []column) {
	if len(olds) == 1 && len(news) == 1 {
		return nil
	}
	var settings, others []column
	for i, col := range columns {
		switch {
		case namingColumn.MatchString(col.name):
			keys = append(keys, col)
		case settingColumn.MatchString(col.name):
			settings = append(settings, col)
		case !measuredColumn.MatchString(col.name) && i < len(columns)-1:
			others = append(others, col)
		}
	}
	distinct := countKeys(olds, keys) + countKeys(news, keys)
	for _, col := range slices.Concat(settings, others) {
		if distinct == len(olds)+len(news) {
			break
		}
		more := append(slices.Clip(keys), col)
		if n := countKeys(olds, more) + countKeys(news, more); n > distinct {
			keys, distinct = more, n
		}
	}
	return keys
}

func countKeys(rows [][]string, keys []column) int {
	seen := map[string]bool{}
	for _, row := range rows {
		seen[keyOf(row, keys)] = true
	}
	return len(seen)
}

// keyOf is never empty, so that pairUp takes rows with no key columns in their order.
func keyOf(row []string, keys []column) string {
	key := []byte("row")
	for _, col := range keys {
		key = strconv.AppendQuote(key, row[col.fresh])
	}
	return string(key)
}

func describeRow(row []string, columns []column) string {
	const most = 8
	var cells []string
	for _, col := range columns {
		if row[col.fresh] != "" && len(cells) < most {
			cells = append(cells, col.name+" "+shown(row[col.fresh]))
		}
	}
	return strings.Join(cells, ", ")
}

var plainCell = regexp.MustCompile(`^[\pL\pN_.+/−-]+$`)

// shown quotes a cell unless it is a single word or a number.
func shown(cell string) string {
	if cell = csvtext.Unguard(cell); cell == "" || plainCell.MatchString(cell) {
		return cmp.Or(cell, "undefined")
	}
	return fmt.Sprintf("%.200q", cell)
}
