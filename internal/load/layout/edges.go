package layout

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

// asEdges weighs the reading of a table as an edge list, which any table may be.
func asEdges(t *table.Table, _ Options) reading {
	r := reading{Edges, "an edge list", possible, func(s *stage) error { return s.readEdges(t) }}
	at := slices.IndexFunc(t.Plain[:min(len(t.Plain), titleRows)], func(r table.Row) bool { return heading.IsEdgeHeader(r.Cells) })
	if at < 0 {
		if _, known := findToolOutput(t, t.Plain); known {
			r.evidence = strong
		}
		return r
	}
	// Variables may have names such as test1, test2 and weight too, but then those columns hold no ids.
	header := t.Plain[at].Cells
	if twins := heading.Twins(header); heading.NamesEnds(header) || len(twins) == 0 ||
		!slices.ContainsFunc(table.ColumnOf(t.Plain[at+1:], twins[0].Target), isMeasurement) {
		r.evidence = strong
	}
	return r
}

// edgeReader reads the rows of an edge list.
type edgeReader struct {
	*stage
	table    *table.Table
	columns  *columns
	preamble preamble
	numbers  *scalar.NumberReader
	ids      idStyle

	// bare counts the rows that have no weight, where that is optional.
	commented, headers, bare int
	// nullID is the error to give if an id such as NULL turns out to stand among numbers.
	nullID error
}

func (s *stage) readEdges(t *table.Table) error {
	o := s.options
	if t.OptionalWeights && o.Header == nil && !heading.IsEdgeHeader(t.Plain[0].Cells) && len(t.Plain[0].Cells) > 1 {
		o.Header = new(false)
	}
	at, err := findHeader(t, o, s.notes)
	if err != nil {
		return err
	}
	t.NoteTitles(at.top, s.notes)
	body := t.Below(at.first - 1)
	if tool, known := findToolOutput(t, body); known && at.names == nil {
		at.names = tool.columns
		if o, err = tool.apply(o, s.notes); err != nil {
			return err
		}
	}
	c := newColumns(alignNames(at.names, body), table.UsualWidth(body), func(column int) []string { return table.ColumnOf(body, column) })
	if c.names != nil {
		c.width = len(c.names)
	} else if t.OptionalWeights {
		c.width, o.WeightColumn = 3, cmp.Or(o.WeightColumn, "3")
	} else if c.width == 2 && slices.ContainsFunc(body, func(r table.Row) bool { return len(r.Cells) == 3 && scalar.IsNumber(r.Cells[2]) }) {
		c.width = 3 // most weights are missing, which the first such row will report
	}
	r := &edgeReader{stage: s, table: t, columns: c, preamble: readPreamble(t)}
	if r.preamble.unweighted && o.WeightColumn == "" && scalar.All(c.sample(2), func(cell string) bool { return cell == "1" }) {
		o.WeightColumn = None
	}
	if err := s.chooseColumns(c, o); err != nil {
		return diag.AtRow(max(at.top, t.Plain[0].Number), "%w", err)
	}
	// A list from NetworkX in which no edge has attributes has no weights.
	if c.Weight != noColumn && scalar.All(c.sample(c.Weight), func(cell string) bool { return cell == "{}" }) && !t.HasMore() {
		s.list.Kind = arcs.Unweighted
	}
	r.numbers, r.ids = c.numbers(o.Decimal, t.Delimiter), styleOf(c.sample(c.Source), c.sample(c.Target), t.Typed || c.Absent != noColumn)
	const spare = 1 << 10 // for rows that only look like comments
	if t.HasMore() {
		if err := s.list.Reserve(t.Lines() + spare); err != nil {
			return err
		}
	}
	if err := t.Each(at.first, r.readRow); err != nil {
		return err
	}
	if c.names == nil && o.Header == nil && o.SkipRows == 0 && r.preamble.edges == 0 && len(body) > 0 && countsTheRest(body[0].Cells, s.list) {
		return diag.AtRow(body[0].Number, "%s is ambiguous: it may count the nodes and edges, or be a pair; for counts set %s to %d, and for a pair set --header to no (ccnb.Header)",
			diag.QuoteAll(body[0].Cells), diag.UseSkipRows, body[0].Number)
	}
	return r.conclude()
}

