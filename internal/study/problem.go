// Package study is the one way from a specification to results: design, sweep,
// simulate, compare and tune. The commands and the workbench both go through it,
// so they cannot disagree.
package study

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/input/same"
	"ntflab/internal/method"
	"ntflab/internal/simulation/stage"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/solver"
)

// noProgress is the progress.Func that ignores its reports.
var noProgress progress.Func

// Problem is a specification that has been checked, with all that follows from it before any NTF is designed.
type Problem struct {
	Spec   model.Spec
	Weight *model.Weight
	// BandsHz and TonesHz are the specification's own, or else are derived from the filter.
	BandsHz [][2]float64
	TonesHz []float64
	// Stage is the output stage.
	Stage stage.Config
	// weightTime is the time that it took to build the weight, or 0 if that was cached.
	weightTime time.Duration
}

// maxCachedWeights is how many filters a Cache remembers. It is enough to turn a knob back and forth, and the weight of
// a measured response can take many megabytes.
const maxCachedWeights = 3

// Cache keeps the weights of the last few filters. The zero value is ready, and safe for concurrent use.
type Cache struct {
	mutex sync.Mutex
	// recent has the newest first. Only the Spec and the Weight of each are set.
	recent []*Problem
}

// lookup returns the weight of the filter of s, or nil if it is not cached.
func (c *Cache) lookup(s model.Spec) *model.Weight {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	i := slices.IndexFunc(c.recent, func(p *Problem) bool { return same.Weight(p.Spec, s) })
	if i >= 0 {
		return c.recent[i].Weight
	}
	return nil
}

// Prepare checks s and builds its weight, unless the cache has that already.
func (c *Cache) Prepare(s model.Spec) (*Problem, error) {
	p := &Problem{Weight: c.lookup(s)}
	if p.Weight == nil {
		start := time.Now()
		var err error
		p.Weight, err = model.NewWeight(s)
		if err != nil {
			return nil, err
		}
		p.weightTime = time.Since(start)
		c.mutex.Lock()
		older := c.recent[:min(len(c.recent), maxCachedWeights-1)]
		c.recent = append([]*Problem{{Spec: s.Clone(), Weight: p.Weight}}, older...)
		c.mutex.Unlock()
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	p.Spec = s
	p.Spec.Order = method.OrderOf(s)
	p.BandsHz, p.TonesHz = p.Weight.Signal(s)
	p.Stage = stage.Of(s, p.BandsHz)
	return p, nil
}

// Prepare is [Cache.Prepare] for a single use.
func Prepare(s model.Spec) (*Problem, error) { return new(Cache).Prepare(s) }

// Check returns what is wrong with s, as far as that shows without solving. Building the weight can be slow, so
// it is built only if the method's check needs the bands or the tones, and s leaves those to be derived from the
// filter.
func (c *Cache) Check(s model.Spec) error {
	m := method.Of(s)
	if m.Check != nil && m.DerivesSignal(s) {
		p, err := c.Prepare(s)
		if err != nil {
			return err
		}
		return solver.Check(s, p.Weight)
	}
	if c.lookup(s) == nil {
		if err := checkFilters(s); err != nil {
			return err
		}
	}
	var noWeight *model.Weight
	return solver.Check(s, noWeight)
}

func checkFilters(s model.Spec) error {
	if _, err := filter.New(s.Filter, s.SampleRateHz, s.Hold); err != nil {
		return err
	}
	for i, corner := range s.Corners {
		if _, err := filter.New(corner.Filter, s.SampleRateHz, s.Hold); err != nil {
			return invalid.Key(fmt.Sprint("corner.", i+1), "%v", err)
		}
	}
	return nil
}

// Method returns the problem's method.
func (p *Problem) Method() method.Method { return method.Of(p.Spec) }

// Ceiling returns the gain that the NTF stays under. That is the Spec's γ, unless the method takes no γ and implies a
// limit on the gain instead.
func (p *Problem) Ceiling() float64 {
	m := p.Method()
	if m.HasGamma() {
		return p.Spec.Gamma
	}
	return m.Ceiling(m.Unweighted(p.Spec, p.Weight))
}

// PromisedPeak returns the input peak that the design must be proved never to overload at, and whether the method makes
// such a promise.
func (p *Problem) PromisedPeak() (float64, bool) {
	m := p.Method()
	return m.Unweighted(p.Spec, p.Weight).InputPeak, m.Uses(method.Peak)
}

// withMethod returns the same problem, to be solved by another method.
func (p *Problem) withMethod(m method.Method) *Problem {
	return p.with(func(s *model.Spec) { *s = m.ApplyTo(*s) })
}

// Label names the design among others: "fir 49".
func (p *Problem) Label() string { return fmt.Sprint(p.Spec.Method, " ", p.Spec.Order) }

// with returns a copy of the problem with a change to its Spec. The change must leave the filter, the bands and the
// tones alone, since the weight is not built again.
func (p *Problem) with(change func(*model.Spec)) *Problem {
	changed := *p
	changed.weightTime = 0
	change(&changed.Spec)
	changed.Stage = stage.Of(changed.Spec, p.BandsHz)
	return &changed
}

// OSRDigits is how many significant digits an oversampling ratio is shown with. Four show 1024 or 307.2 in full.
const OSRDigits = 4

// OSR returns the oversampling ratio: fs/2 over the signal bands' total width.
func OSR(s model.Spec, bandsHz [][2]float64) float64 {
	var width float64
	for _, b := range bandsHz {
		width += b[1] - b[0]
	}
	return s.SampleRateHz / 2 / width
}
