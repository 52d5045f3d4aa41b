package lp

// Status says why a solve ended. The bounds are valid under every status.
type Status string

// The statuses.
const (
	Optimal     Status = "optimal"     // the gap is at most OptimalGap
	GapReached  Status = "gap-reached" // the gap is larger, but as small as was asked
	TimeLimit   Status = "time-limit"
	RoundLimit  Status = "round-limit"
	Interrupted Status = "interrupted"
	Stalled     Status = "stalled" // the gap stopped shrinking before it was as small as was asked
)

// Solution is an interval that holds the optimum LP* of CC-LP, with its evidence.
type Solution struct {
	// Lower ≤ LP* ≤ Upper. Lower also bounds the cost of every clustering.
	Lower, Upper float64
	Status       Status
	// Engine is the engine that ran last: HiGHS or FirstOrder.
	Engine Engine
	// X is a feasible point that costs at most Upper.
	X *Metric
	// Certificate proves Lower; see Verify.
	Certificate *Certificate
	// Rounds counts the rounds of separation, and Cuts the inequalities that they added.
	Rounds, Cuts int
	// Tight counts the cuts of the last model that hold with equality at its
	// solution, and Binding those with a non-zero dual value. Both are 0 unless HiGHS ran.
	Tight, Binding int
	Seconds        float64
	History        []Round
	// Notes says what a reader should know about the run, such as that HiGHS was missing.
	Notes []string
}

// Gap returns (Upper − Lower)/Upper, or 0 when both are 0.
func (s *Solution) Gap() float64 { return relativeGap(s.Lower, s.Upper) }

// Round is the state of a solve after one round.
type Round struct {
	Round  int // from 1
	Engine Engine
	// Lower and Upper are the best bounds so far.
	Lower, Upper float64
	// Added counts the cuts that this round added, and Active those in the model.
	Added, Active int
	Seconds       float64 // since the solve began
}

// Gap returns (Upper − Lower)/Upper, or 0 when both are 0.
func (r Round) Gap() float64 { return relativeGap(r.Lower, r.Upper) }

func relativeGap(lower, upper float64) float64 {
	if upper <= lower {
		return 0
	}
	return (upper - lower) / upper
}
