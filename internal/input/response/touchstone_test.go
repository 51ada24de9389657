package response

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"ntflab/internal/testkit"
)

// twoPortRows returns the data of a two-port whose S21 is the fixture response. The frequencies are in a unit of
// hzPerUnit hertz, and S21 is in dB or is a magnitude.
func twoPortRows(hzPerUnit float64, inDB bool) (rows string) {
	for i, s21 := range []float64{-6, -20, -40} {
		if !inDB {
			s21 = math.Pow(10, s21/20)
		}
		rows += fmt.Sprintf("%g 0.9 0 %g 30 0.2 0 0.9 0\n", math.Pow10(2+i)/hzPerUnit, s21)
	}
	return rows
}

// noiseRows holds a two-port's noise parameters, which the reader must skip.
const noiseRows = "! noise\n4e-7 0.7 0.64 69 0.38\n1.8e-6 2.7 0.46 -33 0.4\n"

// touchstoneFiles holds the fixture response as S21 of Touchstone files.
var touchstoneFiles = []fixture{
	{name: "all defaults", label: "S21", content: "#\n" + twoPortRows(1e9, false)},
	{name: "only a frequency unit", label: "S21", content: "! by hand\n# hz\n" + twoPortRows(1, false)},
	{name: "no kind of parameter", label: "S21", content: "# MHz DB\n" + twoPortRows(1e6, true)},
	{name: "options in any order", label: "S21", content: "#R 5.0e-01 db S kHz ! note\n" + twoPortRows(1e3, true)},
	{name: "two reference resistances", label: "S21", content: "# MHz S DB R 50 4\n" + twoPortRows(1e6, true)},
	{name: "a second option line", label: "S21", content: "# MHz S DB\n# Hz S RI\n" + twoPortRows(1e6, true)},
	{name: "noise data", label: "S21", content: "# GHz S MA R 50\n" + twoPortRows(1e9, false) + noiseRows},
	{
		name:  "version 2",
		label: "S21",
		content: "[Version] 2.0\n#\n[Number of Ports] 2\n" +
			"[Two-Port Data Order] 21_12\n[Number of Frequencies] 3\n" +
			"[Reference]\n50\n25.0\n[Begin Information]\n7 words\n" +
			"[End Information]\n[Network Data]\n" +
			strings.ReplaceAll(twoPortRows(1e9, false), " 30 ", "\n30 ") + "[Noise Data]\n" + noiseRows +
			"[End]\n",
	},
	{
		name:  "S12 before S21",
		label: "S21",
		content: "[Version] 2.0\n# Hz DB\n[Number of Ports] 2\n" +
			"[Two-Port Data Order] 12_21\n[Network Data]\n" +
			"100 0 0 -1 0 -6 0 0 0\n1000 0 0 -1 0 -20 0 0 0\n" +
			"10000 0 0 -1 0 -40 0 0 0\n",
	},
	{
		name:  "an upper triangle",
		label: "S21",
		content: "[Version] 2.1\n# Hz DB\n[Number of Ports] 2\n" +
			"[Matrix Format] Upper\n[Network Data]\n100 0 0 -6 0 -1 0\n" +
			"1000 0 0 -20 0 -1 0\n10000 0 0 -40 0 -1 0\n",
	},
	{
		name:  "three ports",
		label: "S21",
		content: "# Hz DB\n100 0 0 -1 0 -2 0\n-6 0 0 0 0 0\n0 0 0 0 0 0\n" +
			"1000 0 0 -1 0 -2 0\n-20 0 0 0 0 0\n0 0 0 0 0 0\n" +
			"10000 0 0 -1 0 -2 0\n-40 0 0 0 0 0\n0 0 0 0 0 0\n",
	},
}

// The network is an LC low-pass: an impedance z in series, and then an admittance y to ground. Between the reference
// resistances R1 and R2 it has
//
//	S21 = 2·√(R1·R2) / ((R1 + z)·(1 + y·R2) + R2)
func TestOtherParametersBecomeS21(t *testing.T) {
	// toleranceDB allows only for rounding, since the file has every digit.
	const toleranceDB = 1e-9
	for _, r := range [][2]complex128{{75, 75}, {50, 8}} {
		for _, parameter := range []string{"Z", "Y", "H", "G"} {
			content := fmt.Sprintf("[Version] 2.0\n# Hz %s RI\n[Number of Ports] 2\n", parameter) +
				fmt.Sprintf("[Reference] %g %g\n[Network Data]\n", real(r[0]), real(r[1]))
			unitOhms := complex128(1)
			if r[0] == r[1] {
				// Equal references are written as version 1, which normalizes the parameters to the reference.
				content = fmt.Sprintf("# Hz %s RI R 75\n", parameter)
				unitOhms = r[0]
			}
			var want []float64
			for _, hz := range []float64{1e4, 1e5} {
				z := complex(1, 2*math.Pi*hz*22e-6)
				y := complex(0, 2*math.Pi*hz*680e-9)
				want = append(want, 20*math.Log10(cmplx.Abs(2*cmplx.Sqrt(r[0]*r[1])/((r[0]+z)*(1+y*r[1])+r[1]))))
				z /= unitOhms
				y *= unitOhms
				content += fmt.Sprint(hz)
				for _, p := range map[string][]complex128{ // in the order 11, 21, 12, 22
					"Z": {z + 1/y, 1 / y, 1 / y, 1 / y},
					"Y": {1 / z, -1 / z, -1 / z, y + 1/z},
					"H": {z, -1, 1, y},
					"G": {y / (1 + z*y), 1 / (1 + z*y), -1 / (1 + z*y), z / (1 + z*y)},
				}[parameter] {
					content += fmt.Sprintf(" %g %g", real(p), imag(p))
				}
				content += "\n"
			}
			table := testkit.Must(Read([]byte(content), Options{}))
			for i, db := range want {
				testkit.Near(t, fmt.Sprint(parameter, " between ", r), table.GainDB[i], db, toleranceDB)
			}
		}
	}
}

func TestADamagedNetworkIsRefused(t *testing.T) {
	rows := twoPortRows(1, false)
	for _, c := range []refusal{
		{content: "# Hz S MA\n" + rows + "1e5 0.9 0 0.001 30\n", want: "line 5"},
		{
			content: "# Hz S MA\n" + strings.Replace(rows, "1000 0.9 0 0.1 30 0.2 0 0.9 0", "1000 0.9 0 0.1 30", 1),
			want:    "line 3",
		},
		{
			content: "[Version] 2.0\n# Hz\n[Number of Ports] 2\n[Number of Frequencies] 4\n" + rows,
			want:    "is 4, and the file has 3",
		},
		{content: "# Hz S MA\n", want: "no data"},
	} {
		c.check(t)
	}
}
