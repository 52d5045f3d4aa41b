package figure

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
)

// methodLabels holds the labels of ccnb's own methods, in the order of their colours.
var methodLabels = [len(palette) + len(moreColors)]string{
	"Sparse-LP-Pivot", "KwikCluster", "Full LP-PIVOT", "PIVOT", "uniform random", "Sparse, intersection", "adaptive sampling",
	"Sparse, witnesses kept", "Sparse, fallback", "search", "all singletons", "one cluster", "short search", "exact", "QECC",
}

// methodMarkers replaces the marker of a slot, where a method that is drawn beside it has the same one.
var methodMarkers = map[string]string{"QECC": "square"}

// stylist gives series that share a label the same look in every panel. A look
// is a slot of the theme's colours and markers, unless Style.Series says otherwise.
type stylist struct {
	*theme
	slots map[string]int
	// Histograms count their colours apart, since their keys look different, and dashed curves their patterns.
	binned, dashed []string
}

// identity tells unlabelled series apart by their place in the panel.
func identity(label string, index int) string { return cmp.Or(label, fmt.Sprint("\x00", index)) }

// newStylist hands out the slots: to the labels that the style lists, then to
// methods, whose slots follow from their names, then to the rest in their order.
func newStylist(t *theme, panels []Panel) *stylist {
	st := &stylist{theme: t, slots: map[string]int{}}
	for _, l := range t.Series {
		if st.listed(l.Label).Color == "" {
			st.slot(l.Label)
		}
	}
	listed := len(st.slots)
	var labels, methods []string
	for _, panel := range panels {
		for i, s := range panel.Series {
			if s.Mark == Dashes || s.Mark == Bins || s.Like != "" || st.listed(s.Label).Color != "" {
				continue
			}
			if labels = append(labels, identity(s.Label, i)); s.Method || slices.Contains(methodLabels[:], s.Label) {
				methods = append(methods, s.Label)
			}
		}
	}
	for _, label := range slices.Sorted(slices.Values(methods)) {
		if _, placed := st.slots[label]; !placed {
			st.slots[label] = st.methodSlot(label, listed)
		}
	}
	for _, label := range labels {
		st.slot(label)
	}
	return st
}

func nameHash(label string) int { return int(crc32.ChecksumIEEE([]byte(label)) >> 1) }

// methodSlot returns a method's slot, counted from first. A user's method gets
// one of ownMethodColors by its name, or the next if another in the figure has that.
func (st *stylist) methodSlot(label string, first int) int {
	if i := slices.Index(methodLabels[:], label); i >= 0 {
		return first + i
	}
	first += len(methodLabels)
	for step := range ownMethodColors {
		if slot := first + (nameHash(label)+step)%len(ownMethodColors); !st.taken(slot) {
			return slot
		}
	}
	return st.freeSlot(first)
}

func (st *stylist) taken(slot int) bool {
	return slices.Contains(slices.Collect(maps.Values(st.slots)), slot)
}

func (st *stylist) freeSlot(from int) int {
	for _, slot := range slices.Sorted(maps.Values(st.slots)) {
		if slot == from {
			from++
		}
	}
	return from
}

// slot returns a label's slot, and gives a new label the first that is free.
func (st *stylist) slot(label string) int {
	if _, placed := st.slots[label]; !placed {
		st.slots[label] = st.freeSlot(0)
	}
	return st.slots[label]
}

// listed merges what the style says of a label. Later entries win.
func (t *theme) listed(label string) (merged Look) {
	for _, l := range t.Series {
		if l.Label == label {
			merged = Look{label, cmp.Or(l.Color, merged.Color), cmp.Or(l.Marker, merged.Marker)}
		}
	}
	return merged
}

// restyled returns a look with the colour and the marker that the style lists for a label.
func (t *theme) restyled(l look, label string) look {
	listed := t.listed(label)
	listed.Marker = cmp.Or(listed.Marker, methodMarkers[label])
	if c, err := parseColor(listed.Color); err == nil {
		l.color = c
	}
	if i := slices.Index(markerNames[:], listed.Marker); i >= 0 {
		l.marker = markers[i]
	}
	return l
}

func (st *stylist) solid(label string) look {
	if st.listed(label).Color != "" {
		return st.restyled(st.nthLook(nameHash(label)), label)
	}
	return st.restyled(st.nthLook(st.slot(label)), label)
}

// rank returns a name's place in the list, to which it adds a new name.
func rank(names *[]string, name string) int {
	if !slices.Contains(*names, name) {
		*names = append(*names, name)
	}
	return slices.Index(*names, name)
}

func (st *stylist) look(s Series, index int) (l look) {
	switch label := identity(s.Label, index); {
	case s.Mark == Dashes:
		// Curves that differ in colour need not differ in pattern.
		name := s.Label
		if s.Like != "" && !slices.Contains(st.dashed, s.Label) {
			name = ""
		}
		l = st.restyled(look{color: theoryColor, dashes: dashPatterns[rank(&st.dashed, name)%len(dashPatterns)]}, label)
	case s.Mark == Bins && s.Like == "" && st.listed(label).Label == "":
		l = st.nthLook(rank(&st.binned, label))
	default:
		l = st.solid(label)
	}
	if s.Like != "" {
		l.color = st.solid(s.Like).color
	}
	return l
}
