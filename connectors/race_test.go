//go:build race

package connectors

const raceDetector = true
