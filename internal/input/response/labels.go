package response

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ntflab/internal/base/text"
)

// These are the values of trace.nonGain: what a column may hold in place of a gain. Error messages quote them.
const (
	aPhase          = "a phase"
	aRealPart       = "only a real part"
	anImaginaryPart = "only an imaginary part"
	anotherQuantity = "another quantity"
)

// These patterns match the names that SPICE gives to its results.
var (
	// vectorLabel matches a label that mentions a voltage or a current, such as V(out), 2*VDB(a,b) or v1#branch.
	vectorLabel = text.Pattern(`(?i)\b[vi](db|[mprixg])?\(|#branch`)
	// nodeLabel matches a label that is only a complex voltage or current, such as V(out) or ac.v(out).
	nodeLabel = text.Pattern(`(?i)^(\w+\.)?[vi]\([^()]*\)$`)
	// functionLabel matches a label that is one function call, such as db(v(out)). It captures the function's name
	// and its argument.
	functionLabel = text.Pattern(`(?i)^(?:\w+\.)?([a-z_]+)\(((?:[^()]|\([^()]*\))*)\)$`)
	// nodeName matches each voltage or current within a label, with the node's name in its parentheses.
	nodeName = text.Pattern(`(?i)\b([vi](?:db|[mprixg])?)\([^()]*\)`)
)

// These patterns match the words, in English and a few other languages, that say what a column holds.
var (
	phaseLabel = text.Pattern(
		`(?i)phase|\bfase|winkel|\bphi\b|\btheta\b|deg|°|\brad|angle|\barg|\bang\b|\bc?ph\b|\b[vi]p\(|_ph$|φ|θ`)
	// inPhaseLabel matches a real part under the name "in phase", or a lock-in amplifier's name for it, "X (V)".
	inPhaseLabel    = text.Pattern(`(?i)^in[ _-]?phase\b|^x ?[(\[].?v(rms)?[)\]]$`)
	quadratureLabel = text.Pattern(`(?i)^quadrature\b`)
	squaredLabel    = text.Pattern(`(\^ ?2|\*\* ?2|²)\)?$`)
	// otherQuantityLabel matches what is often exported beside a gain. VG() is PSpice's group delay.
	otherQuantityLabel = text.Pattern(`(?i)delay|coherence|thd|[io]noise|\bvg\(`)
	decibelLabel       = text.Pattern(`(?i)(^|[^a-z])[vi]?db|db$|decibel|\bspl\b|\b20 ?\* ?log`)
	linearLabel        = text.Pattern(`(?i)v/v|linear|\blin\b|\babs|ratio|[(\[](m?v(pp|rms)?|x)[)\]]|\bvm\(|^mag\(`)
	gainLabel          = text.Pattern(`(?i)gain|s21|transfer`)
	lossLabel          = text.Pattern(`(?i)att[eé]nuation|\bloss\b|d(ä|ae)mpfung`)
	// magnitudeLabel matches a word for a magnitude that, unlike gainLabel, could also name a signal's level.
	magnitudeLabel = text.Pattern(`(?i)resp|magn|ampl|\bmag\b|betrag|level`)
	// realLabel matches "re" or "real" as a word, or joined to a name as in res21, ReH and HRe. Its groups capture
	// the characters of that name which the match includes, so that partStem can put them back.
	realLabel = text.Pattern(
		`(?i:(?:\b|_)re(?:al(?:teil)?)?(?:\b|_)|\bre(s\d))|^[Rr]e(?:al)?([A-Z])|([a-z\d])Re(?:al)?$`)
	// imaginaryLabel is the counterpart of realLabel for "im", "imag" and "imaginary".
	imaginaryLabel = text.Pattern(
		`(?i:(?:\b|_)im(?:ag(?:inary|inärteil)?)?(?:\b|_)|\bim(s\d))|^[Ii]m(?:ag)?([A-Z])|([a-z\d])Im(?:ag)?$`)
	// proseRe matches an "re" that does not mean a real part, as in "gain re 1 V" and "re-measured".
	proseRe = text.Pattern(`(?i)\w\W+re[.:]? +\d|\bre-[a-z]{5}`)
)

// meaning is what a label says about its column: either the unit of a gain, or what the column holds instead.
type meaning struct{ unit, nonGain string }

