package bench

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"ntflab/internal/input/coefficient"
	"ntflab/internal/input/response"
	"ntflab/internal/testkit"
)

// joinRows samples a first-order low-pass at 1 kHz, at points that are spaced logarithmically from 10 Hz to 1 MHz. It
// formats each point with row, from its index, its frequency and its complex gain, and joins the results.
func joinRows(points int, row func(i int, hz, re, im float64) string) string {
	var b strings.Builder
	for i := range points {
		hz := 10 * math.Pow(1e5, float64(i)/float64(points))
		h := 1 / complex(1, hz/1e3)
		b.WriteString(row(i, hz, real(h), imag(h)))
	}
	return b.String()
}

// formatRows is joinRows with a format for fmt. The arguments are [1] the index, [2] the frequency, [3] the gain's real
// part and [4] its imaginary part.
func formatRows(points int, format string) string {
	return joinRows(points, func(i int, hz, re, im float64) string { return fmt.Sprintf(format, i, hz, re, im) })
}

// rawHeader returns the header of a SPICE raw file of an AC analysis.
func rawHeader(points int) string {
	return fmt.Sprintf("Title: rc\nPlotname: AC Analysis\nFlags: complex\nNo. Variables: 2\nNo. Points: %d\n", points) +
		"Variables:\n\t0\tfrequency\tfrequency\n\t1\tv(out)\tvoltage\n"
}

// responseFiles makes a file in each format of frequency response. The formats print and wrdata are ngspice's.
var responseFiles = map[string]func(points int) string{
	"binary raw": func(n int) string {
		return rawHeader(n) + "Binary:\n" + joinRows(n, func(_ int, hz, re, im float64) string {
			return string(testkit.Must(binary.Append(nil, binary.LittleEndian, []float64{hz, 0, re, im})))
		})
	},
	"ASCII raw": func(n int) string { return rawHeader(n) + "Values:\n" + formatRows(n, "%d\t%.9e,0\n\t%e,%e\n") },
	"print": func(n int) string {
		return "Index   frequency       v(out)\n-----\n" + formatRows(n, "%d\t%.9e\t%e,\t%e\t\n")
	},
	"wrdata": func(n int) string { return formatRows(n, "% .8[2]e % .8e % .8e \n") },
	"CSD": func(n int) string {
		return "#H\nSWEEPVAR='FREQ'\n#N\n'V(out)'\n" + formatRows(n, "#C %.9[2]e 1\n%e/%e:1\n") + "#;\n"
	},
	"Touchstone": func(n int) string { return "# Hz S RI\n" + formatRows(n, "%.9[2]e 0 0 %e %e 0 0 0 0\n") },
	"Qucs": func(n int) string {
		return fmt.Sprintf("<Qucs Dataset 0.0.19>\n<indep frequency %d>\n%s</indep>\n<dep out.v frequency>\n%s</dep>\n",
			n, formatRows(n, "%+.9[2]e\n"), formatRows(n, "%+[3]e+j%[3]e\n"))
	},
}

// coefficientFiles makes a file in each format of filter coefficients. The format fcf is MATLAB's, and coe is Xilinx's.
var coefficientFiles = map[string]func(taps int) string{
	"list":  func(n int) string { return formatRows(n, "%d,%[3]e\n") },
	"fcf":   func(n int) string { return "% Coefficient Format: Decimal\nNumerator:\n" + formatRows(n, "%[3]e\n") },
	"coe":   func(n int) string { return "radix=16;\ncoefdata=\n" + formatRows(n, "%06[1]x,\n") + "0;\n" },
	"named": func(n int) string { return formatRows(n, "b%d = %[3]e,\n") },
}

// BenchmarkReadTenTimesThePoints checks that each reader takes linear time. It compares 60,000 points with 6,000.
func BenchmarkReadTenTimesThePoints(b *testing.B) {
	run := func(files map[string]func(int) string, read func([]byte)) {
		for name, file := range files {
			many := []byte(file(60000))
			few := []byte(file(6000))
			b.Run(name, func(b *testing.B) {
				b.ReportMetric(timeRatio(b, func() { read(many) }, func() { read(few) }), "times-the-time")
			})
		}
	}
	run(responseFiles, func(data []byte) { testkit.Must(response.Read(data, response.Options{})) })
	run(coefficientFiles, func(data []byte) { testkit.Must(coefficient.Read(data, "")) })
}
