package structure

// chain is a run of sums, each of at most the result before it and one other signal. It is only for speed: the
// [Model] keeps that result in a variable, where a loop's long path would else go through memory at every step.
type chain struct{ links []link }

// link is (gainOfLast·last + gain·of + constant) >> shift.
type link struct {
	gainOfLast, gain, constant int64
	shift                      int
	of, result                 Signal
}

func (*chain) isOperation() {}

// chained returns the steps with each run of such sums as one.
func chained(steps []Step) (fewer []Step) {
	var open *chain
	last := None
	for _, step := range steps {
		l, ok := linkOf(step, last)
		if !ok {
			fewer = append(fewer, step)
			open = nil
			last = None
			continue
		}
		if open == nil {
			open = &chain{}
			fewer = append(fewer, Step{Operation: open})
		}
		open.links = append(open.links, l)
		last = step.Result
	}
	return fewer
}

func linkOf(step Step, last Signal) (l link, ok bool) {
	sum, isSum := step.Operation.(*Sum)
	if !isSum || sum.Wraps {
		return l, false
	}
	l = link{constant: sum.Constant + half(sum.RoundBits), shift: sum.RoundBits, result: step.Result}
	for _, term := range sum.Terms {
		switch {
		case term.Shift != 0:
			return l, false
		case term.Of == last:
			l.gainOfLast += term.Gain
		case l.gain == 0:
			l.gain = term.Gain
			l.of = term.Of
		default:
			return l, false
		}
	}
	return l, true
}

func (c *chain) run(values []int64) {
	var last int64
	for i := range c.links {
		l := &c.links[i]
		rest := l.gain*values[l.of] + l.constant
		last = (l.gainOfLast*last + rest) >> (l.shift & 63)
		values[l.result] = last
	}
}
