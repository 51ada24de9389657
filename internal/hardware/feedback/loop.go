// Package feedback is the error-feedback modulator in integers: its structure, and the choice of its word lengths.
//
// Signals count quantizer steps up from the lowest level, so the levels are the
// whole numbers 0 to L − 1, whatever L is, and the quantizer is a shift. With B
// input bits, F fraction bits in a signal and C in a coefficient:
//
//	w = (x + 2^(B−1))·(L − 1)·2^(F−B)
//	y = w + round(Σ g[k]·s[k] / 2^C)
//	v = round(y / 2^F), clipped to the levels
//	e = v·2^F − y
//
// Then e enters the states s, as in package loopfilter. Halves round up.
// An error past its limit is an overload. It saturates at half a step, and the
// states are emptied: with saturation at the limit alone, a loop of few levels can
// go on oscillating from limit to limit after the overload has passed.
package feedback

import (
	"fmt"
	"math"

	"ntflab/internal/hardware/structure"
	"ntflab/internal/simulation/loopfilter"
	"ntflab/model"
)

// Loop is a modulator's integer coefficients and word lengths. Each length includes the sign.
type Loop struct {
	Levels int
	// Gains are the g, and Warp is λ, times 2^CoefFraction.
	Gains []int64
	Warp  int64

	InputBits              int
	CoefBits, CoefFraction int
	// Fraction is that of every signal.
	Fraction  int
	ErrorBits int
	StateBits int
	// SumBits holds Σ g·s, ProductBits a product with λ, and QuantizerBits y and e before it saturates.
	SumBits, ProductBits, QuantizerBits int
}

// NTF returns the noise transfer function that the integer coefficients give.
func (l *Loop) NTF() model.NTF {
	gains := make([]float64, len(l.Gains))
	for k, gain := range l.Gains {
		gains[k] = math.Ldexp(float64(gain), -l.CoefFraction)
	}
	return loopfilter.ChainNTF(gains, math.Ldexp(float64(l.Warp), -l.CoefFraction))
}

// Structure returns the loop as data.
func (l *Loop) Structure() *structure.Structure {
	s, _ := l.build()
	return s
}

func plus(signal structure.Signal) structure.Term  { return structure.Term{Gain: 1, Of: signal} }
func minus(signal structure.Signal) structure.Term { return structure.Term{Gain: -1, Of: signal} }

func sum(terms ...structure.Term) *structure.Sum { return &structure.Sum{Terms: terms} }

// build also returns y, the quantizer's input.
func (l *Loop) build() (s *structure.Structure, target structure.Signal) {
	s = structure.New(l.Levels, l.InputBits, len(l.Gains), l.StateBits)
	top := int64(l.Levels - 1)
	step := int64(1) << l.Fraction
	var scaled, feedback, err structure.Signal
	s.Section("The input, counted up from the lowest level.", func() {
		fromBottom := sum(plus(s.Input))
		fromBottom.Constant = 1 << (l.InputBits - 1)
		offset := s.Add("offset", l.InputBits+1, fromBottom)
		toSteps := structure.Term{Gain: top << (l.Fraction - l.InputBits), Of: offset}
		scaled = s.Add("scaled", l.Fraction+s.OutputBits()+1, sum(toSteps))
	})
	s.Section("The loop filter.", func() {
		dot := &structure.Dot{Gains: l.Gains, GainBits: l.CoefBits, RoundBits: l.CoefFraction}
		feedback = s.Add("feedback", l.SumBits-l.CoefFraction, dot)
	})
	s.Section("The quantizer.", func() {
		target = s.Add("target", l.QuantizerBits, sum(plus(scaled), plus(feedback)))
		nearest := s.Add("nearest", l.QuantizerBits-l.Fraction, rounded(plus(target), l.Fraction))
		s.Output = s.Add("level", s.OutputBits()+1, &structure.Clamp{Of: nearest, High: top})
	})
	s.Section("An overload saturates the error, and empties the states.", func() {
		miss := s.Add("miss", l.QuantizerBits, sum(structure.Term{Gain: step, Of: s.Output}, minus(target)))
		overload := s.AddFlag("overload", &structure.Exceeds{Of: miss, Limit: 1<<(l.ErrorBits-1) - 1})
		saturated := s.Add("saturated", l.Fraction+1, &structure.Sign{Of: miss, Size: step / 2})
		err = s.Add("error", l.ErrorBits, &structure.Select{If: overload, Then: saturated, Else: miss})
		s.AddClear(overload)
	})
	if l.Warp == 0 {
		delayLine(s, err)
	} else {
		s.Section("A chain of all-pass sections, with one multiplication each.", func() { l.allPassChain(s, err) })
	}
	return s, target
}

func rounded(term structure.Term, bits int) *structure.Sum {
	return &structure.Sum{Terms: []structure.Term{term}, RoundBits: bits}
}

func delayLine(s *structure.Structure, in structure.Signal) {
	for k := range s.Next {
		s.Next[k] = in
		in = structure.Signal(k)
	}
}

// allPassChain adds s′[k] = s[k−1] + λ·(s[k] − s′[k−1]), where the first section has e for s[k−1], and no s′[k−1].
func (l *Loop) allPassChain(s *structure.Structure, in structure.Signal) {
	for k := range s.Next {
		state := structure.Signal(k)
		difference := state
		if k > 0 {
			difference = s.Add(fmt.Sprint("difference_", k), l.StateBits+1, sum(plus(state), minus(s.Next[k-1])))
		}
		timesWarp := rounded(structure.Term{Gain: l.Warp, Of: difference}, l.CoefFraction)
		product := s.Add(fmt.Sprint("product_", k), l.ProductBits-l.CoefFraction, timesWarp)
		s.Next[k] = s.Add(fmt.Sprint("next_", k), l.StateBits, sum(plus(in), plus(product)))
		in = state
	}
}
