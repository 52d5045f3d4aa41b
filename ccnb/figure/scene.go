package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// scene is a figure with every choice made that the screen and print share.
type scene struct {
	*Figure
	theme   *theme
	columns int
	frames  []frame
	stops   []stop
	notes   []string
}

// frame is a panel with its ranges and looks settled.
type frame struct {
	Panel
	letter  string
	x, y    scale
	layers  []layer
	network *styledNetwork
	strip   []stripClass
	tags    []tag
	// slots counts the levels whose markers stand in the right margin.
	slots int
}

func (f *Figure) scene() (*scene, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	t, err := f.theme()
	if err != nil {
		return nil, err
	}
	s := &scene{Figure: f, theme: t, stops: f.stops()}
	s.columns = s.columnsFor(len(f.Panels))
	if perStop := len(s.stops[0].Panels); perStop > 1 {
		s.columns = s.columnsFor(perStop)
	}
	if f.Caption != "" {
		s.notes = []string{f.Caption}
	}
	looks, hidden := newStylist(t, f.Panels), 0
	for i, panel := range f.Panels {
		fr := frame{Panel: panel}
		if fr.Title = panel.heading(); len(f.Panels) > 1 {
			fr.letter = t.letter(i)
		}
		if panel.Note != "" && !slices.Contains(s.notes, panel.Note) {
			s.notes = append(s.notes, panel.Note)
		}
		switch {
		case panel.Matrix != nil:
			fr.strip = panel.Matrix.strip(t)
		case panel.Network != nil:
			fr.network = panel.Network.styled(t)
		default:
			hidden += fr.addSeries(looks)
		}
		s.frames = append(s.frames, fr)
	}
	for i := range s.frames {
		s.frames[i].fitAxes(s.peers(i), t)
	}
	oneSided := 0
	for i := range s.frames {
		s.frames[i].settleMarks()
		oneSided += s.frames[i].oneSidedBounds()
		s.frames[i].uncover()
		s.frames[i].addRules(looks)
	}
	if hidden > 0 {
		s.notes = append(s.notes, fmt.Sprintf("Points at or below 0 are left out of a logarithmic axis: %s here.", count(hidden)))
	}
	if oneSided > 0 {
		note := "A bar or a band that nears 0 on a logarithmic axis is drawn only upwards: %s here."
		s.notes = append(s.notes, fmt.Sprintf(note, count(oneSided)))
	}
	return s, nil
}

// columnsFor returns how many of some panels stand in a row.
func (s *scene) columnsFor(panels int) int {
	switch {
	case s.Columns > 0:
		return min(s.Columns, panels)
	case s.theme.Span == 1 && panels < 4:
		return 1
	case s.theme.Span == 1 || panels == 4:
		return 2
	}
	return min(panels, 3)
}

func (s *scene) rows() int { return (len(s.frames) + s.columns - 1) / s.columns }

func (fr frame) keys() (keys []key) {
	if fr.network != nil {
		keys = append(fr.network.nodeKeys(), fr.network.edgeKeys()...)
	}
	for _, class := range fr.strip {
		keys = append(keys, class.key)
	}
	for _, l := range fr.layers {
		keys = append(keys, key{label: l.Label, mark: l.Mark, look: l.look})
	}
	return slices.DeleteFunc(keys, func(k key) bool { return k.label == "" })
}

// legend returns the keys that some panels share, each once.
func (s *scene) legend(frames ...frame) (legend []key) {
	for _, fr := range frames {
		keys := fr.keys()
		if fr.network != nil && len(frames) > 1 && len(s.stops) > 1 {
			keys = fr.network.edgeKeys() // the groups are other ones in each frame
		}
		for _, k := range keys {
			if k.label != "" && !slices.ContainsFunc(legend, k.repeats) {
				legend = append(legend, k)
			}
		}
	}
	// Measurements come before the curves and rules that they are compared with.
	slices.SortStableFunc(legend, func(a, b key) int { return cmp.Compare(min(len(a.look.dashes), 1), min(len(b.look.dashes), 1)) })
	return legend
}

// hasUnrelatedPanels reports whether several panels of series have keys and share none, so that each gets a legend of its own.
func (s *scene) hasUnrelatedPanels() bool {
	keys, keyed := 0, 0
	for _, fr := range s.frames {
		if len(fr.layers) == 0 {
			return false
		}
		own := len(s.legend(fr))
		keys, keyed = keys+own, keyed+min(own, 1)
	}
	outside := s.theme.Legend == LegendAbove || s.theme.Legend == LegendBelow
	return outside && len(s.stops) == 1 && keyed > 1 && keys == len(s.legend(s.frames...))
}

