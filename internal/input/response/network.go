package response

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/input/delimited"
)

// network is what a Touchstone file says of its numbers.
type network struct {
	// hertz is the frequencies' unit.
	hertz float64
	// parameter is S, Y, Z, G or H; format is DB, MA or RI; matrix is FULL, LOWER or UPPER.
	parameter, format, matrix string
	ports, frequencies        int
	// resistance is the reference of the ports that have none of their own. If it is 0, that is 50 Ω.
	resistance float64
	references []float64
	// inOhms is set from version 2 on, which does not divide its impedances by the reference.
	inOhms bool
	// byRows has a two-port's S12 before its S21, and mixed makes modes of the ports.
	byRows, mixed bool
}

func (n *network) recordLength() int {
	if n.matrix == "FULL" {
		return 1 + 2*n.ports*n.ports
	}
	return 1 + n.ports*(n.ports+1)
}

// entry is a place in the matrix, counted from 0.
type entry struct{ to, from int }

// entries returns the places in the order of the file.
func (n *network) entries() (all []entry) {
	for i := range n.ports {
		for j := range n.ports {
			switch {
			case n.matrix == "LOWER" && j > i || n.matrix == "UPPER" && j < i:
			case n.matrix == "UPPER" || n.matrix == "FULL" && n.ports == 2 && !n.byRows:
				all = append(all, entry{to: j, from: i})
			default:
				all = append(all, entry{to: i, from: j})
			}
		}
	}
	return all
}

func (n *network) value(a, b float64) complex128 {
	switch n.format {
	case "RI":
		return complex(a, b)
	case "DB":
		a = math.Pow(10, a/20)
	}
	return cmplx.Rect(a, b*math.Pi/180)
}

func (n *network) traces(records [][]float64, lines []int) ([]trace, error) {
	if n.ports != 2 && (n.parameter == "G" || n.parameter == "H") {
		return nil, fmt.Errorf("%s-parameters are a two-port's, and this file has %d ports", n.parameter, n.ports)
	}
	s := sweep{lines: lines}
	for _, record := range records {
		s.hz = append(s.hz, record[0]*n.hertz)
	}
	entries := n.entries()
	traces := make([]trace, len(entries))
	for i, e := range entries {
		label := fmt.Sprintf("S%d%d", e.to+1, e.from+1)
		if n.ports > 9 {
			label = fmt.Sprintf("S%d,%d", e.to+1, e.from+1)
		}
		traces[i] = trace{Heading: delimited.Heading{Label: label, Number: 2*i + 2}, sweep: s}
		traces[i].standard = e == entry{to: 1, from: 0} && !n.mixed
		traces[i].setUnit(unitLinear)
		if n.format == "DB" && n.parameter == "S" {
			traces[i].setUnit(unitDB)
		}
	}
	for _, record := range records {
		for i, v := range n.magnitudes(record[1:], entries) {
			traces[i].values = append(traces[i].values, v)
		}
	}
	return traces, nil
}

// magnitudes returns |S| at each entry, in dB if the file has it so.
func (n *network) magnitudes(numbers []float64, entries []entry) []float64 {
	if n.parameter != "S" {
		return n.scattering(numbers, entries)
	}
	values := make([]float64, len(entries))
	for i := range values {
		values[i] = numbers[2*i]
		if n.format == "RI" {
			values[i] = math.Hypot(numbers[2*i], numbers[2*i+1])
		}
	}
	return values
}

// scattering converts other parameters. Once they are normalized to the references, each kind has
//
//	|S| = |I − 2·(I + P)⁻¹|
//
// The complex matrix is inverted as a real one of twice the size. If it has no inverse, the values are NaN.
func (n *network) scattering(numbers []float64, entries []entry) []float64 {
	size := n.ports
	m := mat.NewDense(2*size, 2*size, nil)
	set := func(i, j int, z complex128) {
		m.Set(i, j, real(z))
		m.Set(size+i, size+j, real(z))
		m.Set(size+i, j, imag(z))
		m.Set(i, size+j, -imag(z))
	}
	for i, e := range entries {
		z := n.value(numbers[2*i], numbers[2*i+1]) * complex(n.portScale(e.to)*n.portScale(e.from), 0)
		set(e.to, e.from, z+identityAt(e))
		if n.matrix != "FULL" {
			set(e.from, e.to, z+identityAt(e))
		}
	}
	invertible := mat.Norm(m, 1) < 1e300 && m.Inverse(m) == nil
	values := make([]float64, len(entries))
	for i, e := range entries {
		values[i] = math.NaN()
		if invertible {
			values[i] = cmplx.Abs(identityAt(e) - 2*complex(m.At(e.to, e.from), m.At(size+e.to, e.from)))
		}
	}
	return values
}

func identityAt(e entry) complex128 {
	if e.to == e.from {
		return 1
	}
	return 0
}

// portScale normalizes a port's row and column: by 1/√R where it is driven by a current, and by √R where by a voltage.
func (n *network) portScale(port int) float64 {
	if !n.inOhms {
		return 1
	}
	ohms := cmp.Or(n.resistance, 50)
	if port < len(n.references) {
		ohms = n.references[port]
	}
	if n.parameter == "Z" || n.parameter == "H" && port == 0 || n.parameter == "G" && port == 1 {
		return 1 / math.Sqrt(ohms)
	}
	return math.Sqrt(ohms)
}
