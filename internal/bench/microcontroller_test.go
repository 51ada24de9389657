package bench

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"ntflab/internal/hardware/verify"
	"ntflab/internal/method"
	"ntflab/internal/output/export"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/presets"
)

// cExport is a preset with some changes, to be exported as C. A field at its zero value stays as the preset has it.
type cExport struct {
	name, preset, method string
	order, levels        int
	dither               float64
	bits                 verify.Bits
	inputRateHz          float64
	// multiplies is true if an AVR needs its library's multiplication.
	multiplies bool
	// maxInstructions is the limit on a Cortex-M0 that docs/microcontrollers.md promises.
	maxInstructions int
}

var countedExports = []cExport{
	{name: "differentiator 2", preset: "rc-dac", method: "differentiator", order: 2, levels: 257, maxInstructions: 50},
	{name: "iir 3", preset: "rc-dac", method: "iir", order: 3, levels: 257, maxInstructions: 90},
	{name: "rc-dac", preset: "rc-dac", maxInstructions: 90},
	{name: "pwm-timer", preset: "pwm-timer", inputRateHz: 48e3, multiplies: true, maxInstructions: 110},
}

// write exports dsm.h and its test bench to a new folder. The input has 16 bits unless the case says otherwise.
func (c cExport) write(t testing.TB) (folder string) {
	s := testkit.Must(presets.Load(c.preset))
	s = testkit.Must(method.Switch(s, cmp.Or(c.method, s.Method)))
	s.Order = cmp.Or(c.order, s.Order)
	s.Levels = cmp.Or(c.levels, s.Levels)
	s.Dither = c.dither
	d := testkit.Must(testkit.Must(study.Prepare(s)).Solve(t.Context()))
	folder = t.TempDir()
	o := export.NewOptions("c", filepath.Join(folder, "dsm.h"))
	o.IsDraft = true
	o.Bits = c.bits
	o.Bits.Input = cmp.Or(c.bits.Input, 16)
	o.Input.RateHz = c.inputRateHz
	o.Testbench = true
	if err := testkit.Must(export.Make(t.Context(), d, o)).Write(); err != nil {
		t.Fatal(err)
	}
	return folder
}

// A wrapper makes the compiler emit a function of the header, with whatever that function calls.
const (
	stepWrapper  = "int32_t step(dsm_state *m, int32_t x) { return dsm_step(m, x); }\n"
	otherWrapper = "void init(dsm_state *m) { dsm_init(m); }\nvoid seed(dsm_state *m, uint32_t n) { dsm_seed(m, n); }\n"
)

// processor is a compiler for a microcontroller.
type processor struct {
	// prefix starts the names of the compiler and its tools, and flag selects the processor.
	prefix, flag string
}

var (
	cortexM0  = processor{prefix: "arm-none-eabi-", flag: "-mcpu=cortex-m0"}
	atmega328 = processor{prefix: "avr-", flag: "-mmcu=atmega328p"}
)

// compile runs the compiler for the smallest code, with every warning as an error.
func (p processor) compile(t testing.TB, folder string, args ...string) {
	testkit.Need(t, p.prefix+"gcc")
	flags := strings.Fields(p.flag + " -Os -std=c99 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror")
	testkit.Run(t, folder, p.prefix+"gcc", append(flags, args...)...)
}

// inspect compiles wrappers round the header in a folder, and returns what a tool says of the object file.
func (p processor) inspect(t testing.TB, folder, wrappers, tool, flag string) string {
	testkit.File(t, folder, "use.c", "#include \"dsm.h\"\n"+wrappers)
	p.compile(t, folder, "-c", "use.c")
	return testkit.Run(t, folder, p.prefix+tool, flag, "use.o")
}

// cortexInstructions counts the lines of the disassembly of dsm_step, which include the words of its literal pool.
func cortexInstructions(t testing.TB, folder string) int {
	listing := cortexM0.inspect(t, folder, stepWrapper, "objdump", "-d")
	return len(regexp.MustCompile(`(?m)^ +[0-9a-f]+:\t`).FindAllString(listing, -1))
}

// checkCallsNothing checks that the header calls no library routine on a processor.
func (p processor) checkCallsNothing(t *testing.T, folder string) {
	if undefined := p.inspect(t, folder, stepWrapper+otherWrapper, "nm", "-u"); undefined != "" {
		t.Errorf("with %s it needs:\n%s", p.flag, undefined)
	}
}

// checkBenchOnAVR links the test bench for an ATmega328P, where int has 16 bits, and runs it in a simulator.
func checkBenchOnAVR(t *testing.T, folder string, wantSamples int) {
	atmega328.compile(t, folder, "-o", "bench.elf", "dsm_tb.c")
	testkit.Need(t, "simavr")
	output := testkit.Run(t, folder, "simavr", "-m", "atmega328p", "-f", "16000000", "bench.elf")
	if !strings.Contains(output, fmt.Sprintf("PASS: %d samples match", wantSamples)) {
		t.Errorf("the bench says: %s", output)
	}
}

func TestSmallModulatorsAreShortAndCallNothing(t *testing.T) {
	for _, c := range countedExports {
		t.Run(c.name, func(t *testing.T) {
			folder := c.write(t)
			if count := cortexInstructions(t, folder); count > c.maxInstructions {
				t.Errorf("it takes %d instructions, and the limit is %d", count, c.maxInstructions)
			}
			cortexM0.checkCallsNothing(t, folder)
			if !c.multiplies {
				atmega328.checkCallsNothing(t, folder)
			}
			if c.name == "rc-dac" || testkit.Long() {
				checkBenchOnAVR(t, folder, 4096)
			}
		})
	}
}

func TestLargerModulatorsRunOnBothProcessors(t *testing.T) {
	cases := []cExport{{preset: "cd-audio", dither: 1, bits: verify.Bits{Input: 24, Output: 16}}}
	if testkit.Long() {
		for _, name := range presets.Names() {
			cases = append(cases, cExport{preset: name})
		}
		cases = append(cases,
			cExport{preset: "rc-dac", method: "warped", order: 4, levels: 257},
			cExport{preset: "rc-dac", method: "iir", levels: 5, dither: 0.5},
			cExport{preset: "motor", method: "differentiator", order: 2, levels: 256, bits: verify.Bits{Output: 8}})
	}
	for _, c := range cases {
		t.Run(c.preset+" "+c.method, func(t *testing.T) {
			folder := c.write(t)
			cortexM0.checkCallsNothing(t, folder)
			samples := 4096
			if c.bits.Input > 16 {
				samples = 3072 // The last part of the bench does not fit.
			}
			checkBenchOnAVR(t, folder, samples)
		})
	}
}

// BenchmarkCortexM0 reports the size of one step of the exported C. Nothing is timed.
func BenchmarkCortexM0(b *testing.B) {
	for _, c := range countedExports {
		b.Run(c.name, func(b *testing.B) {
			b.ReportMetric(float64(cortexInstructions(b, c.write(b))), "instructions")
			b.ReportMetric(0, "ns/op")
		})
	}
}
