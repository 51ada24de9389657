package toolbox

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ABCD returns the matrix that takes the column (state, u, v) to (next state, y), as stuffABCD does.
func (c Circuit) ABCD() [][]float64 {
	order := c.order()
	// A signal is a row of the matrix: its share of each old state, of u and of v.
	signal := func(column int, gain float64) []float64 {
		row := make([]float64, order+2)
		row[column] = gain
		return row
	}
	w := make([][]float64, order)
	for i := range w {
		w[i] = signal(i, 1)
	}
	rows := make([][]float64, order+1)
	for _, early := range []bool{true, false} {
		for i := range order {
			if c.updatesEarly(i) != early {
				continue
			}
			rows[i] = signal(i, 1)
			c.addInputs(rows[i], i, w)
			if early {
				w[i] = rows[i]
			}
		}
	}
	y := signal(order, c.B[order])
	if c.Form.feedsForward() {
		for i, a := range c.A {
			floats.AddScaled(y, a, w[i])
		}
	} else {
		y[order-1] = c.C[order-1]
	}
	rows[order] = y
	return rows
}

// updatesEarly reports whether a state, counted from 0, hands on its new value and not its old one.
func (c Circuit) updatesEarly(state int) bool {
	if c.Form.feedsForward() {
		return c.Form.Resonates() && state%2 == 1
	}
	return c.Form.Resonates() && c.startsPair(state)
}

func (c Circuit) startsPair(state int) bool { return (c.order()-state)%2 == 0 }

// addInputs adds to a row all that a state takes in, given the signal that each state hands on.
func (c Circuit) addInputs(row []float64, state int, w [][]float64) {
	u := c.order()
	v := u + 1
	row[u] += c.B[state]
	switch {
	case !c.Form.feedsForward():
		row[v] -= c.A[state]
	case state == 0:
		row[v] -= c.C[0]
	}
	if state > 0 {
		floats.AddScaled(row, c.links()[state-1], w[state-1])
	}
	if c.startsPair(state) {
		floats.AddScaled(row, -c.G[state/2], w[state+1])
	}
}

// links returns the part of C that leads from each state to the next.
func (c Circuit) links() []float64 {
	if c.Form.feedsForward() {
		return c.C[1:]
	}
	return c.C[:c.order()-1]
}

// withGains returns the same loop with each state multiplied by its gain.
func (c Circuit) withGains(gains []float64) Circuit {
	order := c.order()
	c.A = slices.Clone(c.A)
	c.G = slices.Clone(c.G)
	c.B = slices.Clone(c.B)
	c.C = slices.Clone(c.C)
	floats.Mul(c.B[:order], gains)
	floats.Mul(c.links(), gains[1:])
	floats.Div(c.links(), gains[:order-1])
	for pair := range c.G {
		first := c.pairAt(pair)
		c.G[pair] *= gains[first] / gains[first+1]
	}
	if c.Form.feedsForward() {
		floats.Div(c.A, gains)
		c.C[0] *= gains[0]
	} else {
		floats.Mul(c.A, gains)
		c.C[order-1] /= gains[order-1]
	}
	return c
}
