package toolbox

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ABCD returns the loop filter's state-space matrix, as the toolbox's stuffABCD does. It takes the column
// (states, u, v) to the column (next states, y).
func (c Circuit) ABCD() [][]float64 {
	order := c.order()
	// A signal is written as a row of the matrix: its gain from each present state, from u and from v.
	signal := func(column int, gain float64) []float64 {
		row := make([]float64, order+2)
		row[column] = gain
		return row
	}
	// w holds each integrator's output. The non-delaying integrators go first, since the others read their new values.
	w := make([][]float64, order)
	for i := range w {
		w[i] = signal(i, 1)
	}
	rows := make([][]float64, order+1)
	for _, undelayed := range []bool{true, false} {
		for i := range order {
			if c.isUndelayed(i) != undelayed {
				continue
			}
			rows[i] = signal(i, 1)
			c.addInputs(rows[i], i, w)
			if undelayed {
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

// isUndelayed reports whether the integrator of a state, counted from 0, is non-delaying, so that its output is the
// state's new value.
func (c Circuit) isUndelayed(state int) bool {
	if c.Form.feedsForward() {
		return c.Form.Resonates() && state%2 == 1
	}
	return c.Form.Resonates() && c.startsPair(state)
}

// startsPair reports whether a state, counted from 0, is the first of a pair.
func (c Circuit) startsPair(state int) bool { return (c.order()-state)%2 == 0 }

// addInputs adds the inputs of a state's integrator to that state's row. w holds each integrator's output, as a row.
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
		floats.AddScaled(row, c.interstageGains()[state-1], w[state-1])
	}
	if c.startsPair(state) {
		floats.AddScaled(row, -c.G[state/2], w[state+1])
	}
}

// interstageGains returns the n − 1 entries of C that lead from one integrator to the next. The result aliases C.
func (c Circuit) interstageGains() []float64 {
	if c.Form.feedsForward() {
		return c.C[1:]
	}
	return c.C[:c.order()-1]
}

// withGains returns the circuit with each state multiplied by its gain. That is a diagonal similarity transform, so the
// NTF and the STF do not change.
func (c Circuit) withGains(gains []float64) Circuit {
	order := c.order()
	c.A = slices.Clone(c.A)
	c.G = slices.Clone(c.G)
	c.B = slices.Clone(c.B)
	c.C = slices.Clone(c.C)
	floats.Mul(c.B[:order], gains)
	floats.Mul(c.interstageGains(), gains[1:])
	floats.Div(c.interstageGains(), gains[:order-1])
	for pair := range c.G {
		first := c.firstStateOf(pair)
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
