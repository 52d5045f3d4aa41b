package bound

// The origins of a clustering's lower bound, as JSON spells them.
const (
	FromMethod = "method"
	FromSolve  = "solve"
	FromProve  = "prove"
	FromStart  = "start"
)

// OriginInWords completes "the bound is from".
func OriginInWords(origin string) string {
	switch origin {
	case FromSolve:
		return "a solve of CC-LP"
	case FromProve:
		return "an earlier proof"
	case FromStart:
		return "the clustering that was polished"
	}
	return "the method itself"
}
