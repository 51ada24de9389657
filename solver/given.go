package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/internal/numeric/poly"
	"ntflab/model"
)

const (
	// maxGivenPoles is the highest order of a given NTF that has poles. It admits any NTF of the method warped. The
	// roots of a longer denominator would be slow to find, and inexact.
	maxGivenPoles = 64
	// maxGivenGain is the highest peak gain of a given NTF. It is far above the gain of any loop that runs, and keeps
	// every power finite.
	maxGivenGain = 1e12
	// maxGivenWarp is the largest |λ| of given taps. It is the same as a Spec accepts for the method warped.
	maxGivenWarp = 0.999
	// firstSampleRounding, as a share of Σ|taps|, is how far from 1 rounding can leave the first sample of a warped
	// NTF. Such taps are not rescaled, so that a frozen design (see [method.Frozen]) keeps every digit.
	firstSampleRounding = 1e-12
	// shownDigits is few enough significant digits to hide the rounding error of a computed value in a message.
	shownDigits = 12
)

// given designs nothing. It checks the user's own NTF, and scales it so that its first sample is 1.
var given = method.Method{
	Name:     "given",
	Summary:  "an NTF of your own, or a frozen one; it is never changed",
	Keys:     []string{method.OwnNTF},
	Orders:   method.Orders{Label: "NTF order", Max: firOrders.Max, Default: 1, Of: givenOrder},
	Ceiling:  func(p method.Problem) float64 { return givenPeak(p.Spec) },
	Baseline: baselineOfGiven,
	Design:   designGiven,
	Check: func(p method.Problem) error {
		_, err := designGiven(context.Background(), p)
		return err
	},
}

func designGiven(_ context.Context, p method.Problem) (method.Solution, error) {
	ntf, first, err := givenNTF(p.Given)
	if err != nil {
		return method.Solution{}, err
	}
	found := method.Solution{NTF: ntf, PeakGain: ntf.PeakGain()}
	if !(found.PeakGain <= maxGivenGain) {
		return found, invalid.Key(givenKey(p.Given), "with its first sample at 1, this NTF has a peak gain of %.3g; "+
			"use one under %g", found.PeakGain, float64(maxGivenGain))
	}
	if first != 1 {
		found.Warnings = []string{fmt.Sprintf("the given NTF starts with %s, so it is divided by that to start with 1",
			si.Exact(first))}
	}
	return found, nil
}

// givenOrder returns the order of the given NTF from the lengths of its lists, without the cost of finding roots.
func givenOrder(s model.Spec) int {
	g := *cmp.Or(s.Given.Contents, &s.Given)
	return max(len(g.Taps)-1, len(g.Num)-1, len(g.Den)-1, len(g.Zeros), len(g.Poles), 1)
}

// givenPeak returns the peak gain of the given NTF, or the Spec's γ if that NTF is not valid.
func givenPeak(s model.Spec) float64 {
	ntf, _, err := givenNTF(s.Given)
	if err != nil {
		return s.Gamma
	}
	return max(ntf.PeakGain(), 1)
}

// baselineOfGiven returns the design that a given NTF is compared with: the lowest noise after the nominal filter at
// the same order, with no further constraint. Its method is iir, or fir if the order is too high for iir.
func baselineOfGiven(s model.Spec) model.Spec {
	best := iirMethod
	if s.Order > best.Orders.Max {
		best = fir
	}
	s.Method = best.Name
	s.BandPriorityDB = 0
	s.Corners = nil
	s.DCZero = false
	s.ZeroPlacement = model.NewSpec().ZeroPlacement
	return s
}

// givenKey returns the design-file key under which the NTF is given.
func givenKey(g model.Given) string { return "ntf." + method.GivenKeys(g)[0] }

// givenNTF checks a given NTF. It returns the NTF scaled so that its first sample is 1, and the first sample that it
// had before.
func givenNTF(g model.Given) (ntf model.NTF, first float64, err error) {
	const ways = "taps, num and den, zeros and poles, or a file"
	keys := method.GivenKeys(g)
	switch {
	case keys == nil:
		return ntf, 0, invalid.Key("ntf.method", "given needs an NTF; give it %s, such as with --ntf FILE", ways)
	case len(keys) > 1:
		return ntf, 0, invalid.Key("ntf."+keys[1], "the NTF is given as %s too; use only one of %s", keys[0], ways)
	case g.Warp != 0 && len(g.Taps) == 0:
		return ntf, 0, invalid.Key("ntf.taps_warp", "it goes with taps, and there are none; leave it out")
	case g.File != "" && g.Contents == nil:
		return ntf, 0, invalid.Key("ntf.file", "the solver reads no files, so %s has not been read; "+
			"call specfile.ReadFiles (package ntflab/model/specfile) first, and use the Spec that it returns",
			text.Quote(g.File))
	case g.File != "":
		ntf, first, err = givenNTF(*g.Contents)
		return ntf, first, invalid.Under("ntf.file", invalid.WithoutKey(err))
	case len(g.Taps) > 0:
		return fromTaps("ntf.taps", g.Taps, g.Warp)
	case len(g.Num)+len(g.Den) > 0:
		return fromFraction(g.Num, g.Den)
	}
	ntf, err = fromRoots("ntf.zeros", "ntf.poles", g.Zeros, g.Poles)
	return ntf, cmp.Or(g.Gain, 1), err
}

