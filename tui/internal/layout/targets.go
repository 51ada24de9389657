package layout

import "image"

// Targets are the places that the mouse can point at, each with a key.
type Targets []target

type target struct {
	area image.Rectangle
	key  string
}

// Add notes a stretch of one line, which starts at a point.
func (t *Targets) Add(key string, from image.Point, width int) {
	*t = append(*t, target{area: image.Rectangle{Min: from, Max: from.Add(image.Pt(width, 1))}, key: key})
}

// At returns the key at a point, or "".
func (t Targets) At(p image.Point) string {
	for _, target := range t {
		if p.In(target.area) {
			return target.key
		}
	}
	return ""
}
