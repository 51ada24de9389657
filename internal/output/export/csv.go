package export

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/study"
)

// csvFile returns the design's coefficients as a table, with the circuit r unless that is nil. The table has a row for
// each power k of z⁻¹ and a column for each vector. A shorter vector leaves its last cells empty. CSV has no comments,
// so the last column, "note", holds the conventions in its first cell and the design file in its second.
func csvFile(d *study.Design, r *Realisation) (string, error) {
	c, err := coefficientsOf(d)
	if err != nil {
		return "", err
	}
	columns := slices.Concat(c.vectors, rootColumns("ntf_zeros", c.Zeros), rootColumns("ntf_poles", c.Poles), c.scalars)
	if r != nil {
		columns = append(columns, r.columns()...)
		c.conventions = slices.Concat(c.conventions, r.conventions(), []string{matrixColumnsNote})
	}
	designLines := slices.DeleteFunc(designFileLines(d), func(line string) bool { return line == "" })
	notes := make([]string, d.Spec.Order+1)
	notes[0] = strings.Join(c.conventions, " ")
	notes[1] = "Design: " + strings.Join(designLines, " | ")

	heading := []string{"k"}
	for _, column := range columns {
		heading = append(heading, column.name)
	}
	rows := [][]string{append(heading, "note")}
	for k, note := range notes {
		row := []string{strconv.Itoa(k)}
		for _, column := range columns {
			cell := ""
			if k < len(column.values) {
				cell = formatNumber(column.values[k])
			}
			row = append(row, cell)
		}
		rows = append(rows, append(row, note))
	}
	var out strings.Builder
	err = csv.NewWriter(&out).WriteAll(rows)
	return out.String(), err
}

// rootColumns returns two columns, with the real parts and the imaginary parts of the roots.
func rootColumns(name string, roots []complex128) []vector {
	re := vector{name: name + "_re"}
	im := vector{name: name + "_im"}
	for _, z := range roots {
		re.values = append(re.values, real(z))
		im.values = append(im.values, imag(z))
	}
	return []vector{re, im}
}
