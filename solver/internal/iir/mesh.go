package iir

import (
	"math"
	"slices"
)

const (
	// A cell whose whole mass is under negligibleMass of the noise is not split, however near a pole.
	negligibleMass = 1e-5
	// leastToHalve is the number of the grid's nodes from which each half of a cell has two of its own.
	leastToHalve = 4
)

// cell is a range of frequencies. It holds the grid's nodes from first to before end, or none if it is too narrow.
type cell struct {
	low, high  float64
	first, end int
	// drift, if it is not 0, gives the cell the weight drift/ω² in place of W.
	drift float64
}

// mesh is a rule of two nodes to a cell: the Gauss rule of the cell's own mass. So it is as good whatever W
// does inside a cell, and only the NTF has to be smooth there. The cells are in no order.
type mesh struct {
	rule
	cells []cell
	// reach is how wide a cell may be, over its distance from a pole. The error in F goes as its fourth power.
	reach float64
}

// mesh returns about so many cells, of equal size.
func (t *task) mesh(cells int, reach float64) *mesh {
	g := t.grid
	m := &mesh{rule: newRule(2 * (cells + 2)), cells: make([]cell, 0, cells+2), reach: reach}
	first := 0
	var size float64
	for i := range g.omega {
		size += g.size[i]
		left := len(g.omega) - 1 - i
		if size*float64(cells) >= 1 && i > first && left > 1 || left == 0 {
			m.put(len(m.cells), g, g.cell(first, i+1))
			first = i + 1
			size = 0
		}
	}
	if t.DCZero {
		m.addDrift(g, t.Gamma)
	}
	return m
}

func (g *grid) cell(first, end int) cell {
	return cell{low: g.edge[first], high: g.edge[end], first: first, end: end}
}

func (m *mesh) copyFrom(other *mesh) {
	m.reach = other.reach
	m.cells = append(m.cells[:0], other.cells...)
	m.x = append(m.x[:0], other.x...)
	m.y = append(m.y[:0], other.y...)
	m.mass = append(m.mass[:0], other.mass...)
	m.pad()
}

// resolve splits the cells that are too wide for the poles of p, and reports whether there were any.
func (m *mesh) resolve(g *grid, p *point) bool {
	before := len(m.cells)
	m.rule = m.part(0, 2*before)
	for _, s := range p.s[:p.order] {
		// Of a pair, the upper pole serves for both.
		if imag(s) < -nearAxis*real(s) {
			continue
		}
		omega, off := angle(s), distance(s)
		for i := 0; i < len(m.cells); i++ {
			for m.cells[i].tooWide(omega, off, m.reach) && m.mass[2*i]+m.mass[2*i+1] > negligibleMass*p.noise {
				m.split(g, i)
			}
		}
	}
	m.pad()
	return len(m.cells) > before
}

func (c *cell) tooWide(omega, distance, reach float64) bool {
	width := (c.high - c.low) / reach
	along := (c.high+c.low)/2 - omega
	return width*width > along*along+distance*distance
}

func (m *mesh) split(g *grid, i int) {
	c := m.cells[i]
	middle := (c.low + c.high) / 2
	lower := cell{low: c.low, high: middle, drift: c.drift}
	upper := cell{low: middle, high: c.high, drift: c.drift}
	if c.end-c.first >= leastToHalve {
		at, _ := slices.BinarySearch(g.omega[c.first:c.end], middle)
		at = min(max(c.first+at, c.first+2), c.end-2)
		lower = g.cell(c.first, at)
		upper = g.cell(at, c.end)
	}
	m.put(i, g, lower)
	m.put(len(m.cells), g, upper)
}

// put sets cell i, which may be a new one at the end.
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

func (c *cell) density(g *grid, omega float64) float64 {
	if c.drift != 0 {
		return c.drift / (omega * omega)
	}
	return g.density(omega)
}

// twoPointGauss returns the two masses that have the same first four moments as many.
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
	// From the mean, the nodes are the roots of d² − 2·skew·d − variance. The nearer is found from their product.
	variance := second / total
	skew := third / (2 * second)
	far := skew + math.Copysign(math.Sqrt(skew*skew+variance), skew)
	near := -variance / far
	return [2]float64{mean + near, mean + far}, [2]float64{total * far / (far - near), total * near / (near - far)}
}
