package signed

// Metric gives a distance x in [0, 1] for every pair of nodes: a point of
// CC-LP. It is read by rows, so that a large one need not be stored.
// Implementations are safe for concurrent use.
type Metric interface {
	// Nodes returns the number of nodes.
	Nodes() int
	// Row sets row[v] to the distance from u to v, for every node v.
	Row(u int, row []float64)
}
