package ccnb

import (
	"cmp"
	"sync"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// knownBound is a lower bound on the optimum, if Known.
type knownBound struct {
	Known bool
	Lower float64
	// Clock says that the call behind it may have been cut short.
	Clock bool
	// origin is as in Clustering.BoundFrom. The cache does not hold it, since the key says it.
	origin string
}

func boundOfSolve(s *Solution) knownBound {
	return knownBound{Known: true, Lower: s.Lower, Clock: s.cutShort(), origin: bound.FromSolve}
}

// boundOfStart is the bound that a polished clustering inherits.
func boundOfStart(start *Clustering) knownBound {
	origin := start.BoundFrom
	if origin == "" || origin == bound.FromMethod {
		origin = bound.FromStart
	}
	return knownBound{Known: start.Bounded, Lower: start.Lower, Clock: start.cutShort(), origin: origin}
}

// better prefers the higher bound, and among equals one that any run would find again.
func (b knownBound) better(other knownBound) knownBound {
	if !b.Known || other.Known && (other.Lower > b.Lower || other.Lower == b.Lower && !other.Clock) {
		return other
	}
	return b
}

// boundSource is a kind of call that gives bounds, and the version of its results.
type boundSource struct{ name, version, origin string }

var (
	fromSolve = boundSource{"bound", solverVersion, bound.FromSolve}
	fromProve = boundSource{"proven", proverVersion, bound.FromProve}
)

func (source boundSource) key(digest string) cache.Key {
	return cache.NewKey(source.name, source.version, digest)
}

// foundHere holds the best bounds that calls have given in this process.
var foundHere = struct {
	sync.Mutex
	bounds map[cache.Key]knownBound
}{bounds: map[cache.Key]knownBound{}}

// rememberBound keeps the best lower bound from a source, for the guarantee of later clusterings.
func rememberBound(s *settings, source boundSource, digest string, found knownBound) {
	key := source.key(digest)
	foundHere.Lock()
	foundHere.bounds[key] = foundHere.bounds[key].better(found)
	foundHere.Unlock()
	if s.noCache {
		return
	}
	if stored, _ := cache.Get[knownBound](key); stored.better(found) != stored {
		_ = cache.Put(key, found) // the call has already told of a cache that cannot be written
	}
}

// recallBound returns the best bound at hand. A report leaves out the cache's,
// so that it shows the same on every machine.
func recallBound(s *settings, digest string, sources ...boundSource) (best knownBound) {
	for _, source := range sources {
		foundHere.Lock()
		found := foundHere.bounds[source.key(digest)]
		foundHere.Unlock()
		if !s.noCache && !provenance.Active() {
			stored, _ := cache.Get[knownBound](source.key(digest))
			found = found.better(stored)
		}
		if found.Known {
			found.origin = source.origin
			best = best.better(found)
		}
	}
	return best
}

// tighten gives a result the bounds at hand, and returns the origin of the one that it then has, or "" if it has none.
// A method keeps the credit for a bound that it reached too, so that this does not depend on what ran before.
func (job *clusterJob) tighten(result *cluster.Result) (origin string) {
	// A method of the user's is told the bound at hand, and may only be handing it back.
	handedBack := job.plan.own && result.Lower <= job.bound.Lower && job.bound.Known
	if (result.Lower > 0 || result.Status == cluster.Optimal) && !handedBack {
		origin = bound.FromMethod
	}
	raise := func(by knownBound) {
		lower, status := result.Lower, result.Status
		result.Tighten(job.in.Instance, by.Lower)
		raised := status != cluster.Optimal && (result.Lower > lower || result.Status == cluster.Optimal)
		if by.Known && (raised || origin == "") {
			origin = cmp.Or(by.origin, bound.FromMethod)
		}
	}
	if job.ruledBound.Lower > result.Lower {
		raise(job.ruledBound)
		result.UnderRules = result.Lower > 0
	}
	raise(job.bound)
	if origin == "" && result.Status == cluster.Optimal { // no clustering costs less than 0
		return bound.FromMethod
	}
	return origin
}