// readStoredRows reads the chosen columns of Parquet or Arrow as text, row by row, which a node of two columns takes.
func (s *stage) readStoredRows(stored decoded.Columnar, c *columns) error {
	cells := make([][]string, c.width)
	taken := slices.DeleteFunc(positions(c.width), func(column int) bool { return !c.taken(column) })
	if err := memory.Check(bytesPerRecordCell*float64(stored.Rows())*float64(len(taken)), "the table"); err != nil {
		return err
	}
	for _, column := range taken {
		var err error
		if cells[column], err = stored.Cells(column); err != nil {
			return err
		} else if cells[column] == nil {
			return fmt.Errorf("the column %s holds no plain text or numbers", c.label(column))
		}
	}
	r := &edgeReader{stage: s, table: &table.Table{Typed: true}, columns: c, numbers: c.numbers(s.options.Decimal, 0)}
	row := table.Row{Cells: make([]string, c.width), Quoted: math.MaxUint64}
	for i := range stored.Rows() {
		row.Number = i + 1
		for _, column := range taken {
			row.Cells[column] = validText(cells[column][i])
		}
		for _, end := range [2]int{c.Source, c.Target} {
			if row.Cells[end] == "NaN" { // a null in a column of floats
				row.Cells[end] = ""
			}
		}
		if err := r.readRow(row); err != nil {
			return err
		}
	}
	return r.conclude()
}

func (r *edgeReader) readRow(line table.Row) error {
	c := r.columns
	if line.Marked != "" {
		if comment, err := r.isComment(line); comment || err != nil {
			return err
		}
	}
	if r.table.OptionalWeights && len(line.Cells) == 2 && c.width == 3 {
		line.Cells = []string{line.Cells[0], line.Cells[1], "1"}
		r.bare++
	} else if !r.table.Typed {
		if c.names != nil && slices.Equal(line.Cells, c.names) {
			r.headers++
			return nil
		}
		if err := line.CheckWidth(c.width, c.names, r.table.Delimiter); err != nil {
			return r.adviseOnWidth(line, err)
		}
	}
	ends, err := r.endsOf(line)
	if err != nil {
		return err
	}
	weight, err := r.weightOf(line)
	if err != nil {
		return err
	}
	if c.Absent != noColumn && line.Cell(c.Absent) != "" {
		if err := r.list.RecordAbsent(line.Cell(c.Absent)); err != nil {
			return r.failAt(line, c.Absent, err)
		}
	}
	if err := r.list.Add(ends[0], ends[1], weight); err != nil {
		return diag.AtRow(line.Number, "%w", err)
	}
	return nil
}

func (r *edgeReader) adviseOnWidth(line table.Row, err error) error {
	if r.columns.names != nil {
		return err
	}
	if len(r.list.From) < 2 {
		err = diag.Advised(err, "a title or a line of counts needs "+diag.UseSkipRows+", and METIS or a matrix "+diag.UseFormat)
	}
	if len(line.Cells) == 2 && r.columns.width == 3 {
		err = diag.Advised(err, "if a pair with no weight weighs 1, set "+diag.UseFormat+" to ncol")
	}
	return err
}

func (r *edgeReader) failAt(line table.Row, column int, err error) error {
	return diag.AtCell(line.Number, column, r.columns.names, err)
}

func (r *edgeReader) endsOf(line table.Row) (ends [2]int32, err error) {
	c := r.columns
	ids := [2]string{line.Cell(c.Source), line.Cell(c.Target)}
	if c.Source == c.Target {
		var ok bool
		if ids, ok = splitEnds(line.Cell(c.Source), line.Cell(c.interaction)); !ok {
			return ends, r.failAt(line, c.Source, fmt.Errorf("%s does not name two ends as %q does", diag.Quote(line.Cell(c.Source)), "a (interaction) b"))
		}
	}
	for i, column := range [2]int{c.Source, c.Target} {
		id := ids[i]
		if id == "" {
			return ends, r.failAt(line, column, errors.New("the node id is missing"))
		}
		if r.nullID == nil && scalar.IsNullWord(id) && line.Quoted>>column&1 == 0 {
			r.nullID = r.failAt(line, column, fmt.Errorf("the node id is missing (%s)", id))
		}
		if id = r.ids.respell(id); r.preamble.bipartite {
			id = [2]string{"left:", "right:"}[i] + id
		}
		if c.datasets == nil {
			ends[i] = r.list.Nodes.Named(r.table.Name(id))
			continue
		}
		column = c.datasets.columns[i]
		if ends[i], err = c.datasets.node(&r.list.Nodes, nodeValue(r.table, line, column), r.table.Name(id)); err != nil {
			return ends, r.failAt(line, column, err)
		}
	}
	return ends, nil
}

