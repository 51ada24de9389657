package main

import (
	"fmt"
	"io"
	"math"

	"gonum.org/v1/gonum/floats/scalar"

	"ntflab/internal/hardware"
	"ntflab/internal/hardware/verify"
)

// lossDecimals is how many decimals a loss in dB has. A loss is rounded before it is compared with its limit, so that
// the verdict agrees with the printed table.
const lossDecimals = 2

// lossDB returns the overall SINAD that the integer loop loses against the floating-point loop.
func (m measurement) lossDB() float64 {
	overall, _ := verify.LossDB(m.Reference.Ideal, m.Run)
	return scalar.Round(overall, lossDecimals)
}

// bandLossDB is lossDB for the SINAD in band.
func (m measurement) bandLossDB() float64 {
	_, inBand := verify.LossDB(m.Reference.Ideal, m.Run)
	return scalar.Round(inBand, lossDecimals)
}

func (m measurement) cellsPerOrder() float64 { return float64(m.cells) / float64(m.Order()) }

// cellEstimateErrorPercent returns how far the export's own estimate of its logic cells is from the true count.
func (m measurement) cellEstimateErrorPercent() float64 {
	estimate := m.PlacedCells()
	if m.drivesPins() {
		estimate = m.pins.PlacedCells()
	}
	return 100 * math.Abs(estimate/float64(m.cells)-1)
}

func (m measurement) drivesPins() bool { return m.pins != nil }

func (m measurement) isOneBitCompact() bool { return m.Kind == hardware.Compact && m.Levels == 2 }

// printMeasurements prints a Markdown table with a row for each measurement.
func printMeasurements(out io.Writer, measurements []measurement) {
	fmt.Fprintln(out, "| design | structure | order | cells | MHz | SINAD, dB | in band | lost | in band | recovery |")
	fmt.Fprintln(out, "|---|---|---|---|---|---|---|---|---|---|")
	for _, m := range measurements {
		order := fmt.Sprint(m.Order())
		// The export may have found a lower order that does as well as the designed one.
		if designed := m.Reference.NTF.Order(); designed != m.Order() {
			order = fmt.Sprint(designed, " → ", order)
		}
		sinadDB, _ := m.Run.SINADDB()
		bandSINADDB, _ := m.Run.BandSINADDB()
		fmt.Fprintf(out, "| %s | %s | %s | %d | %.0f | %.1f | %.1f | %.2f | %.2f | %d |\n",
			m.name, m.Kind, order, m.cells, m.clockMHz,
			sinadDB, bandSINADDB, m.lossDB(), m.bandLossDB(), m.RecoverySamples)
	}
}

// limit is a bound that one figure of the exported modulators must keep to.
type limit struct {
	label string
	// appliesTo selects the modulators that the limit is for. If it is nil, the limit is for all of them.
	appliesTo func(measurement) bool
	figure    func(measurement) float64
	// bound is the highest value that is allowed, or the lowest if isMinimum is set.
	bound     float64
	isMinimum bool
	// decimals is how many decimals the figure is printed with.
	decimals int
}

// isWorse reports whether a is a worse value of the limit's figure than b.
func (l limit) isWorse(a, b float64) bool {
	if l.isMinimum {
		return a < b
	}
	return a > b
}

// limits holds the project's targets. The bounds on size and clock rate are goals and not physical limits. They leave
// some margin beyond the figures in docs/export.md, which vary with the placer's seed and the tools' versions.
var limits = []limit{
	{
		label:     "cells for each order, 1-bit low-pass",
		appliesTo: func(m measurement) bool { return m.isOneBitCompact() && m.Reference.PassesDC() },
		figure:    measurement.cellsPerOrder,
		bound:     65,
	},
	{
		label:     "cells for each order, 1-bit band-pass",
		appliesTo: func(m measurement) bool { return m.isOneBitCompact() && !m.Reference.PassesDC() },
		figure:    measurement.cellsPerOrder,
		bound:     100,
	},
	{
		label:     "MHz, 1 bit, to order 5",
		appliesTo: func(m measurement) bool { return m.isOneBitCompact() && m.Order() <= 5 },
		figure:    func(m measurement) float64 { return m.clockMHz },
		bound:     100,
		isMinimum: true,
	},
	{
		label:     "MHz, 1 bit, to order 12",
		appliesTo: measurement.isOneBitCompact, // no compact case has a higher order
		figure:    func(m measurement) float64 { return m.clockMHz },
		bound:     70,
		isMinimum: true,
	},
	{
		label:     "cells, from PCM to the pin",
		appliesTo: measurement.drivesPins,
		figure:    func(m measurement) float64 { return float64(m.cells) },
		bound:     240,
	},
	{
		label:     "MHz, from PCM to the pin",
		appliesTo: measurement.drivesPins,
		figure:    func(m measurement) float64 { return m.clockMHz },
		bound:     100,
		isMinimum: true,
	},
	{label: "% by which the estimate of cells is off", figure: measurement.cellEstimateErrorPercent, bound: 12},
	{label: "dB of SINAD lost", figure: measurement.lossDB, bound: verify.MaxLossDB, decimals: lossDecimals},
	{label: "the same in band", figure: measurement.bandLossDB, bound: verify.MaxBandLossDB, decimals: lossDecimals},
	{
		label:  "samples to recover from overload",
		figure: func(m measurement) float64 { return float64(m.RecoverySamples) },
		bound:  verify.MaxRecoverySamples,
	},
}

// printLimits prints a Markdown table with a row for each limit, which names the modulator that comes nearest to it or
// furthest past it. It reports whether every modulator is stable and keeps to every limit.
func printLimits(out io.Writer, measurements []measurement) (allKept bool) {
	fmt.Fprintln(out, "| | worst | on | limit |")
	fmt.Fprintln(out, "|---|---|---|---|")
	allKept = true
	for _, m := range measurements {
		allKept = allKept && m.Run.Stable
	}
	for _, l := range limits {
		var worst *measurement
		for _, m := range measurements {
			applies := l.appliesTo == nil || l.appliesTo(m)
			if applies && (worst == nil || l.isWorse(l.figure(m), l.figure(*worst))) {
				worst = &m
			}
		}
		if worst != nil {
			value := l.figure(*worst)
			fmt.Fprintf(out, "| %s | %.*f | %s | %g |\n", l.label, l.decimals, value, worst.name, l.bound)
			allKept = allKept && !math.IsNaN(value) && !l.isWorse(value, l.bound)
		}
	}
	return allKept
}
