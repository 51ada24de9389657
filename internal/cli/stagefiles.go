package cli

import (
	"slices"

	"ntflab/internal/input/designfile"
	"ntflab/internal/study"
	"ntflab/model/filter"
)

// responseJSON describes a frequency response that a stage of the filter read from a file.
type responseJSON struct {
	File   string `json:"file"`
	Column string `json:"column"`
	Points int    `json:"points"`
	// First and Last are the first and last points, each as [frequency in Hz, gain in dB].
	First [2]float64 `json:"first"`
	Last  [2]float64 `json:"last"`
}

// coefficientsJSON describes a digital filter's coefficients as a stage read them from a file, before any normalizing.
type coefficientsJSON struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Column string `json:"column,omitempty"`
	// Count is the number of second-order sections if Sections is true, and else the length of the numerator.
	Count            int           `json:"count"`
	DenominatorCount int           `json:"denominator_count"`
	Sections         bool          `json:"sections"`
	DCGain           nullableFloat `json:"dc_gain"`
	Normalized       bool          `json:"normalized"`
}

func newResponsesJSON(p *study.Problem) []responseJSON {
	all := []responseJSON{}
	for _, stage := range p.Spec.Filter {
		if t := stage.Table; t != nil {
			last := len(t.GainDB) - 1
			all = append(all, responseJSON{
				File:   stage.File,
				Column: t.Label,
				Points: last + 1,
				First:  [2]float64{t.FrequencyHz[0], t.GainDB[0]},
				Last:   [2]float64{t.FrequencyHz[last], t.GainDB[last]},
			})
		}
	}
	return all
}

func newCoefficientsJSON(p *study.Problem) []coefficientsJSON {
	all := []coefficientsJSON{}
	for _, stage := range p.Spec.Filter {
		if c := stage.Coefficients; c != nil {
			all = append(all, coefficientsJSON{
				File:             stage.File,
				Format:           c.Format,
				Column:           c.Column,
				Count:            len(c.B) + len(c.SOS), // one of the two is empty
				DenominatorCount: len(c.A),
				Sections:         c.SOS != nil,
				DCGain:           floatIfFinite(study.DCGain(c)),
				Normalized:       stage.Normalized(),
			})
		}
	}
	return all
}

// fileRows returns the rows of the report that say what was read from files: first for the stages of the nominal
// filter, and then for each file that only a corner (another state of the filter) reads.
func fileRows(p *study.Problem) (rows []string) {
	for _, stage := range p.Spec.Filter {
		if stage.Table != nil {
			rows = append(rows, "response\t"+study.FileSummary(stage))
		} else if stage.Coefficients != nil {
			rows = append(rows, "coefficients\t"+study.FileSummary(stage))
		}
	}
	for _, corner := range designfile.StatedCorners(p.Spec) {
		for _, stage := range corner.Filter {
			sameAsNominal := slices.ContainsFunc(p.Spec.Filter, func(nominal filter.Stage) bool {
				return nominal.Table == stage.Table && nominal.Coefficients == stage.Coefficients
			})
			if summary := study.FileSummary(stage); summary != "" && !sameAsNominal {
				rows = append(rows, "at a corner\t"+summary)
			}
		}
	}
	return rows
}
