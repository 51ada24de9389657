package iir

import (
	"math"
	"slices"
)

// The symbols in this file's comments are defined in doc.go.

const (
	// negligibleMass is the share of F under which a cell's mass is too small for the cell to be split, however near a
	// pole it is. Since S ≤ 1, such a cell can change F by no more than that share, which is the usual accuracy of the
	// fine mesh.
	negligibleMass = 1e-5
	// minNodesToHalve is the number of grid nodes that a cell needs for each of its halves to get two, which is as few
	// as a two-point Gauss rule can be made from.
	minNodesToHalve = 4
)

// cell is a range of frequencies, from low to high in radians per sample. It holds the nodes [first:end] of the grid. A
// cell that is narrower than the grid can resolve holds none.
type cell struct {
	low, high  float64
	first, end int
	// drift, if it is not 0, gives the cell the weight drift/ω² in place of W. See [mesh.addDrift].
	drift float64
}

// mesh is an adaptive quadrature rule for F. Cell i has the nodes 2i and 2i + 1, which are the two-point Gauss rule for
// the weight within that cell. So the rule is accurate whatever W does inside a cell, and only the NTF has to be smooth
// there. The cells are not sorted.
type mesh struct {
	rule
	cells []cell
	// maxWidthRatio is the largest width that a cell may have, divided by the distance from its centre to the nearest
	// pole. The error in F is in proportion to its fourth power.
	maxWidthRatio float64
}

// newMesh returns a mesh of about the given number of cells, each with an equal sum of [grid.cellShare].
func (t *task) newMesh(cells int, maxWidthRatio float64) *mesh {
	g := t.grid
	m := &mesh{rule: newRule(2 * (cells + 2)), cells: make([]cell, 0, cells+2), maxWidthRatio: maxWidthRatio}
	first := 0
	var share float64
	for i := range g.omega {
		share += g.cellShare[i]
		remaining := len(g.omega) - 1 - i
		// A cell ends once it has its share, provided that it and the rest of the grid each have two nodes or more.
		if share*float64(cells) >= 1 && i > first && remaining > 1 || remaining == 0 {
			m.put(len(m.cells), g, g.cell(first, i+1))
			first = i + 1
			share = 0
		}
	}
	if t.DCZero {
		m.addDrift(g, t.Gamma)
	}
	return m
}

// cell returns the cell that holds the nodes [first:end] of the grid.
func (g *grid) cell(first, end int) cell {
	return cell{low: g.edge[first], high: g.edge[end], first: first, end: end}
}

// copyFrom makes m a copy of other, in m's own memory.
func (m *mesh) copyFrom(other *mesh) {
	m.maxWidthRatio = other.maxWidthRatio
	m.cells = append(m.cells[:0], other.cells...)
	m.x = append(m.x[:0], other.x...)
	m.y = append(m.y[:0], other.y...)
	m.mass = append(m.mass[:0], other.mass...)
	m.pad()
}

// refine splits the cells that are too wide for the poles of p, and reports whether there were any. It reads p.noise.
func (m *mesh) refine(g *grid, p *point) bool {
	before := len(m.cells)
	m.rule = m.part(0, 2*before) // drops the padding
	for _, s := range p.s[:p.order] {
		// Conjugate poles have the same frequency, so one of each pair is skipped. A nearly real pole never is.
		if imag(s) < -nearAxisRadians*real(s) {
			continue
		}
		omega := poleAngle(s)
		distance := circleDistance(s)
		for i := 0; i < len(m.cells); i++ {
			for m.cells[i].tooWide(omega, distance, m.maxWidthRatio) &&
				m.mass[2*i]+m.mass[2*i+1] > negligibleMass*p.noise {
				m.split(g, i)
			}
		}
	}
	m.pad()
	return len(m.cells) > before
}

// tooWide reports whether the cell is too wide for a pole at the frequency omega and at that distance from the unit
// circle.
func (c *cell) tooWide(omega, distance, maxWidthRatio float64) bool {
	minDistance := (c.high - c.low) / maxWidthRatio
	along := (c.high+c.low)/2 - omega
	return minDistance*minDistance > along*along+distance*distance
}

// split replaces cell i by its lower half, and appends its upper half. If the cell has enough grid nodes, the halves
// share them out. Otherwise the halves hold no nodes, and take their weight from [cell.density].
func (m *mesh) split(g *grid, i int) {
	c := m.cells[i]
	middle := (c.low + c.high) / 2
	lower := cell{low: c.low, high: middle, drift: c.drift}
	upper := cell{low: middle, high: c.high, drift: c.drift}
	if c.end-c.first >= minNodesToHalve {
		at, _ := slices.BinarySearch(g.omega[c.first:c.end], middle)
		at = min(max(c.first+at, c.first+2), c.end-2)
		lower = g.cell(c.first, at)
		upper = g.cell(at, c.end)
	}
	m.put(i, g, lower)
	m.put(len(m.cells), g, upper)
}

// put sets cell i and its two nodes. If i is the number of cells, it appends the cell.
func (m *mesh) put(i int, g *grid, c cell) {
	if i == len(m.cells) {
		m.cells = append(m.cells, c)
		m.extend(2)
	}
	m.cells[i] = c
	var omega, mass [2]float64
	if c.end > c.first {
		omega, mass = twoPointGauss(g.omega[c.first:c.end], g.mass[c.first:c.end])
	} else {
		// The Gauss-Legendre nodes lie 1/√3 of the way from the middle to each end.
		half := (c.high - c.low) / 2
		for k, side := range [2]float64{-1, 1} {
			omega[k] = c.low + half*(1+side/math.Sqrt(3))
			mass[k] = half / math.Pi * c.density(g, omega[k])
		}
	}
	m.set(2*i, omega[0], mass[0])
	m.set(2*i+1, omega[1], mass[1])
}

// density returns the weight of the cell at a frequency.
func (c *cell) density(g *grid, omega float64) float64 {
	if c.drift != 0 {
		return c.drift / (omega * omega)
	}
	return g.density(omega)
}

// twoPointGauss returns the two-point Gauss rule of a discrete measure: the two nodes and masses that have the same
// moments of degree 0 to 3.
func twoPointGauss(omega, mass []float64) (nodes, masses [2]float64) {
	var total, mean, second, third float64
	for i, m := range mass {
		total += m
		mean += m * (omega[i] - omega[0])
	}
	mean = omega[0] + mean/total
	for i, m := range mass {
		d := omega[i] - mean
		second += m * d * d
		third += m * d * d * d
	}
	if !(second > 0) {
		return [2]float64{mean, mean}, [2]float64{total, 0}
	}
	// Measured from the mean, the nodes are the roots of d² − 2·skew·d − variance. The nearer root is found from the
	// product of the two, which avoids cancellation.
	variance := second / total
	skew := third / (2 * second)
	far := skew + math.Copysign(math.Sqrt(skew*skew+variance), skew)
	near := -variance / far
	return [2]float64{mean + near, mean + far}, [2]float64{total * far / (far - near), total * near / (near - far)}
}
