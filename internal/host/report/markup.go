package report

import (
	"encoding/json"
	"regexp"
	"strings"

	"golang.org/x/net/html"

	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// dissected is the HTML of some outputs, taken apart so that what it says can be compared apart from how it is dressed.
type dissected struct {
	// text has the tags that give it emphasis, and no durations.
	text string
	// active holds the styles and scripts, and each tag that does more than set text. Of a figure's picture and
	// its chart's data it holds only that there is one, and any code among that data.
	active []string
}

// anyPicture stands for a picture among the active parts.
const anyPicture = "a picture"

var (
	emphasisTags = regexp.MustCompile(`^</?(b|i|em|strong|sub|sup)>$`)
	// textTags only set text, if they have no attribute but a table's own classes.
	textTags   = regexp.MustCompile(`^<(p|div|dl|dt|dd|tr|td|th)( class="(text|text long|ccnb-note|ccnb-title)")?>$`)
	pictureTag = regexp.MustCompile(`^<img class="ccnb-static" alt="[^"]*" src="data:` + embeddedSVG.String() + `">$`)
	// chartCall begins the arguments of a chart's script: its id, and then its data as JSON.
	chartCall = regexp.MustCompile(`\("[0-9a-f]{1,16}",`)
	// chartCode marks a string in that data which the script would run, or set as more than text.
	chartCode  = regexp.MustCompile(`__f__|<`)
	scriptTags = regexp.MustCompile(`</?su[bp]>`)
)

func markupOf(outputs []*notebook.Output) (m dissected) {
	var text strings.Builder
	for _, output := range outputs {
		if hasPicture(output) {
			m.active = append(m.active, anyPicture)
		}
		tokens := html.NewTokenizer(strings.NewReader(string(viewOutput(output, prose{}).HTML)))
		previous := ""
		for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
			raw := string(tokens.Raw())
			switch {
			case kind == html.TextToken && strings.HasPrefix(previous, "<script"):
				m.active = append(m.active, codeOfScript(raw)...)
			case kind == html.TextToken && strings.HasPrefix(previous, "<style"):
				m.active = append(m.active, raw)
			case kind == html.TextToken || emphasisTags.MatchString(raw):
				text.WriteString(raw)
			case pictureTag.MatchString(raw):
				m.active = append(m.active, anyPicture)
			case kind != html.EndTagToken && !textTags.MatchString(raw):
				m.active = append(m.active, chartID.ReplaceAllString(raw, "$1"))
			}
			previous = raw
		}
	}
	m.text = withoutDurations(text.String())
	return m
}

// codeOfScript returns a script less its chart's data, and any code among that data.
func codeOfScript(script string) (code []string) {
	call := chartCall.FindStringIndex(script)
	if call == nil {
		return []string{script}
	}
	data := json.NewDecoder(strings.NewReader(script[call[1]:]))
	for depth := 0; ; {
		token, err := data.Token()
		if err != nil {
			return []string{script}
		}
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
		if text, ok := token.(string); ok && chartCode.MatchString(scriptTags.ReplaceAllString(text, "")) {
			code = append(code, text)
		}
		if depth == 0 {
			return append(code, script[:call[0]]+script[call[1]+int(data.InputOffset()):])
		}
	}
}
