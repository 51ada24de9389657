package layout

import "image"

// Targets lists the areas of the screen that the mouse can click, each with a key that identifies what is drawn there.
type Targets []target

type target struct {
	area image.Rectangle
	key  string
}

// Add records an area that is one line high, and runs to the right from a point.
func (t *Targets) Add(key string, from image.Point, width int) {
	*t = append(*t, target{area: image.Rectangle{Min: from, Max: from.Add(image.Pt(width, 1))}, key: key})
}

// At returns the key of the area that contains a point, or "".
func (t Targets) At(p image.Point) string {
	for _, target := range t {
		if p.In(target.area) {
			return target.key
		}
	}
	return ""
}
