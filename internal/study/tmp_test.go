package study

import (
	"ntflab/presets"
	"testing"
)

func BenchmarkBP(b *testing.B) {
	s := must(presets.Load("bp"))
	b.ReportAllocs()
	for b.Loop() {
		must(must(Prepare(s)).solve(b.Context()))
	}
}
func BenchmarkSim(b *testing.B) {
	d := must(preset("bp", nil).Solve(b.Context()))
	for b.Loop() {
		must(d.Run(b.Context(), d.Test(.65, 1<<18)))
	}
}