// functionMeaning returns what the SPICE function of that name yields, or the zero value for an unknown name.
func functionMeaning(name string) meaning {
	switch strings.ToLower(name) {
	case "db", "vdb", "idb":
		return meaning{unit: unitDB}
	case "m", "mag", "abs", "vm":
		return meaning{unit: unitLinear}
	case "p", "ph", "cph", "vp", "ip":
		return meaning{nonGain: aPhase}
	case "r", "re", "real", "vr", "ir":
		return meaning{nonGain: aRealPart}
	case "im", "img", "imag", "vi", "ii":
		return meaning{nonGain: anImaginaryPart}
	}
	return meaning{}
}

// readLabel returns either the unit of the gain that a label names, or what the column holds instead of a gain. Both
// results are "" if the label says neither.
func readLabel(label string) (unit, nonGain string) {
	// If the label is a call of a known function, the function decides, whatever its argument is called.
	if m := functionLabel().FindStringSubmatch(label); m != nil {
		f := functionMeaning(m[1])
		// PSpice's functions M, P and R take a vector, as in R(V(a)). R(load) is only the name of a resistor.
		isComponent := len(m[1]) == 1 && !vectorLabel().MatchString(m[2])
		// Mag(dB) looks like a call, but is a word followed by its unit.
		if f != (meaning{}) && !isComponent && !unitWord().MatchString(m[2]) {
			return f.unit, f.nonGain
		}
	}
	// The names of nodes are removed, so that V(phase_a) is not taken for a phase. A unit, as in V(dB), stays.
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
	case otherQuantityLabel().MatchString(label):
		return "", anotherQuantity
	}
	return "", ""
}

// partStem returns the label of a real or an imaginary part without the word that names the part, in lower case. The
// two parts of one value have the same stem: "H_real" and "H_imag" both give "h".
func partStem(label string) string {
	if m := functionLabel().FindStringSubmatch(label); m != nil && functionMeaning(m[1]).nonGain != "" {
		return strings.ToLower(m[2])
	}
	label = realLabel().ReplaceAllString(label, "$1$2$3")
	return strings.ToLower(imaginaryLabel().ReplaceAllString(label, "$1$2$3"))
}

// mergeComplexParts replaces each pair of a real and an imaginary part by one trace of their magnitude. A real part is
// paired with the imaginary part that has the same stem. Failing that, it is paired with an imaginary part in the next
// column, but not if it is a simulator's vector: VR(a) and VI(b) belong to different nodes.
func mergeComplexParts(traces []trace) []trace {
	imaginary := map[string][]int{}
	for i, t := range traces {
		if t.nonGain == anImaginaryPart {
			imaginary[partStem(t.Label)] = append(imaginary[partStem(t.Label)], i)
		}
	}
	taken := make([]bool, len(traces))
	for i, t := range traces {
		if t.nonGain != aRealPart {
			continue
		}
		j := i + 1
		if named := imaginary[partStem(t.Label)]; len(named) > 0 {
			j = named[0]
			imaginary[partStem(t.Label)] = named[1:]
		} else if t.isVector || j == len(traces) ||
			traces[j].nonGain != anImaginaryPart && !isLockInPair(t, traces[j]) {
			continue
		}
		if !taken[j] && slices.Equal(t.hz, traces[j].hz) {
			traces[i].mergeImaginary(traces[j])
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

// isLockInPair reports whether two labels differ only in a leading X and Y, as a lock-in amplifier's outputs do.
func isLockInPair(x, y trace) bool {
	return strings.EqualFold(x.Label[:1], "x") && strings.EqualFold(y.Label, "y"+x.Label[1:])
}

// mergeImaginary takes t as a real part, and replaces its values by the magnitudes |t + j·imaginary|.
func (t *trace) mergeImaginary(imaginary trace) {
	magnitudes := make([]float64, len(t.values))
	for row, re := range t.values {
		magnitudes[row] = math.Hypot(re, imaginary.values[row])
	}
	if t.Label != imaginary.Label {
		t.Label = fmt.Sprintf("|%s + j %s|", t.Name(), imaginary.Name())
	}
	t.values = magnitudes
	t.setCertainUnit(unitLinear)
}
