package cli

import (
	"fmt"

	"ntflab/internal/base/text"
	"ntflab/internal/simulation"
	"ntflab/internal/study"
)

// A design's corners, for the reports and for JSON. As in json.go, add names and rename none.

type cornerJSON struct {
	Name           string  `json:"name"`
	NoisePower     float64 `json:"noise_power"`
	BandNoisePower float64 `json:"band_noise_power"`
	SNRDB          number  `json:"snr_db"`
	BandSNRDB      number  `json:"band_snr_db"`
	Worst          bool    `json:"worst"`
}

type cornerRunJSON struct {
	Name string `json:"name"`
	runJSON
}

func cornersOf(d *study.Design) []cornerJSON {
	all := []cornerJSON{}
	for _, c := range d.Corners {
		all = append(all, cornerJSON{
			Name:           c.Name,
			NoisePower:     c.NoisePower,
			BandNoisePower: c.BandNoisePower,
			SNRDB:          exists(c.SNRDB()),
			BandSNRDB:      exists(c.BandSNRDB()),
			Worst:          c == d.WorstCorner(),
		})
	}
	return all
}

func cornerRunsOf(d *study.Design, runs []simulation.Run) (all []cornerRunJSON) {
	for i, run := range runs {
		all = append(all, cornerRunJSON{Name: d.Corners[i].Name, runJSON: runOf(run)})
	}
	return all
}

// printCorners has a row for each corner, with its SINAD if there are runs.
func (a *app) printCorners(d *study.Design, runs []simulation.Run) {
	if d.Corners == nil {
		return
	}
	rows := []string{"\ncorner\tσ_H\tpredicted\tin band"}
	if runs != nil {
		rows[0] += "\tSINAD\tin band"
	}
	for i, c := range d.Corners {
		row := fmt.Sprintf("%s\t%s\t%s", text.Clean(c.Name), c.Noise().Overall.Text(reportDecimals), cells(c.SNR()))
		if runs != nil {
			row += "\t" + cells(study.SINAD(runs[i]))
		}
		if c == d.WorstCorner() {
			row += "\tthe worst"
		}
		rows = append(rows, row)
	}
	a.table(rows...)
}
