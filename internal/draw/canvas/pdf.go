package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/ccnb-go/corrclust/internal/draw/markup"
	"github.com/ccnb-go/corrclust/internal/draw/typeface"
)

type pdfCanvas struct {
	*vector
	doc     *fpdf.Fpdf
	fonts   *typeface.Fonts
	subsets subsets
	// steps draw the page. They wait for WriteTo, since fpdf needs a font whole before its first letter.
	steps []func()
	// imageWidths holds the widths in pixels that are taken; see widened.
	imageWidths map[int]bool
}

// PDF returns a canvas that writes one page with subsets of its fonts embedded.
// The same drawing gives the same bytes.
func PDF(width, height vg.Length, title string, fonts *typeface.Fonts) vg.CanvasWriterTo {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetAutoPageBreak(false, 0)
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetTitle(strings.Map(basicPlane, markup.Plain(title)), true)
	doc.AddPage()
	doc.SetLineCapStyle("round")
	doc.SetLineJoinStyle("round")
	c := &pdfCanvas{doc: doc, fonts: fonts, subsets: subsets{}, imageWidths: map[int]bool{}}
	c.vector = newVector(c, width, height)
	return c
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	if c.err != nil {
		return 0, c.err
	}
	for _, name := range slices.Sorted(maps.Keys(c.subsets)) {
		c.doc.AddUTF8FontFromBytes(name, "", c.subsets[name].TrueType(name))
	}
	for _, step := range c.steps {
		step()
	}
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}

// basicPlane replaces the letters that fpdf cannot encode by a box.
func basicPlane(r rune) rune {
	if r > 0xFFFF {
		return typeface.Box
	}
	return r
}

func (c *pdfCanvas) setOpacity(alpha uint8) {
	if current, _ := c.doc.GetAlpha(); current != float64(alpha)/255 {
		c.doc.SetAlpha(float64(alpha)/255, "Normal")
	}
}

func (c *pdfCanvas) path(segments []segment, p pen, fill bool) {
	c.steps = append(c.steps, func() { c.drawPath(segments, p, fill) })
}

func (c *pdfCanvas) drawPath(segments []segment, p pen, fill bool) {
	c.setOpacity(p.color.A)
	operator := "D"
	if r, g, b := int(p.color.R), int(p.color.G), int(p.color.B); fill {
		operator = "F"
		c.doc.SetFillColor(r, g, b)
	} else {
		c.doc.SetDrawColor(r, g, b)
		c.doc.SetLineWidth(p.width)
		c.doc.SetDashPattern(p.dashes, 0)
	}
	for _, s := range segments {
		switch to := s.points; s.verb {
		case 'M':
			c.doc.MoveTo(to[0].x, to[0].y)
		case 'L':
			c.doc.LineTo(to[0].x, to[0].y)
		case 'C':
			c.doc.CurveBezierCubicTo(to[0].x, to[0].y, to[1].x, to[1].y, to[2].x, to[2].y)
		case 'Z':
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(operator)
}

func (c *pdfCanvas) text(face font.Face, at point, degrees float64, text string, ink color.NRGBA) {
	name, codes := c.subsets.add(face, c.fonts.Set(face.Face, text))
	c.steps = append(c.steps, func() {
		c.doc.SetFont(name, "", face.Font.Size.Points())
		c.setOpacity(ink.A)
		c.doc.SetFillColor(int(ink.R), int(ink.G), int(ink.B))
		c.doc.SetTextColor(int(ink.R), int(ink.G), int(ink.B))
		c.doc.TransformBegin()
		if degrees != 0 {
			c.doc.TransformRotate(-degrees, at.x, at.y)
		}
		c.doc.Text(at.x, at.y, codes)
		c.doc.TransformEnd()
	})
}

func (c *pdfCanvas) image(corner point, width, height float64, encoded []byte) {
	name, options := strconv.Itoa(len(c.steps)), fpdf.ImageOptions{ImageType: "PNG", AllowNegativePosition: true}
	encoded, stretch, err := c.widened(encoded)
	if err != nil {
		c.err = err
		return
	}
	c.steps = append(c.steps, func() {
		c.setOpacity(255)
		if stretch > 1 {
			c.doc.ClipRect(corner.x, corner.y, width, height, false)
			defer c.doc.ClipEnd()
		}
		c.doc.RegisterImageOptionsReader(name, options, bytes.NewReader(encoded))
		c.doc.ImageOptions(name, corner.x, corner.y, width*stretch, height, false, options, 0, "")
	})
}

// widened gives a PNG a width that no earlier one has, by repeating its last column, and returns how many times wider it is.
// fpdf writes images in the order of their widths, and those of one width in an order that changes from run to run.
func (c *pdfCanvas) widened(encoded []byte) (_ []byte, stretch float64, err error) {
	size, err := png.DecodeConfig(bytes.NewReader(encoded))
	if err != nil {
		return nil, 0, err
	}
	width := size.Width
	for c.imageWidths[width] {
		width++
	}
	if c.imageWidths[width] = true; width == size.Width {
		return encoded, 1, nil
	}
	narrow, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		return nil, 0, err
	}
	wide := image.NewNRGBA(image.Rect(0, 0, width, size.Height))
	for y := range size.Height {
		for x := range width {
			wide.Set(x, y, narrow.At(min(x, size.Width-1), y))
		}
	}
	var out bytes.Buffer
	err = png.Encode(&out, wide)
	return out.Bytes(), float64(width) / float64(size.Width), err
}
