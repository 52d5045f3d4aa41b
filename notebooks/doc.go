// Package notebooks holds the GoNB notebooks that make up the default report, and
// the tests that keep them in step with the API.
//
// "go run ./scripts/refresh" runs them and stores their static figures.
package notebooks
