package structure

// sumChain is a run of consecutive sums, each of which reads only the previous sum's result and one other signal.
// It exists only to make the [Model] faster, and no printer sees it. The previous result stays in a processor
// register, where separate steps would store it and load it again on the loop's critical path.
type sumChain struct{ sums []chainedSum }

// chainedSum is one sum of a chain: result = (previousGain·previous + gain·of + constant) >> shift.
// The constant includes the half that makes the shift round.
type chainedSum struct {
	previousGain, gain, constant int64
	shift                        int
	of, result                   Signal
}

func (*sumChain) isOperation() {}

// fuseSums returns the steps with each run of sums that fit a chain replaced by one [sumChain] step.
func fuseSums(steps []Step) (fused []Step) {
	var chain *sumChain
	previous := None
	for _, step := range steps {
		link, ok := asChainedSum(step, previous)
		if !ok {
			fused = append(fused, step)
			chain = nil
			previous = None
			continue
		}
		if chain == nil {
			chain = &sumChain{}
			fused = append(fused, Step{Operation: chain})
		}
		chain.sums = append(chain.sums, link)
		previous = step.Result
	}
	return fused
}

// asChainedSum rewrites a step as a sum that follows the signal previous in a chain, and reports whether it has
// that form.
func asChainedSum(step Step, previous Signal) (link chainedSum, ok bool) {
	sum, isSum := step.Operation.(*Sum)
	if !isSum || sum.Wraps {
		return link, false
	}
	link = chainedSum{constant: sum.Constant + half(sum.RoundBits), shift: sum.RoundBits, result: step.Result}
	for _, term := range sum.Terms {
		switch {
		case term.Shift != 0:
			return link, false
		case term.Of == previous:
			link.previousGain += term.Gain
		case link.gain == 0:
			link.gain = term.Gain
			link.of = term.Of
		default:
			return link, false
		}
	}
	return link, true
}

func (c *sumChain) run(values []int64) {
	var previous int64
	for i := range c.sums {
		link := &c.sums[i]
		rest := link.gain*values[link.of] + link.constant
		previous = (link.previousGain*previous + rest) >> (link.shift & 63)
		values[link.result] = previous
	}
}
