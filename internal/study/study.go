// Package study holds what a study adds to an experiment: its set-up, and the runs that it keeps on disk and in a report.
package study

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/cache"
)

// Name stands for a study where an experiment's name would.
const Name = "study"

// Setup is what a study takes beside the parameters of an experiment.
type Setup struct {
	Programs []Program
	Grid     []Axis
	// TimeLimit is that of each run. With 0 no method is told of one, and a run is ended after DefaultLimit.
	TimeLimit time.Duration
	// OwnCode holds, for each method of the user's, a digest of all that decides what it does. It is empty where that is not known.
	OwnCode []string
	// Algorithms is the version of the built-in methods.
	Algorithms string
	// UsualBudget gives the pairs for a method that takes a budget, where the study sets none.
	UsualBudget func(nodes int) int
	Store       Store
	// Warnings are those of the readers of the instances.
	Warnings []string
}

// DefaultLimit keeps a study that was given no time limit from hanging.
const DefaultLimit = 10 * time.Minute

// Program is an outside program, as a shell command.
type Program struct{ Name, Command string }

// Axis is the values that one parameter of a method takes.
type Axis struct {
	Method, Parameter string
	Values            []string
}

// Status says how a run ended.
type Status string

// The statuses.
const (
	OK        Status = "ok"
	Timeout   Status = "timeout"
	Failed    Status = "error"
	BadOutput Status = "bad-output"
)

// Run is what a method gave on an instance with a seed. It holds no cost, since that is always computed from the labels.
type Run struct {
	Status  Status  `json:"status"`
	Cause   string  `json:"cause,omitempty"`
	Labels  []int   `json:"labels,omitempty"`
	Seconds float64 `json:"seconds"`
	// Clock says that the labels depend on the time or the memory that the method had.
	Clock bool `json:"clock,omitempty"`
	// Lower is the result of the one run on each instance that proves a bound.
	Lower float64 `json:"lower,omitempty"`
	// Files holds the digests of what a program's command names.
	Files map[string]string `json:"files,omitempty"`
}

// TimedOut returns the run that was ended at a time limit.
func TimedOut(limit time.Duration) Run {
	return Run{Status: Timeout, Cause: fmt.Sprintf("no result within %v", limit), Seconds: limit.Seconds()}
}

// Store keeps each run in a file of its own, named by all that the run depends on. So any
// number of processes can share it, and a run is found again whatever else a study holds.
type Store struct {
	// Dir is its folder. The default is ccnb's cache.
	Dir string
	// Off keeps nothing, and Retry forgets the runs that failed.
	Off, Retry bool
}

// storeVersion is that of Run's encoding and of the keys.
const storeVersion = "1"

func (s Store) key(parts []string) cache.Key {
	return cache.NewKey("runs", append([]string{storeVersion}, parts...)...).In(s.Dir)
}

// Get returns a kept run.
func (s Store) Get(key []string) (run Run, found bool) {
	if s.Off {
		return run, false
	}
	encoded, found := cache.Get[[]byte](s.key(key))
	return run, found && json.Unmarshal(encoded, &run) == nil && (run.Status == OK || !s.Retry)
}

// Put keeps a run.
func (s Store) Put(key []string, run Run) error {
	if s.Off {
		return nil
	}
	encoded, err := json.Marshal(run)
	if err != nil {
		return err
	}
	return cache.Put(s.key(key), encoded)
}

type valuesKey struct{}

// WithValues returns the context of a run at a point of the grid.
func WithValues(ctx context.Context, values map[string]string) context.Context {
	return context.WithValue(ctx, valuesKey{}, values)
}

// Values returns what WithValues was given, or nil.
func Values(ctx context.Context) map[string]string {
	values, _ := ctx.Value(valuesKey{}).(map[string]string)
	return values
}
