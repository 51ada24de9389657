package charts

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/study"
	"ntflab/plot"
)

// angleHz returns the frequency, from 0 to fs/2, that corresponds to the angle of z.
func angleHz(d *study.Design, z complex128) float64 {
	return math.Abs(cmplx.Phase(z)) * d.Spec.SampleRateHz / (2 * math.Pi)
}

// complexPoints returns s with that kind and name, and with a point for each value in the complex plane.
func complexPoints(s plot.Series, kind plot.Kind, name string, values ...complex128) plot.Series {
	s.Kind = kind
	s.Name = name
	for _, z := range values {
		s.X = append(s.X, real(z))
		s.Y = append(s.Y, imag(z))
	}
	return s
}

const (
	// minHalfWidth is half the side of the unzoomed chart: the unit circle, with a margin of 10%.
	minHalfWidth = 1.1
	// maxHalfWidth limits how far the chart grows to show a zero. A zero further out would shrink the circle too much,
	// so it is only counted in the title.
	maxHalfWidth = 2
	// halfArcSegments is the number of straight lines in each half of the circle, which is one for each half degree.
	halfArcSegments = 360
	// arcHalfWidths is the length of the arc on each side of a zoomed chart's centre, in half widths. A text chart can
	// be several times wider than it is high, and the arc must still reach its edges.
	arcHalfWidths = 8
)

// rootsChart draws each subject's zeros and poles in the z-plane, with the unit circle. The cursor and the centre of
// the zoom are frequencies, and so are points on that circle.
func rootsChart(data Data, o Options) plot.Chart {
	d := data.design()
	c := plot.Chart{Title: "zeros and poles", Square: true}
	halfWidth := minHalfWidth
	zerosOffChart := 0
	for _, s := range data.Subjects {
		if s.Roots == nil {
			continue
		}
		series := data.namedSeries(s)
		prefix := series.Name
		if prefix != "" {
			prefix += " "
		}
		c.Series = append(c.Series,
			complexPoints(series, plot.Rings, prefix+"zeros", s.Roots.Zeros...),
			complexPoints(series, plot.Crosses, prefix+"poles", s.Roots.Poles...))
		for _, z := range s.Roots.Zeros { // the poles are all inside the circle
			if size := max(math.Abs(real(z)), math.Abs(imag(z))); size < maxHalfWidth {
				halfWidth = max(halfWidth, math.Ceil(size*10)/10) // rounded up to a tenth
			} else {
				zerosOffChart++
			}
		}
	}
	var center complex128
	var centerOmega float64
	if o.Zoom > 0 {
		centerOmega = omegaOf(d, o.Center)
		center = poly.Unit(centerOmega)
		halfWidth = minHalfWidth * math.Exp2(-float64(o.Zoom))
	} else if zerosOffChart > 0 {
		c.Title += fmt.Sprintf(" (%d off the plot)", zerosOffChart)
	}
	if o.Cursor != nil {
		cursor := complexPoints(plot.Series{}, plot.Dots, "", poly.Unit(omegaOf(d, *o.Cursor)))
		c.Series = slices.Insert(c.Series, 0, cursor)
	}
	// A zoomed chart spends all of the circle's points on the arc that is in view, so that it stays smooth.
	arc := make([]complex128, 2*halfArcSegments+1)
	halfArc := min(math.Pi, arcHalfWidths*halfWidth)
	for i := range arc {
		arc[i] = poly.Unit(centerOmega + halfArc*(float64(i)/halfArcSegments-1))
	}
	c.Series = append(c.Series, complexPoints(plot.Series{}, plot.Outline, "", arc...))
	x := plot.Axis{Label: "Real part", Symbol: "Re", Min: real(center) - halfWidth, Max: real(center) + halfWidth}
	y := plot.Axis{Label: "Imaginary part", Min: imag(center) - halfWidth, Max: imag(center) + halfWidth}
	c.X = heldOrFitted(o.HeldX, x)
	c.Y = heldOrFitted(o.HeldY, y)
	return c
}

func readRoots(data Data, hz float64) string {
	roots := data.Subjects[0].Roots
	d := data.design()
	if roots == nil || len(roots.Zeros) == 0 {
		return ""
	}
	at := poly.Unit(omegaOf(d, hz))
	z := slices.MinFunc(roots.Zeros, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-at), cmplx.Abs(b-at)) })
	return fmt.Sprintf("nearest zero %s, radius %.5f", si.Hz(angleHz(d, z)), cmplx.Abs(z))
}
