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

// MaxPriorityDB is the highest band priority.
const MaxPriorityDB = 120

// ObjectiveWeight returns the weight under the band priority and the corners.
func (p *Problem) ObjectiveWeight() *model.Weight { return method.ObjectiveWeight(p.Spec, p.Weight) }

// BandWeight returns the weight of the noise in the signal bands.
func (p *Problem) BandWeight() *model.Weight { return p.Weight.Scaled(p.BandsHz, 1, 0) }

// NoiseAsIn returns σ²_H as the objective of another design would count it: at that one's band
// priority, and over this one's corners if that one takes a mean.
func (d *Design) NoiseAsIn(other model.Spec) float64 {
	counted := d.CornersOrNominal()
	if !method.AveragesCorners(other) {
		counted = counted[:1]
	}
	var sum float64
	for _, c := range counted {
		sum += c.NoisePower + (math.Pow(10, method.PriorityDB(other)/10)-1)*c.BandNoisePower
	}
	return sum / float64(len(counted))
}

func (p *Problem) solveAtPriority(ctx context.Context, priorityDB float64) (*Design, error) {
	return p.with(func(s *model.Spec) { s.BandPriorityDB = priorityDB }).solve(progress.With(ctx, nil))
}

// Tradeoff is one method's designs as the band priority rises.
type Tradeoff struct {
	Label   string
	Designs []*Design
}

// TradeoffPriorities returns the band priorities of a [Tradeoff]: 5 dB apart, and 10 from 60 dB on.
func TradeoffPriorities() (priorities []float64) {
	const fineUpTo = 60
	for db := 0; db <= MaxPriorityDB; db += 5 {
		if db <= fineUpTo || db%10 == 0 {
			priorities = append(priorities, float64(db))
		}
	}
	return priorities
}

// Tradeoff designs at every few dB of band priority. If the problem's method takes none, the first that does serves.
func (p *Problem) Tradeoff(ctx context.Context, report progress.Func) (*Tradeoff, error) {
	if !p.Method().Uses(method.BandPriority) {
		all := method.All()
		p = p.under(all[slices.IndexFunc(all, func(m method.Method) bool { return m.Uses(method.BandPriority) })])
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

// Unreachable is the error of an in-band SNR that no band priority gives.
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

// WithBandSNR returns the problem at the least band priority, in hundredths of a dB, that predicts an in-band SNR.
func (p *Problem) WithBandSNR(ctx context.Context, wantedDB float64) (*Problem, error) {
	d, err := p.solveForBandSNR(ctx, wantedDB)
	if err != nil {
		return nil, err
	}
	found := *p
	found.Spec.BandPriorityDB = d.Spec.BandPriorityDB
	return &found, nil
}

func (p *Problem) solveForBandSNR(ctx context.Context, wantedDB float64) (*Design, error) {
	const stepDB = 20
	if p.Weight.SignalPower(p.TonesHz, p.Spec.Amplitude) == 0 {
		return nil, invalid.Key("band-snr",
			"there is no signal to set it by; use an amplitude above 0, and a tone that the filter passes")
	}
	margin := func(d *Design) float64 {
		snr, _ := d.BandSNRDB()
		return snr - wantedDB
	}
	var short []*Design
	for db := 0.0; db == 0 || db <= MaxPriorityDB && p.Method().Uses(method.BandPriority); db += stepDB {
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
			return p.leastPriority(ctx, short[len(short)-1], d, margin)
		}
	}
	best := slices.MaxFunc(short, func(a, b *Design) int { return int(100 * (margin(a) - margin(b))) })
	return nil, &Unreachable{WantedDB: wantedDB, Best: best}
}

// leastPriority closes in on where the margin turns positive, by false position and, where that stalls, by halves.
func (p *Problem) leastPriority(
	ctx context.Context, short, enough *Design, margin func(*Design) float64,
) (*Design, error) {
	const perDB, interpolations = 100, 6
	for round := 0; ; round++ {
		low := math.Round(perDB * short.Spec.BandPriorityDB)
		high := math.Round(perDB * enough.Spec.BandPriorityDB)
		if high-low <= 1 {
			return enough, nil
		}
		share := 0.5
		if round < interpolations {
			share = margin(short) / (margin(short) - margin(enough))
		}
		next := min(max(math.Round(low+share*(high-low)), low+1), high-1)
		d, err := p.solveAtPriority(ctx, next/perDB)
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