// addSeries returns the number of points that a logarithmic axis hides.
func (fr *frame) addSeries(looks *stylist) (hidden int) {
	marks := map[Mark]float64{}
	for _, s := range fr.Series {
		marks[s.Mark]++
	}
	const groupWidth = 0.8
	bar, bin := 0.0, 0.0
	for i, s := range fr.Series {
		s.Mark, s.X, s.Y = cmp.Or(s.Mark, Lines), s.positions(), slices.Clone(s.Y)
		var boxes []box
		if s.Mark == Boxes {
			boxes = s.boxes() // of all the values, those too that the axis cannot show
		}
		for k, y := range s.Y {
			level := s.Mark == Levels
			if (level || fr.X.shows(s.X[k])) && fr.Y.shows(y) {
				continue
			}
			s.Y[k] = math.NaN()
			if (level || finite(s.X[k])) && finite(y) && s.Mark != Bins && s.Mark != Dashes {
				hidden++
			}
		}
		l := layer{Series: s, look: looks.look(s, i), boxes: boxes}
		switch s.Mark {
		case Bars, Boxes:
			l.width = groupWidth / marks[s.Mark]
			l.offset = float64((bar+0.5)*l.width) - groupWidth/2
			bar++
		case Bins:
			l.width = binWidth(s.X)
			l.overlaps = slices.ContainsFunc(fr.Series, func(other Series) bool { return other.Mark == Bins && !slices.Equal(other.X, s.X) })
			if !l.overlaps {
				l.offset, l.width = l.width*((bin+0.5)/marks[Bins]-0.5), l.width/marks[Bins]
				bin++
			}
		}
		fr.layers = append(fr.layers, l)
	}
	return hidden
}

func binWidth(centres []float64) float64 {
	width := math.Inf(1)
	for i := 1; i < len(centres); i++ {
		if gap := math.Abs(centres[i] - centres[i-1]); gap > 0 {
			width = min(width, gap)
		}
	}
	if !finite(width) {
		return 1
	}
	return width
}

// fitAxes settles ranges that hold the data of all the peers.
func (fr *frame) fitAxes(peers []*frame, t *theme) {
	var xs, ys []float64
	bars := false
	for _, peer := range peers {
		moreXs, moreYs, moreBars := peer.extents()
		xs, ys, bars = append(xs, moreXs...), append(ys, moreYs...), bars || moreBars
	}
	if slices.ContainsFunc(fr.layers, func(l layer) bool { return l.Labelled }) {
		xs, ys = fr.X.withRoomForLabels(xs), fr.Y.withRoomForLabels(ys)
	}
	fr.x, fr.y = fr.X.fit(xs, false).within(t.X), fr.Y.fit(ys, bars).within(t.Y)
	fr.y.whole = fr.y.whole && fr.y.Max-fr.y.Min > 3 // shares can happen to be 0 and 1
}

// extents returns the values that the axes must show, and whether any are those of bars.
func (fr *frame) extents() (xs, ys []float64, bars bool) {
	for _, l := range fr.layers {
		bars = bars || l.width > 0 && l.Mark != Boxes
		if l.Mark == Cumulative {
			ys = append(ys, 0, 1)
		}
		for k, y := range l.Y {
			if l.Mark == Bins {
				xs = append(xs, l.X[k]+l.offset-float64(l.width/2), l.X[k]+l.offset+float64(l.width/2))
			}
			if !finite(y) {
				continue
			}
			xs, ys = append(xs, l.X[k]), append(ys, y)
			if low, high, known := l.bounds(k); known {
				// A band that nears 0 would stretch a logarithmic axis without end.
				if ys = append(ys, high); !fr.Y.Log || low > y/10 {
					ys = append(ys, low)
				}
			}
		}
	}
	for _, a := range fr.Annotations {
		xs, ys = append(xs, a.X), append(ys, a.Y)
	}
	for _, rule := range fr.Rules {
		if rule.Vertical {
			xs = append(xs, rule.At)
		} else {
			ys = append(ys, rule.At)
		}
	}
	return xs, ys, bars
}

// settleMarks makes the choices that need the ranges of the axes.
func (fr *frame) settleMarks() {
	for i := range fr.layers {
		l := &fr.layers[i]
		if l.Mark.isStepped() {
			l.settleSteps(fr.x, fr.y)
		}
		for k, b := range l.boxes {
			l.boxes[k] = b.on(fr.y)
		}
	}
	fr.settleLevels()
	fr.settleTags()
}

// uncover keeps lines that coincide, and bands that overlap, from hiding each other.
func (fr *frame) uncover() {
	bands := 0
	for i := range fr.layers {
		l := &fr.layers[i]
		l.markerSize, bands = 1, bands+min(len(l.Low), 1)
		for _, later := range fr.layers[i+1:] {
			if l.coincides(later, fr.y) {
				l.markerSize = min(l.markerSize+0.33, 2)
			}
		}
	}
	for i := range fr.layers {
		fr.layers[i].bandOpacity = max(0.24-float64(0.025*float64(bands)), 0.11)
	}
}

// coincides reports whether another line has most of this one's points, as far as the eye can tell.
func (l layer) coincides(other layer, y scale) bool {
	if l.Mark != Lines || other.Mark != Lines || l.long() || len(l.X) != len(other.X) {
		return false
	}
	shared := 0
	for k := range l.X {
		if math.Abs(l.X[k]-other.X[k]) <= 0.02*math.Abs(l.X[k]) && math.Abs(y.share(l.Y[k])-y.share(other.Y[k])) < 0.012 {
			shared++
		}
	}
	return 3*shared >= 2*len(l.X)
}

func (fr *frame) addRules(looks *stylist) {
	for _, rule := range fr.Rules {
		s := Series{Label: rule.Label, Mark: Dashes, X: []float64{fr.x.Min, fr.x.Max}, Y: []float64{rule.At, rule.At}}
		if rule.Vertical {
			s.X, s.Y = s.Y, []float64{fr.y.Min, fr.y.Max}
		}
		if fr.X.shows(s.X[0]) && fr.Y.shows(s.Y[0]) {
			fr.layers = append(fr.layers, layer{Series: s, look: looks.look(s, 0)})
		}
	}
}
