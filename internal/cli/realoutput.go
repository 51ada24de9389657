package cli

import (
	"context"
	"fmt"

	"ntflab/internal/simulation"
	"ntflab/internal/simulation/stage"
	"ntflab/internal/study"
)

// offsetDigits is how many significant digits an offset has in a report.
const offsetDigits = 2

// budgetJSON has the in-band SINAD that each effect alone would give. A field is null if the run lacks that effect.
type budgetJSON struct {
	Shaped    nullableFloat `json:"shaped"`
	Pulse     nullableFloat `json:"pulse"`
	Skew      nullableFloat `json:"skew"`
	Jitter    nullableFloat `json:"jitter"`
	Imbalance nullableFloat `json:"imbalance"`
	DeadTime  nullableFloat `json:"dead_time"`
}

func newBudgetJSON(r simulation.Run) budgetJSON {
	return budgetJSON{
		Shaped:    floatIf(r.BudgetDB(stage.ShapedNoise)),
		Pulse:     floatIf(r.BudgetDB(stage.PulseShape)),
		Skew:      floatIf(r.BudgetDB(stage.Skew)),
		Jitter:    floatIf(r.BudgetDB(stage.Jitter)),
		Imbalance: floatIf(r.BudgetDB(stage.Imbalance)),
		DeadTime:  floatIf(r.BudgetDB(stage.DeadTime)),
	}
}

// outputLine describes a design's real output on a line of its own. It is "" for a design that has none.
func outputLine(p *study.Problem) string {
	if !p.Stage.IsReal {
		return ""
	}
	return fmt.Sprintf("%s; %s\n", p.OutputText(), p.FlawsText())
}

// printBudget prints the noise budget of a run on a real output, and which effect sets the result.
func (a *app) printBudget(d *study.Design, r simulation.Run) {
	if lines := study.Budget(r); lines != nil {
		rows := []string{tableRow("\nnoise budget", "SINAD in band, from it alone")}
		for _, line := range lines {
			rows = append(rows, tableRow(line.Label, line.Text(reportDecimals)))
		}
		a.printTable(rows...)
		a.print("\n" + d.BudgetVerdict(r))
	}
	a.print(fmt.Sprintf("\nThe output's mean is off by %s of full scale, which does not count as noise.\n",
		study.Offset(r).Significant(offsetDigits)))
}

// perfectPinNotes says what a real pin would cost a design with no [output]. It returns nil if that is little, and for
// any other design. The run at the design's amplitude is reused if it has kept its codes.
func perfectPinNotes(ctx context.Context, d *study.Design, own simulation.Run) ([]string, error) {
	pin, err := d.OnRealPin(ctx, own)
	if pin == nil || pin.Note == "" {
		return nil, err
	}
	return []string{pin.Note}, nil
}

// realOutputRows returns the rows of the design report that set the real output beside the linear model's figures,
// which are those of a perfect pin.
func realOutputRows(ctx context.Context, d *study.Design) (rows []string, err error) {
	if !d.Stage.IsReal {
		var noRunYet simulation.Run
		notes, err := perfectPinNotes(ctx, d, noRunYet)
		for _, note := range notes {
			rows = append(rows, tableRow("real pin", note))
		}
		return rows, err
	}
	run, err := d.Run(ctx, d.Test(study.DefaultSamples, d.Spec.Amplitude))
	return measuredRows(d, run), err
}

// measuredRows returns the rows of a design's report that give a run's SINAD, what sets it, and the switching rate.
func measuredRows(d *study.Design, r simulation.Run) []string {
	rows := []string{figureRow(study.SINAD(r))}
	if verdict := d.BudgetVerdict(r); verdict != "" {
		rows = append(rows, tableRow("", verdict))
	}
	return append(rows, tableRow(switchingHeading, switchingCell(r)))
}
