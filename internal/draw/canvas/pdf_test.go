package canvas

import (
	"bytes"
	"image"
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestImagesOfOneWidthGiveTheSameBytesEveryTime(t *testing.T) {
	draw := func() []byte {
		c := PDF(100, 100, "", nil)
		for i := range 12 {
			picture := image.NewGray(image.Rect(0, 0, 4, 4))
			picture.Pix[i] = 255
			c.DrawImage(vg.Rectangle{Max: vg.Point{X: 10, Y: 10}}, picture)
		}
		var file bytes.Buffer
		if _, err := c.WriteTo(&file); err != nil {
			t.Fatal(err)
		}
		return file.Bytes()
	}
	if first, second := draw(), draw(); !bytes.Equal(first, second) {
		t.Error("the PDF differs from run to run")
	}
}
