package ccnb

import "github.com/ccnb-go/corrclust/internal/cache"

func boundKey(in *Instance) cache.Key { return cache.NewKey("bound", solverVersion, in.Digest()) }

// rememberBound keeps the best lower bound of any solve, for Cluster's guarantee.
func rememberBound(s *settings, in *Instance, lower float64) {
	if s.noCache {
		return
	}
	key := boundKey(in)
	if known, found := cache.Get[float64](key); !found || lower > known {
		_ = cache.Put(key, lower) // Solve has already told of a cache that cannot be written
	}
}

func cachedBound(in *Instance) (lower float64, found bool) { return cache.Get[float64](boundKey(in)) }