// checkPolynomial refuses the coefficients c if there are too many, or if they cannot be divided by the first sample,
// because that is 0 or is tiny beside them.
func checkPolynomial(key string, c []float64, first float64, maxOrder int) error {
	if len(c) > maxOrder+1 {
		return invalid.Key(key, "there are %d coefficients; give at most %d", len(c), maxOrder+1)
	}
	if first == 0 {
		return invalid.Key(key, "the NTF's first sample is 0, and a loop can only run one that has no delay; "+
			"leave out the leading 0, or give the NTF and not the loop's filter NTF - 1")
	}
	if largest := floats.Norm(c, math.Inf(1)); !(largest/math.Abs(first) < maxGivenGain) {
		return invalid.Key(key, "it starts with %g, and reaches %g; use finite numbers within %g times the first",
			first, largest, float64(maxGivenGain))
	}
	return nil
}

// fromTaps is [givenNTF] for taps, which may be warped. Its errors name the key.
func fromTaps(key string, taps []float64, warp float64) (ntf model.NTF, first float64, err error) {
	if len(taps) < 2 {
		return ntf, 0, invalid.Key(key, "one coefficient is no NTF; give at least 2, or [1, 0] for no shaping")
	}
	first = taps[0]
	maxOrder := firOrders.Max
	if warp != 0 {
		// The first sample of each all-pass section is −λ.
		first = real(poly.At(taps, complex(-warp, 0)))
		maxOrder = maxGivenPoles
	}
	err = cmp.Or(
		invalid.Range("ntf.taps_warp", warp, -maxGivenWarp, maxGivenWarp),
		checkPolynomial(key, taps, first, maxOrder),
	)
	if err != nil {
		return ntf, 0, err
	}
	ntf = model.NTF{Taps: slices.Clone(taps), Warp: warp}
	if warp != 0 && math.Abs(first-1) <= firstSampleRounding*floats.Norm(taps, 1) {
		return ntf, 1, nil
	}
	for k := range ntf.Taps {
		ntf.Taps[k] /= first
	}
	return ntf, first, nil
}

// fromFraction is [givenNTF] for a numerator and a denominator in powers of z⁻¹.
func fromFraction(num, den []float64) (ntf model.NTF, first float64, err error) {
	const noWarp = 0
	switch {
	case len(num) == 0:
		return ntf, 0, invalid.Key("ntf.num", "missing; den goes with a num")
	case len(den) > 0 && den[0] == 0:
		return ntf, 0, invalid.Key("ntf.den", "it starts with 0, which makes more zeros than poles once the delays "+
			"are counted; give num and den in powers of z^-1, each from its first term that is not 0")
	case len(den) == 0:
		return fromTaps("ntf.num", num, noWarp)
	case len(den) == 1:
		ntf, first, err = fromTaps("ntf.num", num, noWarp)
		return ntf, first / den[0], err
	}
	err = cmp.Or(
		checkPolynomial("ntf.num", num, num[0], maxGivenPoles),
		checkPolynomial("ntf.den", den, den[0], maxGivenPoles),
	)
	if err != nil {
		return ntf, 0, err
	}
	zeros, poles, err := poly.FractionRoots(num, den)
	if err != nil {
		return ntf, 0, invalid.Key("ntf.num", "%v; give zeros and poles instead", err)
	}
	ntf, err = fromRoots("ntf.num", "ntf.den", zeros, poles)
	return ntf, num[0] / den[0], err
}

// fromRoots checks zeros and poles, and returns their NTF. If there are fewer poles than zeros, the rest lie at 0.
func fromRoots(zerosKey, polesKey string, zeros, poles []complex128) (model.NTF, error) {
	switch {
	case len(zeros) > maxGivenPoles:
		return model.NTF{}, invalid.Key(zerosKey, "there are %d zeros; give at most %d", len(zeros), maxGivenPoles)
	case len(poles) > len(zeros):
		return model.NTF{}, invalid.Key(zerosKey, "there are more poles than zeros, %d against %d, so the NTF would "+
			"start with a delay; give as many zeros, with any more at 0", len(poles), len(zeros))
	}
	for _, pole := range poles {
		if !(cmplx.Abs(pole) < 1) {
			return model.NTF{}, invalid.Key(polesKey, "the pole %s is unstable, at a radius of %.9g; "+
				"every pole must lie inside the unit circle", rootText(pole), cmplx.Abs(pole))
		}
	}
	if err := cmp.Or(checkPairs(zerosKey, zeros), checkPairs(polesKey, poles)); err != nil {
		return model.NTF{}, err
	}
	ntf := model.NTF{Zeros: slices.Clone(zeros), Poles: make([]complex128, len(zeros))}
	copy(ntf.Poles, poles)
	return ntf, nil
}

// checkPairs refuses a complex root whose conjugate is missing.
func checkPairs(key string, roots []complex128) error {
	lone, unpaired := poly.Unpaired(roots)
	if !unpaired {
		return nil
	}
	return invalid.Key(key, "the complex root %s has no conjugate; add %s", rootText(lone), rootText(cmplx.Conj(lone)))
}

// rootText formats a root as it is written in a design file.
func rootText(root complex128) string {
	shown := func(part float64) string { return si.Exact(si.Round(part, shownDigits)) }
	if imag(root) == 0 {
		return shown(real(root))
	}
	return fmt.Sprintf("[%s, %s]", shown(real(root)), shown(imag(root)))
}
