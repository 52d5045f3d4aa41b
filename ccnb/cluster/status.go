package cluster

// Status says why a method stopped.
type Status string

const (
	// Optimal means that the cost meets a lower bound.
	Optimal Status = "optimal"
	// Finished means that the method did all its work, and proved nothing.
	Finished Status = "finished"
	// TimeLimit means that the time ran out.
	TimeLimit Status = "time limit"
	// Interrupted means that the context ended.
	Interrupted Status = "interrupted"
)
