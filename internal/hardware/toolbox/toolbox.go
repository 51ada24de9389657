// Package toolbox realises an NTF in the four forms of the Delta Sigma Toolbox, with that toolbox's conventions.
//
// Each form is a chain of n accumulators. Neighbours pair into resonators, after one lone integrator if n is odd.
// With w for a state's value, which the resonator forms take after its update for every other state:
//
//	feedback:     x[i] += c[i−1]·w[i−1] − g·w[i+1] + b[i]·u − a[i]·v    y = c[n]·x[n] + b[n+1]·u
//	feedforward:  x[i] += c[i]·w[i−1] − g·w[i+1] + b[i]·u               y = Σ a[i]·w[i] + b[n+1]·u
//
// Only the first state of a pair has a g. In a feedforward form, w[0] is −v.
package toolbox

import (
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
)

// Form is a cascade of integrators (CI) or of resonators (CR), with feedback (FB) or feedforward (FF).
type Form string

// MaxOrder is the highest that a circuit can have.
const MaxOrder = 64

var forms = []string{"cifb", "crfb", "ciff", "crff"}

// Forms returns the forms' names.
func Forms() []string { return slices.Clone(forms) }

// Lookup returns the form of that name, in any letter case.
func Lookup(name string) (Form, error) {
	name, err := text.Choose(name, forms)
	return Form(name), invalid.Under("form", err)
}

// String returns the name as the toolbox spells it.
func (f Form) String() string { return strings.ToUpper(string(f)) }

// Resonates reports whether the form keeps zeros on the unit circle. If not, it moves their real parts to 1.
func (f Form) Resonates() bool { return f == "crfb" || f == "crff" }

func (f Form) feedsForward() bool { return f == "ciff" || f == "crff" }

// Circuit is a form with its coefficients. At order n, A and C have n of them, B has n + 1 and G has ⌊n/2⌋.
type Circuit struct {
	Form       Form
	A, G, B, C []float64
	// NTF is what the circuit has been checked to give. Its STF is 1.
	NTF model.NTF
}

// Realise returns the circuit that has these poles, and zeros at these angles or as near as the form puts them.
// Every c is 1. It takes as many poles as there are zeros.
func Realise(form Form, zeros Angles, poles []complex128) (Circuit, error) {
	// quarterTurn allows for the rounding of a zero at fs/4.
	const quarterTurn = math.Pi/2 + 1e-9
	order := len(poles)
	if order > MaxOrder {
		return Circuit{}, invalid.Key("form", "the NTF's order is %d; use at most %d", order, MaxOrder)
	}
	c := Circuit{
		Form: form,
		G:    []float64{},
		C:    slices.Repeat([]float64{1}, order),
		NTF:  model.NTF{Zeros: zeros.Zeros(), Poles: poles},
	}
	for k, angle := range zeros.Pairs {
		if form.Resonates() {
			c.G = append(c.G, math.Pow(2*math.Sin(angle/2), 2))
			continue
		}
		if angle > quarterTurn {
			return Circuit{}, invalid.Key("form", "%s has its zeros at 1 ± j·sqrt(g), and cannot stand for one "+
				"above fs/4, as here at %.4g·fs; use crfb or crff", form, angle/(2*math.Pi))
		}
		sin := math.Sin(angle)
		c.G = append(c.G, sin*sin)
		c.NTF.Zeros[c.pairAt(k)] = complex(1, sin)
		c.NTF.Zeros[c.pairAt(k)+1] = complex(1, -sin)
	}
	c.A = c.placePoles(poles)
	c.B = append(slices.Clone(c.A), 1)
	if form.feedsForward() {
		clear(c.B[:order])
		c.B[0] = 1
	}
	return c, c.verify()
}

func (c Circuit) order() int { return len(c.C) }

// pairAt returns the first state of a pair, both counted from 0.
func (c Circuit) pairAt(pair int) int { return c.order()%2 + 2*pair }
