package bench

import (
	"slices"
	"testing"
	"time"
)

// minTurn is how long one side of a comparison is repeated before the other has its turn. A longer turn gives more
// samples with warm caches, and a shorter one lets both sides see the same load on the machine.
const minTurn = 50 * time.Millisecond

// timings collects durations, in milliseconds.
type timings []float64

func (t *timings) add(d time.Duration) { *t = append(*t, 1000*d.Seconds()) }

// repeat runs work over and over until minTurn has passed, and adds the duration of each run.
func (t *timings) repeat(work func()) {
	for first := time.Now(); time.Since(first) < minTurn; {
		start := time.Now()
		work()
		t.add(time.Since(start))
	}
}

// quantile returns the duration that this fraction of the durations are under. The fraction must be less than 1.
func (t timings) quantile(fraction float64) float64 {
	return slices.Sorted(slices.Values(t))[int(fraction*float64(len(t)))]
}

func (t timings) median() float64 { return t.quantile(0.5) }

// hideNsPerOp removes the benchmark's default metric, which would be the time of a whole round and so mean nothing.
func hideNsPerOp(b *testing.B) { b.ReportMetric(0, "ns/op") }

// timeRatio times work and its peer alternately, and reports the median time of each. It returns the median of work
// divided by the median of the peer.
func timeRatio(b *testing.B, work, peer func()) float64 {
	var workTimes, peerTimes timings
	for b.Loop() {
		workTimes.repeat(work)
		peerTimes.repeat(peer)
	}
	hideNsPerOp(b)
	b.ReportMetric(workTimes.median(), "ms")
	b.ReportMetric(peerTimes.median(), "peer-ms")
	return workTimes.median() / peerTimes.median()
}
