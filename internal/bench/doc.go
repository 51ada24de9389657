// Package bench holds the benchmarks behind docs/performance.md:
//
//	go test -run '^$' -bench . ./internal/bench
//
// Most of them report a ratio of two times: the time of some work, and the time of a reference, which is called its
// peer. The two are timed alternately in the same run, so the speed and the load of the machine largely cancel. A usual
// peer is the general semidefinite solver CSDP, or one solve of the bp preset.
//
// BenchmarkCortexM0 counts the instructions of exported C for docs/microcontrollers.md, and the tests beside it hold
// their limits. The command in the folder ice40 measures the size and the clock rate of exported modulators on an FPGA.
package bench
