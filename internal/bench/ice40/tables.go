package main

import (
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
)

func (r row) lossDB() float64 {
	overall, _ := verify.LossDB(r.Reference.Ideal, r.Run)
	return scalar.Round(overall, 2)
}

func (r row) bandLossDB() float64 {
	_, inBand := verify.LossDB(r.Reference.Ideal, r.Run)
	return scalar.Round(inBand, 2)
}

func printRows(out io.Writer, rows []row) {
	fmt.Fprintln(out, "| design | structure | order | cells | MHz | SINAD, dB | in band | lost | in band | recovery |")
	fmt.Fprintln(out, "|---|---|---|---|---|---|---|---|---|---|")
	for _, r := range rows {
		order := fmt.Sprint(r.Order())
		if designed := r.Reference.NTF.Order(); designed != r.Order() {
			order = fmt.Sprint(designed, " → ", order)
		}
		overall, _ := r.Run.SINADDB()
		inBand, _ := r.Run.BandSINADDB()
		fmt.Fprintf(out, "| %s | %s | %s | %d | %.0f | %.1f | %.1f | %.2f | %.2f | %d |\n",
			r.design, r.Kind, order, r.cells, r.mhz, overall, inBand, r.lossDB(), r.bandLossDB(), r.Recovery)
	}
}

// limit is what no design of a kind may pass.
type limit struct {
	what    string
	applies func(row) bool
	figure  func(row) float64
	// sign is 1 for an upper limit, and −1 for a lower one.
	value, sign float64
	decimals    int
}

func (r row) isOneBitCompact() bool { return r.Kind == hardware.Compact && r.Levels == 2 }

func (r row) cellsForEachOrder() float64 { return float64(r.cells) / float64(r.Order()) }

func (r row) clockMHz() float64 { return r.mhz }

// estimateError is how far the export's estimate is from the cells, in percent.
func (r row) estimateError() float64 { return 100 * math.Abs(r.PlacedCells()/float64(r.cells)-1) }

func always(row) bool { return true }

var limits = []limit{
	{
		what: "cells for each order, 1-bit low-pass", figure: row.cellsForEachOrder, value: 65, sign: 1,
		applies: func(r row) bool { return r.isOneBitCompact() && r.Reference.PassesDC() },
	},
	{
		what: "cells for each order, 1-bit band-pass", figure: row.cellsForEachOrder, value: 100, sign: 1,
		applies: func(r row) bool { return r.isOneBitCompact() && !r.Reference.PassesDC() },
	},
	{
		what: "MHz, 1 bit, to order 5", figure: row.clockMHz, value: 100, sign: -1,
		applies: func(r row) bool { return r.isOneBitCompact() && r.Order() <= 5 },
	},
	{what: "MHz, 1 bit, to order 12", figure: row.clockMHz, value: 70, sign: -1, applies: row.isOneBitCompact},
	{what: "% by which the estimate of cells is off", figure: row.estimateError, value: 12, sign: 1, applies: always},
	{what: "dB of SINAD lost", figure: row.lossDB, value: verify.MaxLossDB, sign: 1, decimals: 2, applies: always},
	{
		what: "the same in band", figure: row.bandLossDB, value: verify.MaxBandLossDB, sign: 1, decimals: 2,
		applies: always,
	},
	{
		what: "samples to recover from overload", value: verify.MaxRecoverySamples, sign: 1, applies: always,
		figure: func(r row) float64 { return float64(r.Recovery) },
	},
}

// printLimits reports whether every row is stable, and keeps the limits.
func printLimits(out io.Writer, rows []row) (kept bool) {
	fmt.Fprintln(out, "| | worst | on | limit |")
	fmt.Fprintln(out, "|---|---|---|---|")
	kept = true
	for _, r := range rows {
		kept = kept && r.Run.Stable
	}
	for _, l := range limits {
		var worst *row
		for _, r := range rows {
			if l.applies(r) && (worst == nil || l.sign*l.figure(r) > l.sign*l.figure(*worst)) {
				worst = &r
			}
		}
		if worst != nil {
			fmt.Fprintf(out, "| %s | %.*f | %s | %g |\n", l.what, l.decimals, l.figure(*worst), worst.design, l.value)
			kept = kept && l.sign*l.figure(*worst) <= l.sign*l.value
		}
	}
	return kept
}
