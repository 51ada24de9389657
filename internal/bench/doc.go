// Package bench holds the benchmarks. Each reports a ratio to a peer that it
// times in the same run, turn and turn about, so that the machine cancels out:
//
//	go test -run '^$' -bench . ./internal/bench
//
// The command in ice40 measures the exported modulators' cells and clocks.
package bench
