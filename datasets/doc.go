// Package datasets holds the instances of the paper: seeded generators for the
// synthetic families, a small shipped draw of each, and a catalogue of the real
// data sets, which it downloads, verifies and keeps in the user's cache.
package datasets
