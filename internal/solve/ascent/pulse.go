package ascent

import "time"

// pulse lets the caller of a long round know that it is still at work.
type pulse struct {
	listener func()
	last     time.Time
}

const pulseInterval = 200 * time.Millisecond

// OnPulse has Round call listener about five times a second, on Round's own goroutine. The listener may
// read Lower, and may end the round's context. Branches do not inherit it.
func (a *Ascent) OnPulse(listener func()) {
	a.pulse = pulse{listener, time.Now()}
}

// beat calls the listener if it is time to. Only worker 0, which is the caller's goroutine, does so.
func (p *pulse) beat(worker int) {
	if worker != 0 || p.listener == nil || time.Since(p.last) < pulseInterval {
		return
	}
	p.listener()
	p.last = time.Now()
}
