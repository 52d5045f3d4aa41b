package connectors

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Adjust applies the options that concern an instance that is already read: Absent, and the node table.
func Adjust(ctx context.Context, result *Result, o Options) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Absent != nil {
		in, err := result.Instance.WithAbsent(*o.Absent)
		if err != nil {
			return nil, err
		}
		result = &Result{in, result.Summary}
		result.Summary.Absent, result.Summary.AbsentRule = in.Absent(), AbsentGiven
	}
	return joinNodeTable(ctx, result, o)
}

// joinNodeTable adds the table's new nodes, and takes its classes for the ground truth.
func joinNodeTable(ctx context.Context, result *Result, o Options) (*Result, error) {
	if o.NodeTable == "" {
		if o.TruthColumn != "" && o.TruthColumn != none && result.Summary.Format != formatGML && result.Summary.Format != formatGraphML {
			return nil, errors.New("a truth column needs a node table: --node-table (ccnb.NodeTable)")
		}
		return result, nil
	}
	b, err := newBuilder(ctx, "", o)
	if err != nil {
		return nil, err
	}
	b.summary = result.Summary
	b.summary.Notes = slices.Clone(b.summary.Notes)
	j := newJoin(b, result.Instance)
	t, err := j.open()
	if err == nil {
		err = j.read(t)
	}
	if err == nil {
		result, err = j.result()
	}
	return result, within(Redacted(o.NodeTable), err)
}

type join struct {
	*builder
	graph *signed.Instance
	// index numbers the graph's nodes, and then the added ones.
	index map[string]int
	added []string
	// classOf holds the class of each node that the table lists.
	classOf map[int]string
	// truthLabel is "" if the table has no column of classes.
	truthLabel string
}

func newJoin(b *builder, graph *signed.Instance) *join {
	j := &join{builder: b, graph: graph, index: map[string]int{}, classOf: map[int]string{}}
	for u, name := range graph.Names() {
		j.index[name] = u
	}
	return j
}

func (j *join) open() (*table, error) {
	c, err := j.builder.open(j.options.NodeTable, "")
	switch {
	case err != nil:
		return nil, err
	case c.parts != nil:
		return parquetTable(c.parts, j.options.Limits, (*parquetPart).names)
	case c.workbook != nil:
		t, _, err := j.chooseSheet(c.workbook, Options{}, func(t *table) bool { return !holdsGraph(t) })
		return t, err
	}
	text, err := j.decode(c.text)
	return j.split(text), err
}

func (j *join) split(text string) *table {
	t := textTable(text, Options{Comments: j.options.Comments})
	// In a single column of names, a blank is part of a name.
	if t.delimiter == blanks && len(t.plain) > 0 && len(t.plain[0].cells) == 1 && 2*filled(columnOf(t.plain, 1)) <= len(t.plain) {
		t = textTable(text, Options{Comments: j.options.Comments, Delimiter: "tab"})
	}
	return t
}

func (j *join) inGraph(t *table, cell string) bool {
	u, known := j.index[t.name(cell)]
	return known && u < j.graph.Nodes()
}

// layout finds the header: a row above the first of the graph's nodes that names a known or a chosen column.
func (j *join) layout(t *table) layout {
	if t.typed {
		return headedBy(t.plain[0])
	}
	width := usualWidth(t.plain)
	for i, r := range t.plain[:min(len(t.plain), titleRows)] {
		named := len((nodeWords+truthWords).find(r.cells)) > 0 || slices.ContainsFunc([]string{j.options.NodeColumn, j.options.TruthColumn}, func(choice string) bool {
			return !isNumber(choice) && slices.Contains(r.cells, choice) && choice != ""
		})
		switch {
		case j.inGraph(t, r.cell(0)) && len(nodeWords.find(r.cells)) == 0:
			return layout{top: r.number, first: r.number}
		case named && len(r.cells) >= width:
			return headedBy(r)
		case filled(r.cells) >= width:
			// Names of its own make a header only if they differ in kind from the cells below.
			below := t.plain[i+1:]
			if len(below) > 1 && !isNumber(r.cell(0)) && (mostly(columnOf(below, 0), isNumber) || width > 1 && !slices.Contains(columnOf(below, width-1), r.cell(width-1))) {
				j.summary.note("Read %s as the header of the node table.", quoteAll(r.cells))
				return headedBy(r)
			}
			return layout{top: r.number, first: r.number}
		}
	}
	return layout{}
}

