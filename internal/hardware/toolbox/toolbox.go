// Package toolbox realises an NTF in the four switched-capacitor forms of the Delta Sigma Toolbox (CIFB, CRFB, CIFF and
// CRFF), with that toolbox's conventions. It does the work of realizeNTF, stuffABCD and scaleABCD.
//
// Each form is a chain of n integrators with the states x. Neighbours pair into resonators, after one lone integrator
// if n is odd. With the input u, the quantizer's input y and its output v, and with indices from 1 as in the toolbox:
//
//	feedback:     x[i] += c[i−1]·w[i−1] − g·w[i+1] + b[i]·u − a[i]·v    y = c[n]·x[n] + b[n+1]·u
//	feedforward:  x[i] += c[i]·w[i−1] − g·w[i+1] + b[i]·u               y = Σ a[i]·w[i] + b[n+1]·u
//
// Here w[i] is the output of integrator i. For a delaying integrator it is x[i] before the update. In CRFB and CRFF
// every second integrator is non-delaying, and its w[i] is x[i] after the update. Only the first integrator of a pair
// has the term in g. In a feedforward form, w[0] is −v.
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

// MaxOrder is the highest order of a circuit. It is far above that of any practical circuit, and bounds the work.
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

// Resonates reports whether the form is CRFB or CRFF, which keep each pair of zeros on the unit circle. CIFB and CIFF
// move a pair to 1 ± j√g.
func (f Form) Resonates() bool { return f == "crfb" || f == "crff" }

func (f Form) feedsForward() bool { return f == "ciff" || f == "crff" }

// Circuit is a form with its coefficients.
type Circuit struct {
	Form Form
	// These are the toolbox's coefficients at order n. A has the n feedback or feedforward gains, G the ⌊n/2⌋ gains of
	// the resonators, B the n + 1 gains of the input, and C the n gains between the stages.
	A, G, B, C []float64
	// NTF is the noise transfer function that the circuit has been checked to have. The signal transfer function is 1.
	NTF model.NTF
}

// Realise returns the circuit with the given poles, and with its zeros at the given angles or as near to them as the
// form can put them. There must be as many poles as zeros. The circuit is not scaled, so every c is 1.
//
// A pair at the angle θ has g = 4·sin²(θ/2) in a resonator form, and g = sin²θ in the other forms.
func Realise(form Form, zeros Angles, poles []complex128) (Circuit, error) {
	// maxIntegratorAngle is fs/4, in radians per sample, with room for the rounding of a zero that lies just there.
	const maxIntegratorAngle = math.Pi/2 + 1e-9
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
		if angle > maxIntegratorAngle {
			return Circuit{}, invalid.Key("form", "%s has its zeros at 1 ± j·sqrt(g), and cannot stand for one "+
				"above fs/4, as here at %.4g·fs; use crfb or crff", form, angle/(2*math.Pi))
		}
		sin := math.Sin(angle)
		c.G = append(c.G, sin*sin)
		c.NTF.Zeros[c.firstStateOf(k)] = complex(1, sin)
		c.NTF.Zeros[c.firstStateOf(k)+1] = complex(1, -sin)
	}
	c.A = c.placePoles(poles)
	// These gains of the input make the STF 1: b = a in a feedback form, and b = (1, 0, …, 0) in a feedforward form,
	// followed by a direct gain of 1 to the quantizer.
	c.B = append(slices.Clone(c.A), 1)
	if form.feedsForward() {
		clear(c.B[:order])
		c.B[0] = 1
	}
	return c, c.checkNTF()
}

func (c Circuit) order() int { return len(c.C) }

// firstStateOf returns the index of the first state of a pair. Pairs and states are counted from 0.
func (c Circuit) firstStateOf(pair int) int { return c.order()%2 + 2*pair }
