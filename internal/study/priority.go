package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/parallel"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
)

// MaxPriorityDB is the highest band priority that a design may have. The band priority is the extra weight, in dB, that
// the solver gives to the noise inside the signal bands.
const MaxPriorityDB = 120

// ObjectiveWeight returns the weight that the method minimises under: the filter's, with the band priority applied, and
// averaged over the corners.
func (p *Problem) ObjectiveWeight() *model.Weight { return method.ObjectiveWeight(p.Spec, p.Weight) }

// BandWeight returns the filter's weight inside the signal bands, and 0 outside them.
func (p *Problem) BandWeight() *model.Weight { return inBands(p.Weight, p.BandsHz) }

// inBands returns a weight multiplied by 1 inside the bands, and by 0 outside them.
func inBands(w *model.Weight, bandsHz [][2]float64) *model.Weight { return w.Scaled(bandsHz, 1, 0) }

// NoiseAsIn returns this design's noise as the objective of another specification would count it, so that the two can
// be compared. The other's band priority is applied. If the other averages over the corners of its filter, the result
// is the mean over this design's corners.
func (d *Design) NoiseAsIn(other model.Spec) float64 {
	counted := d.CornersOrNominal()
	if !method.AveragesCorners(other) {
		counted = counted[:1]
	}
	var sum float64
	for _, c := range counted {
		// The noise in band is already counted once in NoisePower.
		sum += c.NoisePower + (math.Pow(10, method.PriorityDB(other)/10)-1)*c.BandNoisePower
	}
	return sum / float64(len(counted))
}

func (p *Problem) solveAtPriority(ctx context.Context, priorityDB float64) (*Design, error) {
	return p.with(func(s *model.Spec) { s.BandPriorityDB = priorityDB }).solve(progress.Muted(ctx))
}

// Tradeoff is the designs of one method at rising band priorities, which trade overall SNR for SNR in band.
type Tradeoff struct {
	Label   string
	Designs []*Design
}

// TradeoffPriorities returns the band priorities of a [Tradeoff]: 5 dB apart, and 10 from 60 dB on.
func TradeoffPriorities() (priorities []float64) {
	// Above this priority the in-band SNR of most designs has levelled off, so fewer points draw the curve as well.
	const fineUpToDB = 60
	for db := 0; db <= MaxPriorityDB; db += 5 {
		if db <= fineUpToDB || db%10 == 0 {
			priorities = append(priorities, float64(db))
		}
	}
	return priorities
}

// Tradeoff solves the problem at each of the [TradeoffPriorities]. If its method takes no band priority, the first
// method that does is used in its place.
func (p *Problem) Tradeoff(ctx context.Context, report progress.Func) (*Tradeoff, error) {
	if !p.Method().Uses(method.BandPriority) {
		all := method.All()
		p = p.withMethod(all[slices.IndexFunc(all, func(m method.Method) bool { return m.Uses(method.BandPriority) })])
	}
	priorities := TradeoffPriorities()
	t := &Tradeoff{Label: p.Label(), Designs: make([]*Design, len(priorities))}
	part := report.Shares(len(priorities))
	err := parallel.Each(ctx, len(priorities), func(ctx context.Context, i int) (err error) {
		defer part(i)(1)
		t.Designs[i], err = p.solveAtPriority(ctx, priorities[i])
		return err
	})
	return t, err
}

// Unreachable is the error for an in-band SNR that no band priority gives. Best is the design that came nearest.
type Unreachable struct {
	WantedDB float64
	Best     *Design
}

func (u *Unreachable) Error() string {
	best, _ := u.Best.BandSNRDB()
	if !u.Best.Method().Uses(method.BandPriority) {
		return fmt.Sprintf(
			"%s takes no band priority, and its in-band SNR is %.2f dB, under the %g dB asked for; use %s",
			u.Best.Spec.Method, best, u.WantedDB, text.List(method.Using(method.BandPriority), "or"))
	}
	remedy := "raise the order or γ"
	if u.Best.Method().Uses(method.Peak) {
		remedy = "raise the order or the levels, or lower the peak,"
	}
	return fmt.Sprintf("no band priority gives %g dB in band; "+
		"the best is %.2f dB, at a priority of %g dB; %s for more",
		u.WantedDB, best, u.Best.Spec.BandPriorityDB, remedy)
}