// columns finds the ids, which are where the graph's names are, and the classes.
func (j *join) columns(t *table, c *columns) (id, class int, err error) {
	o, free := j.options, c.free("")
	id, class = noColumn, preferred(truthWords, c.names)
	if o.NodeColumn != "" {
		if id, err = findColumn(o.NodeColumn, c.names, c.width); err != nil {
			return id, class, err
		}
	} else {
		// pandas keeps the ids in the index as often as in a column.
		for _, column := range slices.Concat(nodeWords.find(c.names), free, positions(c.width)) {
			if column != class && slices.ContainsFunc(c.sample(column), func(cell string) bool { return j.inGraph(t, cell) }) {
				id = column
				break
			}
		}
		if id == noColumn {
			id = append(append(nodeWords.find(c.names), free...), 0)[0]
		}
	}
	free = slices.DeleteFunc(free, func(column int) bool { return column == id })
	switch {
	case o.TruthColumn == none:
		return id, noColumn, nil
	case o.TruthColumn != "":
		class, err = findColumn(o.TruthColumn, c.names, c.width)
		return id, class, err
	case class != noColumn && class != id:
		return id, class, nil
	}
	// A column with a different value for every node is no partition.
	free = slices.DeleteFunc(free, func(column int) bool { return len(c.sample(column)) > 3 && areDistinct(c.sample(column)) })
	if label := preferred(" label ", c.names); slices.Contains(free, label) {
		return id, label, nil
	}
	if len(free) > 1 {
		return id, class, fmt.Errorf("the ground truth is ambiguous: it may be any of the columns %s; choose one or none with %s", c.labels(free), useTruth)
	}
	return id, append(free, noColumn)[0], nil
}

func positions(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

func (j *join) read(t *table) error {
	if len(t.plain) == 0 {
		return errors.Join(t.broken, errors.New("the node table is empty"))
	}
	at := j.layout(t)
	body := t.below(at.first - 1)
	c := &columns{names: alignNames(at.names, body), source: noColumn, target: noColumn, weight: noColumn, sign: noColumn, absent: noColumn}
	c.sample = func(column int) []string { return columnOf(body, column) }
	if c.width = len(c.names); c.names == nil {
		c.width = len(slices.MaxFunc(t.plain, func(a, b row) int { return len(a.cells) - len(b.cells) }).cells)
	}
	id, class, err := j.columns(t, c)
	if err != nil {
		return err
	}
	if class != noColumn {
		j.truthLabel = c.label(class)
	}
	t.noteTitles(at.top, &j.summary)
	return t.each(at.first, func(r row) error {
		if r.marked != "" && !j.inGraph(t, r.cell(id)) {
			return nil
		}
		if err := r.checkWidth(c, t.delimiter); err != nil {
			return err
		}
		if r.cell(id) == "" {
			return atCell(r.number, id, c.names, errors.New("the node id is missing"))
		}
		value := ""
		if class != noColumn && (!isNullWord(r.cell(class)) || r.quoted>>class&1 == 1 && r.cell(class) != "NaN") {
			value = t.name(r.cell(class))
		}
		if err := j.list(t.name(r.cell(id)), value); err != nil {
			return atCell(r.number, id, c.names, err)
		}
		return nil
	})
}

func (j *join) list(name, class string) error {
	u, known := j.index[name]
	if !known {
		u = len(j.index)
		j.index[name], j.added = u, append(j.added, name)
	}
	if earlier, listed := j.classOf[u]; listed && earlier != class {
		return fmt.Errorf("node %s is in the class %s here and %s above", quote(name), quote(class), quote(earlier))
	}
	j.classOf[u] = class
	return checkNodeLimit(len(j.index), j.nodes.limit)
}

func (j *join) result() (*Result, error) {
	old := j.graph
	matched := len(j.classOf) - len(j.added)
	if len(j.classOf) == 0 {
		return nil, errors.New("the node table has no rows")
	}
	if matched == 0 && j.truthLabel != "" {
		return nil, fmt.Errorf("none of its ids, such as %s, is a node of the graph, such as %s; ids are text, so they must be spelt alike; choose their column with %s",
			quote(j.added[0]), quote(old.Names()[0]), useNode)
	}
	classOf := append(classesOf(old), make([]string, len(j.added))...)
	j.summary.note("The node table adds %s, and lacks %d of the graph's.", count(len(j.added), "isolated node"), old.Nodes()-matched)
	if j.truthLabel != "" {
		for u := range classOf {
			classOf[u] = j.classOf[u]
		}
		j.summary.note("The ground truth is its column %s, which leaves %s unlabelled.", j.truthLabel, count(len(classOf)-filled(classOf), "node"))
	}
	names, truth := slices.Concat(old.Names(), j.added), newTruth(classOf)
	if matched < old.Nodes() {
		noteLookalikes(&j.summary, "nodes", names)
	}
	if truth != nil {
		noteLookalikes(&j.summary, "classes", truth.Classes)
	}
	in, err := signed.New(names, slices.Clone(old.Pairs()), old.Absent())
	if err == nil {
		in, err = in.WithTitle(old.Title()).WithTruth(truth)
	}
	if err != nil {
		return nil, err
	}
	return &Result{in, j.summary}, nil
}
