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

func angleHz(d *study.Design, z complex128) float64 {
	return math.Abs(cmplx.Phase(z)) * d.Spec.SampleRateHz / (2 * math.Pi)
}

func points(s plot.Series, kind plot.Kind, name string, at ...complex128) plot.Series {
	s.Kind, s.Name = kind, name
	for _, z := range at {
		s.X = append(s.X, real(z))
		s.Y = append(s.Y, imag(z))
	}
	return s
}

// rootsChart has its cursor, and the middle of its zoom, on the unit circle.
func rootsChart(data Data, o Options) plot.Chart {
	const farthest = 2 // a root beyond this would shrink the circle to nothing
	d := data.design()
	c := plot.Chart{Title: "zeros and poles", Square: true}
	half, beyond := 1.1, 0
	for _, s := range data.Subjects {
		if s.Roots == nil {
			continue
		}
		pen := data.series(s)
		if pen.Name != "" {
			pen.Name += " "
		}
		c.Series = append(c.Series, points(pen, plot.Rings, pen.Name+"zeros", s.Roots.Zeros...),
			points(pen, plot.Crosses, pen.Name+"poles", s.Roots.Poles...))
		for _, z := range s.Roots.Zeros {
			if size := max(math.Abs(real(z)), math.Abs(imag(z))); size < farthest {
				half = max(half, math.Ceil(size*10)/10)
			} else {
				beyond++
			}
		}
	}
	var middle complex128
	var angle float64
	if o.Zoom > 0 {
		angle = omegaOf(d, o.Center)
		middle = poly.Unit(angle)
		half = 1.1 * math.Exp2(-float64(o.Zoom))
	} else if beyond > 0 {
		c.Title += fmt.Sprintf(" (%d off the plot)", beyond)
	}
	if o.Cursor != nil {
		c.Series = slices.Insert(c.Series, 0, points(plot.Series{}, plot.Dots, "", poly.Unit(omegaOf(d, *o.Cursor))))
	}
	circle := make([]complex128, 721)
	halfArc := min(math.Pi, 8*half)
	for i := range circle {
		circle[i] = poly.Unit(angle + halfArc*(float64(i)/360-1))
	}
	c.Series = append(c.Series, points(plot.Series{}, plot.Outline, "", circle...))
	c.X = held(o.HeldX, plot.Axis{Label: "Real part", Symbol: "Re", Min: real(middle) - half, Max: real(middle) + half})
	c.Y = held(o.HeldY, plot.Axis{Label: "Imaginary part", Min: imag(middle) - half, Max: imag(middle) + half})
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
