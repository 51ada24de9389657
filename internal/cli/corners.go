package cli

import (
	"ntflab/internal/base/text"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// cornerJSON is the prediction for one corner. A corner is one state of the filter, such as another load.
type cornerJSON struct {
	Name           string        `json:"name"`
	NoisePower     float64       `json:"noise_power"`
	BandNoisePower float64       `json:"band_noise_power"`
	SNRDB          nullableFloat `json:"snr_db"`
	BandSNRDB      nullableFloat `json:"band_snr_db"`
	// Worst marks the corner with the most noise.
	Worst bool `json:"worst"`
}

// cornerRunJSON is a run as it is measured behind one corner's filter.
type cornerRunJSON struct {
	Name string `json:"name"`
	runJSON
}

func newCornersJSON(d *study.Design) []cornerJSON {
	all := []cornerJSON{}
	for _, c := range d.Corners {
		all = append(all, cornerJSON{
			Name:           c.Name,
			NoisePower:     c.NoisePower,
			BandNoisePower: c.BandNoisePower,
			SNRDB:          floatIf(c.SNRDB()),
			BandSNRDB:      floatIf(c.BandSNRDB()),
			Worst:          c == d.WorstCorner(),
		})
	}
	return all
}

// newCornerRunsJSON gives each run the name of the corner that has the same index.
func newCornerRunsJSON(d *study.Design, runs []simulation.Run) (all []cornerRunJSON) {
	for i, run := range runs {
		all = append(all, cornerRunJSON{Name: d.Corners[i].Name, runJSON: newRunJSON(run)})
	}
	return all
}

// printCorners prints a table with a row for each corner, or nothing if the design has no corners. If runs is not nil
// it holds a run for each corner, and the table shows their SINAD too.
func (a *app) printCorners(d *study.Design, runs []simulation.Run) {
	if d.Corners == nil {
		return
	}
	headings := tableRow("corner", noiseHeading, predictedHeadings)
	if runs != nil {
		headings = tableRow(headings, sinadHeadings)
	}
	rows := []string{"\n" + headings}
	for i, c := range d.Corners {
		row := tableRow(text.Clean(c.Name), c.Noise().Overall.Text(reportDecimals), figureCells(c.SNR()))
		if runs != nil {
			row = tableRow(row, figureCells(study.SINAD(runs[i])))
		}
		if c == d.WorstCorner() {
			row = tableRow(row, "the worst")
		}
		rows = append(rows, row)
	}
	a.printTable(rows...)
}
