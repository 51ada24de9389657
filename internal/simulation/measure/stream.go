package measure

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"

	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/simulation/lanes"
)

// chunk is how many samples pass through at a time: few enough to stay in the first cache.
const chunk = 512

// chunksPerYield is how many pass, in some tens of microseconds, before a key press gets its turn.
const chunksPerYield = 8

// wave is the shape of an input. It writes at most a chunk, from a sample number on.
type wave interface {
	fill(x []float64, from int)
}

// input is a wave times a gain.
type input struct {
	wave wave
	gain float64
}

// group is the runs that go side by side.
type group struct {
	// first is the place of its first input among all of them.
	first    int
	inputs   []input
	progress progress.Func
}

// inGroups hands the inputs to run, a few at a time, on all cores.
func inGroups(ctx context.Context, inputs []input, report progress.Func, run func(context.Context, group) error) error {
	width := lanes.Together()
	count := (len(inputs) + width - 1) / width
	part := report.Shares(count)
	return parallel.Each(ctx, count, func(ctx context.Context, i int) error {
		g := group{first: i * width, progress: part(i)}
		g.inputs = inputs[g.first:min(g.first+width, len(inputs))]
		defer g.progress(1)
		return run(ctx, g)
	})
}

// stream takes a group's inputs through their loops and into a periodogram.
type stream struct {
	plan
	group
	loop lanes.Loop
	// dither is the peak of the dither, which all lanes share.
	dither float64
	// allOrNone ends the stream when the first lane runs away, and not the last.
	allOrNone bool
	// lead, if set, gives what turns v − u into v less the output that is expected.
	lead *source
	// fit, if set, sees each segment.
	fit *toneFit
	// recorded takes v − u of the first lane, up to its capacity.
	recorded []float64

	// peaks are the highest |y| of each lane, up to where it ran away.
	peaks lanes.Vector
	// densities are the power spectra of v − u. A lane that did not reach the end has none.
	densities [lanes.Width][]float64
}

func (s *Setup) stream(p plan, g group) *stream {
	return &stream{plan: p, group: g, loop: s.loop(len(g.inputs)), dither: s.Dither * s.step()}
}

func (st *stream) run(ctx context.Context) error {
	spectrum := lanes.NewPeriodogram(st.size, len(st.inputs))
	defer spectrum.Release()
	source := newSource(st.inputs, st.dither)
	end := st.settle + st.samples
	// due is where the next segment ends. The few samples that no whole hop reaches are run, but in none.
	due, segments := st.settle+st.size, 0
	for at, chunks := 0, 0; at < end; chunks++ {
		if chunks%chunksPerYield == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			runtime.Gosched()
		}
		noise := spectrum.Room(min(chunk, end-at, due-at))
		u, dither := source.next(at, len(noise))
		if !st.goesOn(st.loop.Run(noise, u, dither)) {
			return nil
		}
		st.addLead(noise, at)
		st.record(noise[min(max(st.settle-at, 0), len(noise)):])
		at += len(noise)
		if at == due {
			if segments < st.count {
				st.add(spectrum, at-st.size)
			}
			due += st.hop
			segments++
			st.progress.Report(float64(at) / float64(end))
		}
	}
	for lane := range st.inputs {
		if st.peaks[lane] <= runaway {
			st.densities[lane] = spectrum.Density(lane)
		}
	}
	return nil
}

func (st *stream) addLead(noise []lanes.Vector, at int) {
	if st.lead == nil {
		return
	}
	lead, _ := st.lead.next(at, len(noise))
	for n := range noise {
		for lane := range lanes.Width {
			noise[n][lane] += lead[n][lane]
		}
	}
}

func (st *stream) record(noise []lanes.Vector) {
	for _, v := range noise[:min(len(noise), cap(st.recorded)-len(st.recorded))] {
		st.recorded = append(st.recorded, v[0])
	}
}

func (st *stream) add(spectrum *lanes.Periodogram, start int) {
	if st.fit == nil {
		spectrum.Add(nil, nil)
		return
	}
	spectrum.Add(st.fit.watched, st.fit.bins)
	st.fit.add(start)
}

// goesOn takes in the peaks of a chunk, and reports whether the stream is still worth running.
func (st *stream) goesOn(peaks lanes.Vector) bool {
	running := 0
	for lane := range st.inputs {
		switch peak := peaks[lane]; {
		case st.peaks[lane] > runaway:
		case peak <= runaway:
			st.peaks[lane] = max(st.peaks[lane], peak)
			running++
		case peak < math.MaxFloat64:
			st.peaks[lane] = peak
		default:
			st.peaks[lane] = math.Inf(1)
		}
	}
	return running == len(st.inputs) || running > 0 && !st.allOrNone
}

// source makes the inputs and the dither of a stream, a chunk at a time.
type source struct {
	// waves are the distinct ones, each with its buffer.
	waves   []wave
	buffers [][]float64
	byLane  [lanes.Width][]float64
	gains   lanes.Vector
	// u is a slice of its own, which the allocator aligns to a vector.
	u []lanes.Vector

	ditherPeak float64
	random     *rand.PCG
	dither     [chunk]float64
}

func newSource(inputs []input, ditherPeak float64) *source {
	s := &source{u: make([]lanes.Vector, chunk), ditherPeak: ditherPeak, random: rand.NewPCG(1, 2)}
	for lane := range lanes.Width {
		// A spare lane repeats the last input, so that it costs no more than that one.
		in := inputs[min(lane, len(inputs)-1)]
		if len(s.waves) == 0 || in.wave != s.waves[len(s.waves)-1] {
			s.waves = append(s.waves, in.wave)
			s.buffers = append(s.buffers, make([]float64, chunk))
		}
		s.byLane[lane] = s.buffers[len(s.buffers)-1]
		s.gains[lane] = in.gain
	}
	return s
}

func (s *source) next(from, count int) (u []lanes.Vector, dither []float64) {
	for i, w := range s.waves {
		w.fill(s.buffers[i][:count], from)
	}
	u, dither = s.u[:count], s.dither[:count]
	lanes.Mix(u, &s.byLane, &s.gains)
	if s.ditherPeak > 0 {
		// The two halves of one random word are the two uniform numbers.
		scale := s.ditherPeak / (1 << 32)
		for n := range dither {
			word := s.random.Uint64()
			dither[n] = scale * float64(int64(word>>32)-int64(uint32(word)))
		}
	}
	return u, dither
}
