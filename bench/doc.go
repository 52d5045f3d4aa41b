// Package bench measures the command line's solver against its baselines.
// scripts/bench runs it, and docs/benchmarks.md reports the results.
package bench
