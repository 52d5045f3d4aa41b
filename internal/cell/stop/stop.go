// Package stop carries the stop button to the long calls of a cell.
//
// GoNB sends one interrupt, and kills the cell five seconds later. So a stop also ends the later calls of that cell.
// And GoNB runs every declaration again in every cell, so a declaration that was stopped stays stopped (hold.go).
// In any program that is no cell, an interrupt ends only the calls that are running.
package stop

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"sync"
	"time"
)

// Kind says what becomes of a call that begins after a stop, or in a declaration that is stopped.
type Kind int

const (
	// Anytime work has an answer whenever it is stopped, so it ends at once.
	Anytime Kind = iota
	// Batch work may have none. It gets a moment, in which it finishes if it is small or cached.
	Batch
	// Reading gets that moment too. It never stays stopped, since no later cell could use its declaration.
	Reading
	// Asking spends nothing more once it is Stopped, and so may take its time in later cells.
	Asking
)

const (
	// afterStop is the time that the later calls of a stopped cell share. The rest of GoNB's five seconds is for showing results.
	afterStop = 3 * time.Second
	// whileHeld is the time of the first Batch that stays stopped in a later cell. Each that uses it up halves it.
	whileHeld = time.Second
)

// cell is the state of this program, if it is a cell.
var cell = struct {
	sync.Mutex
	running   []*Call // in the order in which they began
	pressedAt time.Time
	heldTime  time.Duration
	cutShort  map[string]bool // the digests of the declarations in which a call was cut short
	told      map[string]bool
}{heldTime: whileHeld, cutShort: map[string]bool{}, told: map[string]bool{}}

// Call is one long call.
type Call struct {
	// Context ends when the call must.
	Context context.Context
	// Stopped says that the call began after a stop, or in a declaration that is stopped.
	Stopped bool

	kind    Kind
	title   string
	cancel  context.CancelFunc
	release func()
	grace   *time.Timer
	cut     bool
	within  *declaration // known once it is cut; nil in the cell's body
}

// Under returns a call that the caller's context ends, and no interrupt.
func Under(ctx context.Context) *Call { return &Call{Context: ctx} }

// Begin starts a call that an interrupt ends. The title tells it from the other calls of a declaration. The caller defers End.
func Begin(kind Kind, title string) *Call {
	c := &Call{kind: kind, title: title}
	if !InCell() {
		c.Context, c.release = signal.NotifyContext(context.Background(), os.Interrupt)
		return c
	}
	c.Context, c.cancel = context.WithCancel(context.Background())
	cell.Lock()
	defer cell.Unlock()
	c.release = listen()
	cell.running = append(cell.running, c)
	pressed := !cell.pressedAt.IsZero()
	c.Stopped = pressed || kind != Reading && isHeld(title)
	switch {
	case c.Stopped && kind == Anytime:
		cutRunning()
	case pressed:
		c.allow(time.Until(cell.pressedAt.Add(afterStop)) / 2)
	case c.Stopped && kind == Batch:
		c.allow(cell.heldTime)
	}
	return c
}

// listen catches interrupts until release is called. Between calls an interrupt ends the cell, as it ends any other.
func listen() (release func()) {
	signals, done := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt)
	go func() {
		defer close(done)
		if _, arrived := <-signals; arrived {
			press()
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
		<-done
	}
}

func press() {
	cell.Lock()
	defer cell.Unlock()
	if !cell.pressedAt.IsZero() {
		return
	}
	cell.pressedAt = time.Now()
	// A kernel that Jupyter interrupts by a signal passes on a second one, which must not end the cell.
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	cutRunning()
}

// allow cuts the call short after a time. It is no deadline of the context, which a solver would take for its time limit.
func (c *Call) allow(grace time.Duration) {
	if grace < time.Millisecond {
		cutRunning()
		return
	}
	c.grace = time.AfterFunc(grace, func() {
		cell.Lock()
		defer cell.Unlock()
		if slices.Contains(cell.running, c) {
			cell.heldTime /= 2
			cutRunning()
		}
	})
}

// cutRunning ends all calls, the outer ones first. Otherwise a study could store, as a finished run, what a stopped call within it gave.
func cutRunning() {
	for _, c := range cell.running {
		c.markCut() // before the work ends, since GoNB kills a cell that is slow to stop
		c.cancel()
	}
}

func (c *Call) markCut() {
	if c.cut {
		return
	}
	c.cut, c.within = true, runningDeclaration()
	if c.within == nil {
		return
	}
	cell.cutShort[c.within.digest] = true
	if c.kind != Reading {
		c.within.hold(c.title)
	}
}

// Hold treats the call as one that the stop button ended, for work that has another way to be stopped.
func (c *Call) Hold() {
	if c.cancel == nil {
		return
	}
	cell.Lock()
	defer cell.Unlock()
	c.markCut()
}

// End finishes the call. If that was cut short, it tells the user what will happen in later cells.
func (c *Call) End() {
	if c.release != nil {
		c.release()
	}
	if c.cancel == nil {
		return
	}
	cell.Lock()
	defer cell.Unlock()
	cell.running = slices.DeleteFunc(cell.running, func(other *Call) bool { return other == c })
	if c.cancel(); c.grace != nil {
		c.grace.Stop()
	}
	switch {
	case c.within != nil && c.kind == Reading:
		tell(fmt.Sprintf("%s was stopped, and starts again in every later cell.%s", c.within, c.within.howToDrop()))
	case c.within != nil:
		const format = "%s was stopped before it had finished, and stays so in later cells. " +
			"To go on, run a cell with `%%%% %s` in place of `%%%%`.%s"
		tell(fmt.Sprintf(format, c.within, continueArgument, c.within.howToDrop()))
	case c.cut && c.Stopped:
		tell("the stop button also cut short the later calls of this cell")
	}
}

// tell prints each note once, since a loop may make many calls.
func tell(note string) {
	if !cell.told[note] {
		cell.told[note] = true
		fmt.Fprintln(os.Stderr, "ccnb: note:", note)
	}
}
