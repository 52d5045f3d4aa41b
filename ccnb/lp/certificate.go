package lp

// Certificate is a dual solution of CC-LP: paths with non-negative multipliers.
// A path v₀ … v_k stands for the inequality x(v₀, v_k) ≤ Σ x(v_i, v_i+1), which
// the triangle inequalities imply.
type Certificate struct {
	// Nodes holds the paths one after another, and Sizes the number of nodes on each.
	Nodes []int32 `json:"nodes"`
	Sizes []int32 `json:"sizes"`
	// Multipliers holds one value for each path.
	Multipliers []float64 `json:"multipliers"`
}

func newCertificate(paths, nodes int) *Certificate {
	return &Certificate{make([]int32, 0, nodes), make([]int32, 0, paths), make([]float64, 0, paths)}
}

func (c *Certificate) add(p *problem, inequality cut, multiplier float64) {
	if multiplier > 0 {
		c.Nodes = p.appendNodes(c.Nodes, inequality)
		c.Sizes = append(c.Sizes, int32(len(inequality)))
		c.Multipliers = append(c.Multipliers, multiplier)
	}
}
