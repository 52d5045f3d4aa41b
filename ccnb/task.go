package ccnb

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/cell/stop"
	"github.com/ccnb-go/corrclust/internal/cell/watch"
)

// Progress is the state of a long call.
type Progress struct {
	// Title names the work, and Detail says how it stands.
	Title, Detail string
	// Done of Total steps are finished. Total is 0 when it is not known.
	Done, Total int
	// Finished marks the last report of a call.
	Finished bool
	// Left estimates the time to the last step. It is 0 until there is a pace to go by.
	Left time.Duration
}

// task is one long call: it can be interrupted, and it reports progress.
type task struct {
	ctx    context.Context
	call   *stop.Call
	title  string
	mutex  sync.Mutex
	report func(Progress)
	pace   pace
	// shortages is memory's count of them when the task began.
	shortages int64
}

// begin starts a task that may have no answer if it is stopped early. The caller defers end.
func (s *settings) begin(title string) *task { return s.beginAs(stop.Batch, title) }

// beginReading starts a task that reads or checks what is there already.
func (s *settings) beginReading(title string) *task { return s.beginAs(stop.Reading, title) }

func (s *settings) beginAs(kind stop.Kind, title string) *task {
	call := stop.Under(s.ctx)
	if s.ctx == nil {
		call = stop.Begin(kind, title)
	}
	t := &task{ctx: call.Context, call: call, title: title, report: s.onProgress, shortages: memory.Shortages()}
	if t.report == nil {
		t.report = notebookProgress()
	}
	return t
}

// progress may be called often, and from several goroutines.
func (t *task) progress(done, total int, detail string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.report(Progress{Title: t.title, Detail: detail, Done: done, Total: total, Left: t.pace.left(time.Now(), done, total)})
}

func (t *task) end() {
	if t.ctx.Err() != nil {
		watch.Spoil(watch.Interrupted)
	}
	if memory.Shortages() > t.shortages {
		watch.Spoil("memory was short")
	}
	t.report(Progress{Title: t.title, Finished: true})
	t.call.End()
}

// memoize returns the cached result for key, or computes it. A result is stored
// only if compute says to keep it, which an interrupted one must not, and if memory did not hold it back.
func memoize[T any](s *settings, key cache.Key, compute func() (value T, keep bool, err error)) (T, error) {
	if !s.noCache {
		if value, found := cache.Get[T](key); found {
			return value, nil
		}
	}
	shortages := memory.Shortages()
	value, keep, err := compute()
	if err == nil && keep && !s.noCache && memory.Shortages() == shortages {
		store(key, value)
	}
	return value, err
}

// memoizeTask returns the cached result for key, or computes it in a task. In a declaration that stays stopped it returns the result so far.
func memoizeTask[T any](s *settings, key cache.Key, kind stop.Kind, title string, compute func(*task) (T, error)) (T, error) {
	return memoize(s, key, func() (T, bool, error) {
		t := s.beginAs(kind, title)
		defer t.end()
		value, err := stop.Keep(t.call, key, func() (T, error) { return compute(t) })
		return value, t.ctx.Err() == nil, err
	})
}

// store caches a value. A cache that cannot be written is no reason to fail a call.
func store[T any](key cache.Key, value T) {
	if err := cache.Put(key, value); err != nil {
		fmt.Fprintln(os.Stderr, "ccnb: the result was not cached:", err)
	}
}
