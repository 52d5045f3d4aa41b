package report

import (
	"regexp"
	"slices"
)

// release is how an earlier ccnb dressed its results. A report may wear any of this, whatever it says of its version,
// since none of it can change what a page says. The first release, whose reports have format 1, is not among them.
type release struct {
	// commit names the folder in released/ that holds its templates.
	commit string
	// source is the digest of its code, as a manifest has it.
	source string
	// tags are those of its tables and figures that do more than set text.
	tags []string
	// code holds the SHA-256 of each of their style sheets, of each script less its chart's data, and of the functions among that data.
	code []string
}

var releases = []release{{
	commit: "c63d2c4",
	source: "098dd94f9eb4",
	tags: []string{
		`<div class="ccnb-table tex2jax_ignore mathjax_ignore">`, `<div class="ccnb-rows">`, `<table>`, `<thead>`, `<tbody>`,
		`<div class="ccnb-figure tex2jax_ignore mathjax_ignore" data-ccnb-id=>`, `<p class="tex2jax_ignore mathjax_ignore">`, `<style>`, `<script>`,
	},
	code: []string{
		"a1fe819c45163b899491658b902f2a3ced8a0f80630a98f73f45bac29e87f12c", // table.css
		"4cbeb3f8ddc99e4034a5dee815bd0787ada8e8d23305b6da2b3058506899c450", // figure.css
		"0eeff19f791a20d4de0908c6291726e66c21d4a4bc18a7070b929c0b6224ee71", // chart.js
		"efb8b73a9f1f3a2903bd57cf6fb512bc6d7aa5ab8b4ba0ff2430ee6d5d399b83", // with slider.js
		"af8bef3db3111482630233dfe97c28ef12aea8c39d95f2e848369a0d5370b94f", // with search.js
		"5442d84485acb5390b36197d620703daa2dec7f198d80e9567ea20ab8c21aa5c", // with both
		"fbf01eae2373c206d7f06db8a54dca6b009593e8cd1a371556d489f6b503cdbf", // drawBand
		"12fd0dfdc1bc1a33efa1fda2bc3448e6a235a6a807b75a7f99b9bd6d2d6605ec", // drawErrorBar
		"df78fca75031b9cefa0847ae37a56a39564196f968a695cdce33dd9a3ec627cb", // drawStretch
		"c0a8eca10e7b6d6739a0638ac662c27b6de2363400b3252538fae4cc44717549", // drawOutline
	},
}}

// templateFolders lists today's, and then each release's.
func templateFolders() []string {
	folders := []string{todaysTemplates}
	for _, r := range releases {
		folders = append(folders, "released/"+r.commit)
	}
	return folders
}

func isReleasedSource(source string) bool {
	return slices.ContainsFunc(releases, func(r release) bool { return r.source == source })
}

// isReleasedMarkup reports whether a tag, a style sheet or a script is one that a release wrote.
func isReleasedMarkup(part string) bool {
	sum := hash([]byte(part))
	return slices.ContainsFunc(releases, func(r release) bool { return slices.Contains(r.tags, part) || slices.Contains(r.code, sum) })
}

// rewordings put the texts of earlier releases into today's words. They are the only way in which other words are
// no difference, so each pair must mean the same. A line that is gone becomes empty. scripts/reworded lists what may be missing.
var rewordings = []struct {
	old *regexp.Regexp
	now string
}{
	{regexp.MustCompile(`Save the table to get them all\.`), "Filter or Sort the table to see others, or Save it to get them all."},
	{regexp.MustCompile(`: Q = ([^ ]+), (cost [^ ]+?)(, |$)`), ": $2, Q $1$3"},
}

func reworded(text string) string {
	for _, r := range rewordings {
		text = r.old.ReplaceAllString(text, r.now)
	}
	return text
}

// firstLayoutWords are all that the pages of format 1 say by themselves.
var firstLayoutWords = []string{
	"Report · ccnb", "ccnb report", "notebooks", "notebook", "run in the", "profile", "Each figure offers its data and its PDF", "UTC",
	"figures", "figure", "tables", "table", "s", "ipynb", "Incomplete: a data set is missing",
	"Data", "Source Fingerprint Citation", "Check this report",
	"The manifest lists the seeds, the parameters, the data and a hash of each table",
	"In this folder, ccnb verify . runs the notebooks again and says which numbers differ",
	"Notebooks are code, so verify only a report that you trust",
	"Depends on the clock, so not verified", "Data (CSV)", "Figure (PDF)",
	"The executed notebook · The manifest", "Data, seeds and parameters",
}