// WithBandSNR returns the problem at the lowest band priority, to 0.01 dB, at which the predicted in-band SNR is at
// least wantedDB. If there is no such priority, the error is an [Unreachable].
func (p *Problem) WithBandSNR(ctx context.Context, wantedDB float64) (*Problem, error) {
	d, err := p.solveForBandSNR(ctx, wantedDB)
	if err != nil {
		return nil, err
	}
	found := *p
	found.Spec.BandPriorityDB = d.Spec.BandPriorityDB
	return &found, nil
}

const (
	// bracketStepDB is the step by which the priority rises until the in-band SNR is enough. It takes seven solves at
	// most.
	bracketStepDB = 20
	// prioritiesPerDB is the resolution of the priority that is found, so that it can be written to a file in full.
	prioritiesPerDB = 100
	// falsePositionRounds is how many rounds interpolate before the search falls back to bisection. The SNR is nearly
	// linear in the priority, so a few rounds are enough unless one end of the bracket has stalled.
	falsePositionRounds = 6
)

// solveForBandSNR returns the design that [Problem.WithBandSNR] looks for. It first brackets the priority.
func (p *Problem) solveForBandSNR(ctx context.Context, wantedDB float64) (*Design, error) {
	if p.Weight.SignalPower(p.TonesHz, p.Spec.Amplitude) == 0 {
		return nil, invalid.Key("band-snr",
			"there is no signal to set it by; use an amplitude above 0, and a tone that the filter passes")
	}
	margin := func(d *Design) float64 {
		snr, _ := d.BandSNRDB()
		return snr - wantedDB
	}
	var short []*Design
	for db := 0.0; db == 0 || db <= MaxPriorityDB && p.Method().Uses(method.BandPriority); db += bracketStepDB {
		d, err := p.solveAtPriority(ctx, db)
		switch {
		case err != nil:
			return nil, err
		case margin(d) < 0:
			short = append(short, d)
			progress.From(ctx).Report(db / MaxPriorityDB / 2)
		case db == 0:
			return d, nil
		default:
			return p.lowestSufficientPriority(ctx, short[len(short)-1], d, margin)
		}
	}
	// Designs within 0.01 dB count as equal, so the lowest priority among them is named.
	best := slices.MaxFunc(short, func(a, b *Design) int { return int(100 * (margin(a) - margin(b))) })
	return nil, &Unreachable{WantedDB: wantedDB, Best: best}
}

// lowestSufficientPriority narrows the bracket between a design that falls short and one that has enough, by the method
// of false position (regula falsi) and then by bisection. The margin is a design's in-band SNR less the wanted one.
func (p *Problem) lowestSufficientPriority(
	ctx context.Context, short, enough *Design, margin func(*Design) float64,
) (*Design, error) {
	for round := 0; ; round++ {
		low := math.Round(prioritiesPerDB * short.Spec.BandPriorityDB)
		high := math.Round(prioritiesPerDB * enough.Spec.BandPriorityDB)
		if high-low <= 1 {
			return enough, nil
		}
		share := 0.5
		if round < falsePositionRounds {
			share = margin(short) / (margin(short) - margin(enough))
		}
		next := min(max(math.Round(low+share*(high-low)), low+1), high-1)
		d, err := p.solveAtPriority(ctx, next/prioritiesPerDB)
		if err != nil {
			return nil, err
		}
		if margin(d) < 0 {
			short = d
		} else {
			enough = d
		}
		progress.From(ctx).Report(1 - 0.5/float64(round+2))
	}
}
