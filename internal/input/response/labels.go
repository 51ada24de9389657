package response

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
)

// What a label may say that a column holds, other than a gain.
const (
	aPhase          = "a phase"
	aRealPart       = "only a real part"
	anImaginaryPart = "only an imaginary part"
	anotherQuantity = "another quantity"
)

var (
	// vectorLabel is SPICE's V(out) or VDB(a,b), alone or in an expression; nodeLabel is the complex value alone.
	vectorLabel = text.Pattern(`(?i)\b[vi](db|[mprixg])?\(|#branch`)
	nodeLabel   = text.Pattern(`(?i)^(\w+\.)?[vi]\([^()]*\)$`)
	// functionLabel is one function of SPICE's. It alone says what the column holds, whatever the node is called.
	functionLabel = text.Pattern(`(?i)^(?:\w+\.)?([a-z_]+)\(((?:[^()]|\([^()]*\))*)\)$`)
	nodeName      = text.Pattern(`(?i)\b([vi](?:db|[mprixg])?)\([^()]*\)`)

	phaseLabel = text.Pattern(
		`(?i)phase|\bfase|winkel|\bphi\b|\btheta\b|deg|°|\brad|angle|\barg|\bang\b|\bc?ph\b|\b[vi]p\(|_ph$|φ|θ`)
	// A lock-in amplifier calls its parts X and Y.
	inPhaseLabel    = text.Pattern(`(?i)^in[ _-]?phase\b|^x ?[(\[].?v(rms)?[)\]]$`)
	quadratureLabel = text.Pattern(`(?i)^quadrature\b`)
	squaredLabel    = text.Pattern(`(\^ ?2|\*\* ?2|²)\)?$`)
	otherLabel      = text.Pattern(`(?i)delay|coherence|thd|[io]noise|\bvg\(`)
	decibelLabel    = text.Pattern(`(?i)(^|[^a-z])[vi]?db|db$|decibel|\bspl\b|\b20 ?\* ?log`)
	linearLabel     = text.Pattern(`(?i)v/v|linear|\blin\b|\babs|ratio|[(\[](m?v(pp|rms)?|x)[)\]]|\bvm\(|^mag\(`)
	gainLabel       = text.Pattern(`(?i)gain|s21|transfer`)
	lossLabel       = text.Pattern(`(?i)att[eé]nuation|\bloss\b|d(ä|ae)mpfung`)
	magnitudeLabel  = text.Pattern(`(?i)resp|magn|ampl|\bmag\b|betrag|level`)
	realLabel       = text.Pattern(
		`(?i:(?:\b|_)re(?:al(?:teil)?)?(?:\b|_)|\bre(s\d))|^[Rr]e(?:al)?([A-Z])|([a-z\d])Re(?:al)?$`)
	imaginaryLabel = text.Pattern(
		`(?i:(?:\b|_)im(?:ag(?:inary|inärteil)?)?(?:\b|_)|\bim(s\d))|^[Ii]m(?:ag)?([A-Z])|([a-z\d])Im(?:ag)?$`)
	// proseRe is "re" as in "gain re 1 V" and "re-measured".
	proseRe = text.Pattern(`(?i)\w\W+re[.:]? +\d|\bre-[a-z]{5}`)
)

// meaning is what a label says: a gain's unit, or what else the column holds.
type meaning struct{ unit, holds string }

// function returns the meaning of one of SPICE's functions, or the zero value if it is none.
func function(name string) meaning {
	switch strings.ToLower(name) {
	case "db", "vdb", "idb":
		return meaning{unit: unitDB}
	case "m", "mag", "abs", "vm":
		return meaning{unit: unitLinear}
	case "p", "ph", "cph", "vp", "ip":
		return meaning{holds: aPhase}
	case "r", "re", "real", "vr", "ir":
		return meaning{holds: aRealPart}
	case "im", "img", "imag", "vi", "ii":
		return meaning{holds: anImaginaryPart}
	}
	return meaning{}
}

// readLabel returns the unit of a gain that the label names, or what else it says that the column holds.
func readLabel(label string) (unit, holds string) {
	if m := functionLabel().FindStringSubmatch(label); m != nil {
		f := function(m[1])
		// PSpice's M, P and R hold a vector; R(load) is a resistor.
		isName := len(m[1]) == 1 && !vectorLabel().MatchString(m[2])
		if f != (meaning{}) && !isName && !unitWord().MatchString(m[2]) { // Mag(dB) is a word and its unit
			return f.unit, f.holds
		}
	}
	label = nodeName().ReplaceAllStringFunc(label, func(node string) string {
		name, inside, _ := strings.Cut(node, "(")
		if unitWord().MatchString(strings.TrimSuffix(inside, ")")) {
			return node
		}
		return name + "()"
	})
	switch {
	case decibelLabel().MatchString(label):
		return unitDB, ""
	case inPhaseLabel().MatchString(label):
		return "", aRealPart
	case phaseLabel().MatchString(label):
		return "", aPhase
	case realLabel().MatchString(label) && !proseRe().MatchString(label):
		return "", aRealPart
	case imaginaryLabel().MatchString(label) || quadratureLabel().MatchString(label):
		return "", anImaginaryPart
	case linearLabel().MatchString(label):
		return unitLinear, ""
	case otherLabel().MatchString(label):
		return "", anotherQuantity
	}
	return "", ""
}

// stem returns what is left of a real or an imaginary part's label without the word for the part.
func stem(label string) string {
	if m := functionLabel().FindStringSubmatch(label); m != nil && function(m[1]).holds != "" {
		return strings.ToLower(m[2])
	}
	label = realLabel().ReplaceAllString(label, "$1$2$3")
	return strings.ToLower(imaginaryLabel().ReplaceAllString(label, "$1$2$3"))
}

// pairParts makes one magnitude of each real part and the imaginary part of the same name, or else the one beside it.
func pairParts(traces []trace) []trace {
	imaginary := map[string][]int{}
	for i, t := range traces {
		if t.holds == anImaginaryPart {
			imaginary[stem(t.Label)] = append(imaginary[stem(t.Label)], i)
		}
	}
	taken := make([]bool, len(traces))
	for i, t := range traces {
		if t.holds != aRealPart {
			continue
		}
		j := i + 1
		if named := imaginary[stem(t.Label)]; len(named) > 0 {
			j = named[0]
			imaginary[stem(t.Label)] = named[1:]
		} else if t.vector || j == len(traces) || traces[j].holds != anImaginaryPart && !isLockInPair(t, traces[j]) {
			continue
		}
		if !taken[j] && slices.Equal(t.hz, traces[j].hz) {
			traces[i].merge(traces[j])
			taken[j] = true
		}
	}
	var left []trace
	for i, t := range traces {
		if !taken[i] {
			left = append(left, t)
		}
	}
	return left
}

func isLockInPair(x, y trace) bool {
	return strings.EqualFold(x.Label[:1], "x") && strings.EqualFold(y.Label, "y"+x.Label[1:])
}

// merge makes the trace the magnitude of itself and an imaginary part.
func (t *trace) merge(imaginary trace) {
	magnitudes := make([]float64, len(t.values))
	for row, re := range t.values {
		magnitudes[row] = math.Hypot(re, imaginary.values[row])
	}
	if t.Label != imaginary.Label {
		t.Label = fmt.Sprintf("|%s + j %s|", t.Name(), imaginary.Name())
	}
	t.values = magnitudes
	t.setUnit(unitLinear)
}
