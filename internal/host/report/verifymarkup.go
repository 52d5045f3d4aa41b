package report

import (
	"regexp"
	"slices"

	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

const pictureRounded = ": its picture is packed or rounded in another way"

// checkMarkup compares all that displays hold besides their text: pictures, styles and scripts. Content is the
// comparison of their text and data. It reports whether they are the same, so that their PDFs must be too.
func (v *verifier) checkMarkup(what string, stored, fresh []*notebook.Output, content comparison) (same bool) {
	if len(content.differences) > 0 {
		return false // what is drawn from it differs too
	}
	switch compareOutputs(stored, fresh) {
	case alike:
		if len(content.rounded) == 0 {
			v.allowRounding(what + pictureRounded)
		}
		return true
	case identical:
		return true
	}
	pictured := slices.ContainsFunc(fresh, hasPicture)
	switch excuse := v.excuseForPicture(content); {
	case pictured && excuse != "":
		v.skip(picture, "%s: its picture, chart and PDF, %s; its data was compared", what, excuse)
		v.checkForeignMarkup(what, stored, fresh)
	case v.firstRelease:
		v.skipFirstLayout()
	case !pictured && (!content.same() || len(content.rounded) > 0):
		v.checkForeignMarkup(what, stored, fresh)
	case !pictured && !v.sameCode && v.foreignPart(stored, fresh) == "" && markupOf(stored).text == markupOf(fresh).text:
		return true // as a release dressed it
	case slices.ContainsFunc(fresh, usesMachineFont) && slices.EqualFunc(stored, fresh, sameButForFonts):
		v.skip(picture, "%s: its picture and PDF, which use this machine's fonts; its data and its chart were compared", what)
	default:
		v.differs("%s: its text is the same, but this run draws it in another way", what)
	}
	return false
}

// excuseForPicture says why a figure with this content may be drawn in another way, if it may.
func (v *verifier) excuseForPicture(content comparison) string {
	switch {
	case !content.same():
		return "since this ccnb shows more or shows it otherwise"
	case slices.ContainsFunc(content.rounded, drift.isVisible):
		return "since its binding cuts are others"
	case v.released:
		return "which the report's release may draw in another way"
	}
	return ""
}

// checkPDF compares the PDF of an exhibit whose other forms are the same.
func (v *verifier) checkPDF(what string, exhibit Exhibit, fresh *notebook.Output) {
	switch likeness := comparePDFs(v.used[exhibit.PDF], fresh.Exhibit.PDF); {
	case likeness == identical:
	case likeness == alike:
		v.allowRounding(what + pictureRounded)
	case usesMachineFont(fresh):
		v.skip(picture, "%s: its PDF, which uses this machine's fonts", what)
	case v.firstRelease:
		v.skip(picture, "%s: its PDF, which the report's release may draw in another way", what)
	default:
		v.differs("%s: %s is not the PDF that this run draws", what, exhibit.PDF)
	}
}

func hasPicture(output *notebook.Output) bool {
	return slices.ContainsFunc(imageTypes, func(kind string) bool { return output.Data[kind] != "" })
}

func usesMachineFont(fresh *notebook.Output) bool {
	return fresh.Exhibit != nil && fresh.Exhibit.MachineFont
}

var lettering = regexp.MustCompile(embeddedSVG.String() + `|"fontFile":"[\w+/=]*"`)

// sameButForFonts compares the HTML of two figures without their static pictures and their charts' fonts.
func sameButForFonts(stored, fresh *notebook.Output) bool {
	bare := func(output *notebook.Output) string {
		return lettering.ReplaceAllString(string(output.Data["text/html"]), "")
	}
	return nearHTML(bare(stored), bare(fresh))
}

// checkForeignMarkup serves where the markup cannot be the same. A picture, a style or a script
// of the report's own could show anything, anywhere on the page.
func (v *verifier) checkForeignMarkup(what string, stored, fresh []*notebook.Output) {
	if v.firstRelease && slices.ContainsFunc(fresh, hasPicture) {
		v.skipFirstLayout()
	} else if part := v.foreignPart(stored, fresh); part != "" {
		v.differs("%s has the markup %.80q, which this run does not give", what, part)
	}
}

// foreignPart returns the first active part of the stored outputs that neither this run nor a release gives.
func (v *verifier) foreignPart(stored, fresh []*notebook.Output) string {
	known := markupOf(fresh).active
	for _, part := range markupOf(stored).active {
		if !slices.Contains(known, part) && (v.sameCode || !isReleasedMarkup(part)) {
			return part
		}
	}
	return ""
}
