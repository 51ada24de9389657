package cli

import (
	"slices"

	"ntflab/internal/input/designfile"
	"ntflab/internal/study"
	"ntflab/model/filter"
)

// What was read from the stages' files, for the report and for JSON. As in json.go, add names and rename none.

type responseJSON struct {
	File   string     `json:"file"`
	Column string     `json:"column"`
	Points int        `json:"points"`
	First  [2]float64 `json:"first"`
	Last   [2]float64 `json:"last"`
}

// coefficientsJSON describes the coefficients as read, before any normalizing.
type coefficientsJSON struct {
	File   string `json:"file"`
	Format string `json:"format"`
	Column string `json:"column,omitempty"`
	// Count is that of the sections if there are any, and else that of the numerator's coefficients.
	Count            int    `json:"count"`
	DenominatorCount int    `json:"denominator_count"`
	Sections         bool   `json:"sections"`
	DCGain           number `json:"dc_gain"`
	Normalized       bool   `json:"normalized"`
}

func responses(p *study.Problem) []responseJSON {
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

func coefficientFiles(p *study.Problem) []coefficientsJSON {
	all := []coefficientsJSON{}
	for _, stage := range p.Spec.Filter {
		if c := stage.Coefficients; c != nil {
			all = append(all, coefficientsJSON{
				File:             stage.File,
				Format:           c.Format,
				Column:           c.Column,
				Count:            len(c.B) + len(c.SOS),
				DenominatorCount: len(c.A),
				Sections:         c.SOS != nil,
				DCGain:           exists(study.DCGain(c), true),
				Normalized:       stage.Normalized(),
			})
		}
	}
	return all
}

// fileRows say what was read from each stage's file, and from those that only a corner has.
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
			shared := slices.ContainsFunc(p.Spec.Filter, func(nominal filter.Stage) bool {
				return nominal.Table == stage.Table && nominal.Coefficients == stage.Coefficients
			})
			if summary := study.FileSummary(stage); summary != "" && !shared {
				rows = append(rows, "at a corner\t"+summary)
			}
		}
	}
	return rows
}
