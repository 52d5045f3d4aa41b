package connectors

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// mostCompared bounds the names that are checked. Among more, some look alike by chance.
const mostCompared = 1 << 17

// noteLookalikes gives an example of two names that were probably meant to be one.
func noteLookalikes(summary *Summary, kind string, names []string) {
	seen := map[string]string{}
	for _, name := range names[:min(len(names), mostCompared)] {
		form := looseForm(name)
		if other, found := seen[form]; found {
			summary.note("Names are text, so %s and %s are different %s.", quote(other), quote(name), kind)
			return
		}
		seen[form] = name
	}
}

// looseForm drops what typing and spreadsheets vary: case, the width of letters,
// kinds of blank, marks around a name, and the zeros around a whole number.
func looseForm(name string) string {
	form := strings.Trim(strings.ToLower(norm.NFKC.String(name)), "#%.' ")
	if form == "" {
		return name
	}
	if whole := strings.TrimSuffix(form, ".0"); strings.Trim(whole, "0123456789") == "" {
		return strings.TrimLeft(whole, "0")
	}
	return strings.Join(strings.Fields(form), " ")
}

// noteRespelt gives an example of an id that a program has turned into a float.
func noteRespelt(summary *Summary, names []string) {
	names = names[:min(len(names), mostCompared)]
	if at := slices.IndexFunc(names, func(name string) bool { return strings.Contains(strings.ToLower(name), "e+1") && isNumber(name) }); at >= 0 {
		summary.note("The id %s looks like a long number that a spreadsheet rounded, which may have merged nodes.", quote(names[at]))
	} else if at := slices.IndexFunc(names, func(name string) bool { return strings.HasSuffix(name, ".0") && isNumber(name) }); at >= 0 {
		summary.note("Names are text, so the node %s keeps its decimal point.", quote(names[at]))
	}
}