func (r *edgeReader) weightOf(line table.Row) (weight float64, err error) {
	c := r.columns
	weight = 1
	if c.Weight != noColumn {
		if cell := line.Cell(c.Weight); strings.HasPrefix(cell, "{") {
			weight, err = r.attributeWeight(cell)
		} else {
			weight, err = r.numbers.Read(cell)
		}
		if err != nil {
			return 0, r.failAt(line, c.Weight, err)
		}
	}
	if c.Sign != noColumn {
		if weight, err = r.signed(r.numbers, line.Cell(c.Sign), weight, c.Weight != noColumn); err != nil {
			return 0, r.failAt(line, c.Sign, err)
		}
	}
	return weight, nil
}

// signed gives the sign in a cell to the weight of the row that is added next.
func (s *stage) signed(numbers *scalar.NumberReader, cell string, weight float64, hasWeight bool) (float64, error) {
	sign, err := numbers.Sign(cell)
	if err != nil {
		return 0, err
	}
	return s.list.WithSign(len(s.list.Weights), sign, weight, hasWeight)
}

var pythonItem = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,'")}]*)`)
})

// attributeWeight reads the dictionary with which NetworkX ends a row, such as {'weight': 0.5, 'sign': -1}.
func (r *edgeReader) attributeWeight(cell string) (weight float64, err error) {
	if !strings.HasSuffix(cell, "}") {
		return 0, fmt.Errorf("%s is cut short", diag.Quote(cell))
	}
	var names, values []string
	for _, item := range pythonItem().FindAllStringSubmatch(cell, -1) {
		names, values = append(names, item[1]), append(values, scalar.Trim(item[2]))
	}
	weights, signs := weightCandidates(names, r.options), heading.Sign.Find(names)
	if len(weights)+len(signs) == 0 && slices.ContainsFunc(values, scalar.IsNumber) {
		return 0, fmt.Errorf("%s has no weight or sign; to give every pair +1, set %s to none", diag.Quote(cell), diag.UseWeight)
	}
	if weight = 1; len(weights) > 0 {
		if weight, err = r.numbers.Read(values[weights[0]]); heading.IsMeasure(names[weights[0]]) {
			r.list.Kind = arcs.Measures
		}
	}
	if err != nil || len(signs) == 0 {
		return weight, err
	}
	return r.signed(r.numbers, values[signs[0]], weight, len(weights) > 0)
}

// conclude makes the checks that need the whole table.
func (r *edgeReader) conclude() error {
	if d := r.columns.datasets; d != nil {
		d.conclude(r.columns, r.list, r.notes)
		if r.nullID != nil && r.ids.numeric {
			return r.nullID
		}
	}
	if texts := r.list.Nodes.Texts(); r.nullID != nil {
		if !slices.ContainsFunc(texts, func(id string) bool { return !scalar.IsMissing(id) && !scalar.IsNumber(id) }) {
			return diag.Advised(r.nullID, "if that is a node's name, put it in quotes")
		}
		if at := slices.IndexFunc(texts, scalar.IsNullWord); at >= 0 {
			r.notes.Add("Read %s as a node's name, though it may mean a missing id.", diag.Quote(texts[at]))
		}
	}
	if example := r.ids.example; example[0] != "" {
		r.notes.Add("Read ids that are whole numbers written as floats, such as %s, as the same node as %s.", diag.Quote(example[0]), example[1])
	}
	if r.commented > 0 {
		r.notes.Add("Skipped %s among the rows; %s changes that.", words.Count(r.commented, "comment line"), diag.UseComments)
	}
	if r.bare == len(r.list.From) && r.bare > 0 {
		r.list.Kind = arcs.Unweighted
		r.choice.Columns = strings.Replace(r.choice.Columns, "weight is column 3", "every pair weighs +1", 1)
	} else if r.bare > 0 && r.columns.Weight != noColumn {
		r.notes.Add("Gave the weight 1 to %s with none.", words.Count(r.bare, "row"))
	}
	if r.headers > 0 {
		r.notes.Add("Skipped %s that repeat the header.", words.Count(r.headers, "row"))
	}
	if r.preamble.bipartite {
		r.notes.Add("The file is bipartite, so the ids of its two columns start with left: and right:.")
	}
	if rows := len(r.list.From); rows < r.preamble.edges {
		r.notes.Add("The file declares %d edges and holds %d: it may be truncated.", r.preamble.edges, rows)
	}
	return nil
}
