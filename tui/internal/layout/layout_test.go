package layout

import (
	"image"
	"testing"
)

func TestAreasFillTheWindowWithoutOverlap(t *testing.T) {
	for width := 1; width < 130; width += 3 {
		for height := 1; height < 50; height++ {
			w := Window{Width: width, Height: height}
			a := w.Split(Rows{Table: width % 12, Strip: height % 5, Results: 2})
			quarters := Quarters(a.Plots)
			areas := append(quarters[:], a.Header, a.Footer, a.Sidebar, a.KnobRows, a.ResultRows, a.Strip, a.Table)
			free := width * height
			for i, area := range areas {
				free -= area.Dx() * area.Dy()
				for _, other := range areas[:i] {
					if area.Overlaps(other) || !area.In(image.Rect(0, 0, width, height)) {
						t.Fatalf("%+v is split into %v", w, areas)
					}
				}
			}
			if !w.Tiny() && free > width { // a line is left for messages
				t.Fatalf("%+v has %d cells to spare", w, free)
			}
		}
	}
}
