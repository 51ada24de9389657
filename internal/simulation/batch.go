package simulation

import (
	"context"
	"math"
	"runtime"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/simulation/lanes"
	"ntflab/internal/simulation/loop"
	"ntflab/internal/simulation/measure"
	"ntflab/internal/simulation/signal"
)

// noProgress is the progress.Func that ignores its reports.
var noProgress progress.Func

// chunksPerYield is how many chunks run between two looks at the context. After these few thousand samples the
// goroutine also yields, so that a key press in the workbench does not wait for a simulation.
const chunksPerYield = 8

// yieldIfDue lets other goroutines run once in every chunksPerYield chunks, and then returns the context's error.
func yieldIfDue(ctx context.Context, chunks int) error {
	if chunks%chunksPerYield != 0 {
		return nil
	}
	runtime.Gosched()
	return ctx.Err()
}

// batch is the signal path for up to [lanes.Width] runs side by side: it takes their inputs through their loops, and
// into an analyser. The analyser is given v − u, the output less the input, and not v, so that it need not resolve
// noise beside a full-size tone.
type batch struct {
	// first is the index of the batch's first input among all the inputs of its test.
	first    int
	inputs   []input
	progress progress.Func

	loops loop.Bank
	// stopAtFirstRunaway ends all the runs when one runs away. Otherwise they go on until all have.
	stopAtFirstRunaway bool
	// correction, if set, is added to v − u, to compare the output with something other than the input itself.
	correction *mixer
	// recorded receives v − u of the first lane from the sample number recordFrom on, until its capacity is full.
	recorded   []float64
	recordFrom int
	// observe, if set, is shown each chunk. The loops' outputs are the sums of difference and u.
	observe func(difference, u []lanes.Vector)

	mixer *mixer
	// position is the number of the next sample.
	position int
	// peaks has the highest magnitude |y| of each lane's quantizer input, up to where that lane ran away.
	peaks lanes.Vector
	// travel is how far each lane's output has moved. Only a test on tones keeps it up.
	travel lanes.Travel
}

// inBatches splits the inputs into batches, and calls run with each, on all cores. The function newBank makes the
// loops.
func inBatches(
	ctx context.Context, inputs []input, newBank func(count int) loop.Bank, report progress.Func,
	run func(context.Context, *batch) error,
) error {
	width := 1 // Without vectors, the runs finish sooner when they are spread over the cores.
	if lanes.HasVectors() {
		width = lanes.Width
	}
	count := (len(inputs) + width - 1) / width
	part := report.Shares(count)
	return parallel.Each(ctx, count, func(ctx context.Context, i int) error {
		b := &batch{first: i * width, progress: part(i)}
		b.inputs = inputs[b.first:min(b.first+width, len(inputs))]
		b.mixer = newMixer(b.inputs)
		b.loops = newBank(len(b.inputs))
		defer b.progress(1)
		return run(ctx, b)
	})
}

// measure runs the loops on from where they are, for as many samples as the plan takes. It then calls read for each
// lane that got to the end without running away.
func (b *batch) measure(ctx context.Context, plan *measure.Plan, read func(a *measure.Analyser, lane int)) error {
	analyser := plan.NewAnalyser(len(b.inputs))
	defer analyser.Release()
	total := analyser.Remaining()
	nextReport := total - plan.Skip() - plan.Segment()
	for chunks := 0; analyser.Remaining() > 0; chunks++ {
		if err := yieldIfDue(ctx, chunks); err != nil {
			return err
		}
		difference := analyser.Reserve(signal.ChunkSamples)
		u := b.mixer.mix(b.position, len(difference))
		b.updatePeaks(b.loops.Run(difference, u))
		if b.hasEnded() {
			return nil
		}
		if b.observe != nil {
			b.observe(difference, u)
		}
		b.addCorrection(difference)
		b.record(difference)
		b.position += len(difference)
		analyser.Commit(difference)
		if analyser.Remaining() <= nextReport {
			b.progress.Report(1 - float64(analyser.Remaining())/float64(total))
			nextReport -= plan.Segment() / 2
		}
	}
	for lane := range b.inputs {
		if !ranAway(b.peaks[lane]) {
			read(analyser, lane)
		}
	}
	return nil
}

// runOn runs the loops, with no analyser, until they have put out that many samples in all.
func (b *batch) runOn(ctx context.Context, samples int) error {
	difference := make([]lanes.Vector, signal.ChunkSamples)
	for chunks := 0; b.position < samples; chunks++ {
		if err := yieldIfDue(ctx, chunks); err != nil {
			return err
		}
		u := b.mixer.mix(b.position, len(difference))
		b.updatePeaks(b.loops.Run(difference, u))
		b.observe(difference, u)
		b.position += len(u)
	}
	return nil
}

// updatePeaks takes in the highest |y| of each lane in the latest chunk. An overflow or a NaN is kept as +Inf.
func (b *batch) updatePeaks(peaks lanes.Vector) {
	for lane := range b.inputs {
		switch peak := peaks[lane]; {
		case ranAway(b.peaks[lane]):
		case peak < math.MaxFloat64:
			b.peaks[lane] = max(b.peaks[lane], peak)
		default:
			b.peaks[lane] = math.Inf(1)
		}
	}
}

// hasEnded reports whether so many lanes have run away that the rest of the batch is not wanted.
func (b *batch) hasEnded() bool {
	runaways := 0
	for lane := range b.inputs {
		if ranAway(b.peaks[lane]) {
			runaways++
		}
	}
	return runaways == len(b.inputs) || runaways > 0 && b.stopAtFirstRunaway
}

func (b *batch) addCorrection(difference []lanes.Vector) {
	if b.correction == nil {
		return
	}
	correction := b.correction.mix(b.position, len(difference))
	for n := range difference {
		for lane := range lanes.Width {
			difference[n][lane] += correction[n][lane]
		}
	}
}

func (b *batch) record(difference []lanes.Vector) {
	early := min(max(b.recordFrom-b.position, 0), len(difference))
	wanted := difference[early:]
	for _, sample := range wanted[:min(len(wanted), cap(b.recorded)-len(b.recorded))] {
		b.recorded = append(b.recorded, sample[0])
	}
}
