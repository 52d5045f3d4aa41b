// Package quota refuses input that passes the user's limits or would not fit in memory, before it is allocated.
package quota

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/unpack"
)

// Limits has the fields and the meaning of connectors.Limits.
type Limits struct {
	Nodes, Depth             int
	Line, Download, Unpacked int64
}

// OrDefault returns the limits with every 0 replaced by its default.
func (l Limits) OrDefault() Limits {
	return Limits{
		Nodes: min(cmp.Or(l.Nodes, 50_000_000), math.MaxInt32), Depth: cmp.Or(l.Depth, 100),
		Line: cmp.Or(l.Line, 16<<20), Download: cmp.Or(l.Download, 4<<30), Unpacked: cmp.Or(l.Unpacked, 4<<30),
	}
}

// Unpack returns the limits on what is decompressed.
func (l Limits) Unpack() unpack.Limits { return unpack.Limits{Size: l.Unpacked, Line: l.Line} }

const (
	// CheckEvery is the number of nodes or rows between two checks of memory and of the context.
	CheckEvery = 1 << 20
	// BytesPerRow covers a row as it is collected, with room to grow, and its sorted copy.
	BytesPerRow = 48
	// ListedRow is the bytes of a row in a list, and as many again in its sorted copy.
	ListedRow    = 16
	bytesPerNode = 150
)

// CheckNodeCount refuses more nodes than the limit.
func (l Limits) CheckNodeCount(n int) error {
	if n > l.Nodes {
		return fmt.Errorf("it has more nodes than the limit of %d; raise it with --max-nodes (ccnb.ReadLimits)", l.Nodes)
	}
	return nil
}

// CheckNodes also asks whether the nodes fit in memory.
func (l Limits) CheckNodes(n int) error {
	return cmp.Or(l.CheckNodeCount(n), memory.Check(bytesPerNode*float64(n), fmt.Sprintf("a graph of %d nodes", n)))
}

// CheckDepth refuses what is nested too deeply on a line.
func (l Limits) CheckDepth(depth, line int) error {
	if depth > l.Depth {
		return diag.AtLine(line, "it is nested deeper than the limit of %d; raise it with --max-depth (ccnb.ReadLimits)", l.Depth)
	}
	return nil
}

// CheckRows asks whether a list of pairs fits in memory.
func CheckRows(rows float64) error {
	return memory.Check(BytesPerRow*rows, fmt.Sprintf("a list of %.0f pairs", rows))
}

// CheckMoreRows asks whether copies of a list of pairs fit beside all that is held.
func CheckMoreRows(rows float64, copies int) error {
	return memory.CheckMore(ListedRow*rows*float64(copies), fmt.Sprintf("a list of %.0f pairs", rows))
}

// CheckMoreNodes asks whether an index that holds n nodes has room to grow, and then to name them.
func (l Limits) CheckMoreNodes(n int) error {
	const bytesToCome = 80
	return cmp.Or(l.CheckNodeCount(n), memory.CheckMore(bytesToCome*float64(n), fmt.Sprintf("a graph of %d nodes or more", n)))
}

// CheckDense asks whether an n × n matrix and its pairs fit in memory.
func CheckDense(n int) error {
	return memory.Check((8+BytesPerRow/2)*float64(n)*float64(n), fmt.Sprintf("a dense matrix of %d nodes", n))
}
