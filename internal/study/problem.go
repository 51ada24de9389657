// Package study is the one way from a specification to results: design, sweep,
// simulate, compare and tune. The commands and the workbench both go through it,
// so they cannot disagree.
package study

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/solver"
)

// Problem is a checked specification with its weight and its signal.
type Problem struct {
	Spec    model.Spec
	Weight  *model.Weight
	BandsHz [][2]float64
	TonesHz []float64
	// setUp is the time that the weight took, if it was not cached.
	setUp time.Duration
}

// Cache keeps the weights of the last few filters. The zero value is ready, and safe for concurrent use.
type Cache struct {
	mutex  sync.Mutex
	recent []*Problem
}

func (c *Cache) lookup(s model.Spec) *model.Weight {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.recent, func(p *Problem) bool { return SameFilter(p.Spec, s) }); i >= 0 {
		return c.recent[i].Weight
	}
	return nil
}

// Prepare checks s and builds its weight, unless that is at hand.
func (c *Cache) Prepare(s model.Spec) (*Problem, error) {
	const kept = 3
	p := &Problem{Weight: c.lookup(s)}
	if p.Weight == nil {
		start := time.Now()
		var err error
		if p.Weight, err = model.NewWeight(s); err != nil {
			return nil, err
		}
		p.setUp = time.Since(start)
		c.mutex.Lock()
		c.recent = append([]*Problem{{Spec: s, Weight: p.Weight}}, c.recent[:min(len(c.recent), kept-1)]...)
		c.mutex.Unlock()
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	p.Spec = s
	p.BandsHz, p.TonesHz = p.Weight.Signal(s)
	return p, nil
}

// Prepare is [Cache.Prepare] for a single use.
func Prepare(s model.Spec) (*Problem, error) { return new(Cache).Prepare(s) }

// Check returns what is wrong with s, as far as that shows without integrating or solving.
func (c *Cache) Check(s model.Spec) error {
	w := c.lookup(s)
	if m, _ := solver.Lookup(s.Method); w == nil && !m.HasTaps && len(s.BandsHz) == 0 {
		p, err := c.Prepare(s)
		if err != nil {
			return err
		}
		w = p.Weight
	} else if w == nil {
		if _, err := filter.New(s.Filter, s.SampleRateHz, s.Hold); err != nil {
			return err
		}
	}
	return solver.Check(s, w)
}

// heeds reports whether the method of s heeds a key of the [ntf] table.
func heeds(s model.Spec, key string) bool {
	m, _ := solver.Lookup(s.Method)
	return slices.Contains(m.Keys, key)
}

// Label names the design among others: "fir 49".
func (p *Problem) Label() string { return fmt.Sprint(p.Spec.Method, " ", p.Spec.Order) }

// with returns the problem with a change that leaves its filter and signal alone.
func (p *Problem) with(change func(*model.Spec)) *Problem {
	changed := *p
	changed.setUp = 0
	change(&changed.Spec)
	return &changed
}

// ShareOrder reports whether an order that suits one method suits the other: both have taps, in the same range.
func ShareOrder(a, b string) bool {
	from, _ := solver.Lookup(a)
	to, _ := solver.Lookup(b)
	return from.Name == to.Name || to.HasTaps && from.MaxOrder == to.MaxOrder
}

// OSR returns the oversampling ratio: fs/2 over the signal bands' total width.
func OSR(s model.Spec, bandsHz [][2]float64) float64 {
	var width float64
	for _, b := range bandsHz {
		width += b[1] - b[0]
	}
	return s.SampleRateHz / 2 / width
}

// WithMethod returns s under another method, at the same order if they share it, and else at the method's default.
func WithMethod(s model.Spec, name string) (model.Spec, error) {
	to, err := solver.Lookup(name)
	if err != nil {
		return s, err
	}
	if !ShareOrder(s.Method, to.Name) {
		s.Order = to.DefaultOrder
	}
	s.Method = to.Name
	return s, nil
}
