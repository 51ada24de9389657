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

// eachPoint joins the rows of a first-order low-pass at so many frequencies.
func eachPoint(points int, row func(i int, hz, re, im float64) string) string {
	var b strings.Builder
	for i := range points {
		hz := 10 * math.Pow(1e5, float64(i)/float64(points))
		h := 1 / complex(1, hz/1e3)
		b.WriteString(row(i, hz, real(h), imag(h)))
	}
	return b.String()
}

// rows is eachPoint with a format that picks from the index, the frequency and the two parts.
func rows(points int, format string) string {
	return eachPoint(points, func(i int, hz, re, im float64) string { return fmt.Sprintf(format, i, hz, re, im) })
}

func rawHeader(points int) string {
	return fmt.Sprintf("Title: rc\nPlotname: AC Analysis\nFlags: complex\nNo. Variables: 2\nNo. Points: %d\n", points) +
		"Variables:\n\t0\tfrequency\tfrequency\n\t1\tv(out)\tvoltage\n"
}

var responseFiles = map[string]func(points int) string{
	"binary raw": func(n int) string {
		return rawHeader(n) + "Binary:\n" + eachPoint(n, func(_ int, hz, re, im float64) string {
			return string(testkit.Must(binary.Append(nil, binary.LittleEndian, []float64{hz, 0, re, im})))
		})
	},
	"ASCII raw": func(n int) string { return rawHeader(n) + "Values:\n" + rows(n, "%d\t%.9e,0\n\t%e,%e\n") },
	"print": func(n int) string {
		return "Index   frequency       v(out)\n-----\n" + rows(n, "%d\t%.9e\t%e,\t%e\t\n")
	},
	"wrdata": func(n int) string { return rows(n, "% .8[2]e % .8e % .8e \n") },
	"CSD": func(n int) string {
		return "#H\nSWEEPVAR='FREQ'\n#N\n'V(out)'\n" + rows(n, "#C %.9[2]e 1\n%e/%e:1\n") + "#;\n"
	},
	"Touchstone": func(n int) string { return "# Hz S RI\n" + rows(n, "%.9[2]e 0 0 %e %e 0 0 0 0\n") },
	"Qucs": func(n int) string {
		return fmt.Sprintf("<Qucs Dataset 0.0.19>\n<indep frequency %d>\n%s</indep>\n<dep out.v frequency>\n%s</dep>\n",
			n, rows(n, "%+.9[2]e\n"), rows(n, "%+[3]e+j%[3]e\n"))
	},
}

var coefficientFiles = map[string]func(taps int) string{
	"list":  func(n int) string { return rows(n, "%d,%[3]e\n") },
	"fcf":   func(n int) string { return "% Coefficient Format: Decimal\nNumerator:\n" + rows(n, "%[3]e\n") },
	"coe":   func(n int) string { return "radix=16;\ncoefdata=\n" + rows(n, "%06[1]x,\n") + "0;\n" },
	"named": func(n int) string { return rows(n, "b%d = %[3]e,\n") },
}

// BenchmarkReadTenTimesThePoints sets each reader on 60,000 points against itself on 6,000.
func BenchmarkReadTenTimesThePoints(b *testing.B) {
	run := func(files map[string]func(int) string, read func([]byte)) {
		for name, file := range files {
			many := []byte(file(60000))
			few := []byte(file(6000))
			b.Run(name, func(b *testing.B) {
				b.ReportMetric(race(b, func() { read(many) }, func() { read(few) }), "times-the-time")
			})
		}
	}
	run(responseFiles, func(data []byte) { testkit.Must(response.Read(data, response.Options{})) })
	run(coefficientFiles, func(data []byte) { testkit.Must(coefficient.Read(data, "")) })
}
