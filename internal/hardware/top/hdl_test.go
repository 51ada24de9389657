package top

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/hardware/code"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/numeric/pulse"
	"ntflab/internal/testkit"
)

// accumulator returns a stand-in for a modulator, whose output is the wrapping sum of its inputs as a PCM code. One
// wrong bit in any input, or one step too many, shows in all of its later outputs.
func accumulator(bits int) *structure.Structure {
	s := structure.New(1<<bits, bits, []structure.Word{{Name: "s1", Bits: bits}})
	terms := []structure.Term{structure.Plus(0), structure.Plus(s.Input)}
	s.Output = s.Add("total", bits, &structure.Sum{Terms: terms, Wraps: true})
	s.Next[0] = s.Output
	return s
}

// scrambler returns a stand-in for a modulator, whose output is any of the levels, by the low bits of such a sum.
func scrambler(levels int) *structure.Structure {
	const inputBits = 12
	s := accumulator(inputBits)
	s.Levels = levels
	bits := structure.IndexBits(levels)
	index := s.AddUnsigned("index", bits, &structure.Field{Of: s.Output})
	table := &structure.Table{Of: index}
	for i := range int64(1) << bits {
		table.Values = append(table.Values, i%int64(levels))
	}
	s.Output = s.AddUnsigned("level", bits, table)
	return s
}

// pulseModules returns a module for each shape, on one pin and on a bridge, with an odd and an even number of steps.
func pulseModules() (modules []*Module) {
	add := func(shape pulse.Shape, s *structure.Structure, wirings ...pulse.Format) {
		for _, format := range wirings {
			format.Shape = shape
			modules = append(modules, New(Interpolator{Frames: 1 + len(modules)%3}, s, format))
		}
	}
	single := pulse.Format{}
	bridge := pulse.Format{Bridge: true}
	for _, shape := range []pulse.Shape{pulse.NRZ, pulse.RZ} {
		add(shape, scrambler(2), single, bridge)
		add(shape, scrambler(3), single, bridge)
		add(shape, scrambler(MaxUnitElements+1), single)
		add(shape, scrambler(MaxUnitElements+2), single)
	}
	add(pulse.NRZ, accumulator(2), single)
	steps := []int{5, 8, 2, 3, 4, 6, 7, 9, 15, 16, 17, 31, 125, 128}
	for _, shape := range []pulse.Shape{pulse.Edge, pulse.Center, pulse.NearCenter} {
		for _, n := range steps[:testkit.Count(2, len(steps))] {
			add(shape, scrambler(n+1), single, bridge)
		}
	}
	return modules
}

// rampModules returns modules with linear interpolation. Their dividers take from one bit to all of them in a tick.
func rampModules() (modules []*Module) {
	add := func(frames int, s *structure.Structure, shape pulse.Shape) {
		modules = append(modules, New(Interpolator{Frames: frames, IsLinear: true}, s, pulse.Format{Shape: shape}))
	}
	add(1, accumulator(8), pulse.NRZ)
	add(2, accumulator(32), pulse.NRZ)
	add(3, accumulator(32), pulse.NRZ)
	add(5, accumulator(2), pulse.NRZ)
	add(7, accumulator(16), pulse.NRZ)
	add(16, accumulator(16), pulse.NRZ)
	add(17, accumulator(16), pulse.NRZ)
	add(3, scrambler(8), pulse.Center)
	add(4, scrambler(8), pulse.NearCenter)
	add(6, scrambler(2), pulse.RZ)
	dice := testkit.NewDice(1)
	for range testkit.Count(1, 40) {
		add(2+dice.IntN(testkit.Count(60, 300)), accumulator(2+dice.IntN(30)), pulse.NRZ)
	}
	return modules
}

func nameOf(index int) string { return fmt.Sprint("m", index) }

// sources returns one file with all the modules, each after its modulator.
func sources(language *code.Language, modules []*Module) (source string) {
	for i, m := range modules {
		source += testkit.Must(language.Modulator(code.Module{Structure: m.Modulator, Name: nameOf(i)}))
		source += testkit.Must(m.Source(language, nameOf(i)))
	}
	return source
}

// benches returns the benches of all the modules, and a line for each in a format that takes its name.
func benches(language *code.Language, modules []*Module, format string) (source, lines string) {
	for i, m := range modules {
		// Each frame takes at most a few vectors, so this leaves every bench its minBenchSamples.
		ticks := testkit.Count(1, 8) * max(256, 20*m.Pulses.TicksPerFrame(), 2*ticksPerVector*m.Interpolator.Frames)
		source += testkit.Must(m.Bench(language, nameOf(i), ticks))
		lines += fmt.Sprintf(format, nameOf(i))
	}
	return source, lines
}

// hdl runs the benches of many modules at once in a simulator, since starting one takes longer than a bench does.
type hdl struct {
	language *code.Language
	// run returns what the benches print, which has the word "done" for each that passes.
	run func(t *testing.T, source string, modules []*Module) (string, error)
}

var hdls = map[string]hdl{
	"iverilog": {language: code.Verilog, run: func(t *testing.T, source string, modules []*Module) (string, error) {
		folder := t.TempDir()
		bench, lines := benches(code.Verilog, modules,
			"wire [31:0] n%[1]s; %[1]s_top_tb i%[1]s (n%[1]s); initial wait (n%[1]s != 0) $display(\"done\");\n")
		testkit.File(t, folder, "all.v", source+bench+"module all;\n"+lines+"endmodule\n")
		runQuietly(t, folder, "iverilog", "-g2001", "-Wall", "-o", "all", "all.v")
		return testkit.Try(t, folder, "vvp", "all")
	}},
	"ghdl": {language: code.VHDL, run: func(t *testing.T, source string, modules []*Module) (string, error) {
		folder := t.TempDir()
		bench, lines := benches(code.VHDL, modules, "b%[1]s : block signal n : natural; begin\n"+
			"i : entity work.%[1]s_top_tb port map (n); assert n = 0 report \"done\" severity note; end block;\n")
		testkit.File(t, folder, "all.vhd", source+bench+
			"entity every is end;\narchitecture a of every is begin\n"+lines+"end;\n")
		runQuietly(t, folder, "ghdl", "-a", "--std=93", "all.vhd")
		return testkit.Try(t, folder, "ghdl", "--elab-run", "--std=93", "every", "--assert-level=warning")
	}},
}

// runQuietly runs a program, and fails the test if it prints anything.
func runQuietly(t *testing.T, folder, program string, args ...string) {
	if out := testkit.Run(t, folder, program, args...); out != "" {
		t.Errorf("%s warns:\n%s", program, out)
	}
}

func TestThePinsEqualTheModelsAtEveryTick(t *testing.T) {
	modules := slices.Concat(pulseModules(), rampModules())
	for program, h := range hdls {
		t.Run(program, func(t *testing.T) {
			testkit.Need(t, program)
			out, err := h.run(t, sources(h.language, modules), modules)
			if err != nil || strings.Count(out, "done") != len(modules) {
				t.Errorf("%v\n%s", err, out)
			}
		})
	}
}

func TestABenchFailsOnAnotherModule(t *testing.T) {
	ramped := []*Module{New(Interpolator{Frames: 2, IsLinear: true}, scrambler(5), pulse.Format{Shape: pulse.Edge})}
	held := []*Module{New(Interpolator{Frames: 2}, scrambler(5), pulse.Format{Shape: pulse.Edge})}
	for program, h := range hdls {
		t.Run(program, func(t *testing.T) {
			testkit.Need(t, program)
			if out, err := h.run(t, sources(h.language, held), ramped); err == nil || !strings.Contains(out, "FAIL") {
				t.Errorf("a hold passes for a ramp:\n%s", out)
			}
		})
	}
}

func TestVerilatorAndYosysHaveNoWarning(t *testing.T) {
	testkit.Need(t, "verilator")
	testkit.Need(t, "yosys")
	folder := t.TempDir()
	testkit.File(t, folder, "all.v", sources(code.Verilog, slices.Concat(pulseModules(), rampModules())))
	runQuietly(t, folder, "verilator", "--lint-only", "-Wall", "all.v")
	runQuietly(t, folder, "yosys", "-q", "-p", "read_verilog all.v; proc; check -assert")
}

// The Go model takes no part in this test. Icarus prints each tick, and the modulator's own ports say what is due.
func TestThePinsAreThePulsesOfTheModulatorsCodes(t *testing.T) {
	testkit.Need(t, "iverilog")
	modules := slices.DeleteFunc(pulseModules(), func(m *Module) bool { return m.Pulses.IsBinary() })
	probes := "module probes;\nreg clk = 0, rst = 1;\nreg [11:0] x = 0;\nalways #1 clk = !clk;\n" +
		"always @(negedge clk) x <= $random;\ninitial #4 rst = 0;\n"
	for i, m := range modules {
		const frames = 40
		probes += fmt.Sprintf("%[1]s_top %[1]s_whole (.clk(clk), .rst(rst), .x(x));\n"+
			"always @(posedge clk) if ($time > 2 && $time < %[2]d) $display(\"%[3]d %%d %%d %%d %%d %%d %%d\", "+
			"%[1]s_whole.take, x, %[1]s_whole.modulator.en && !%[1]s_whole.modulator.rst, "+
			"$unsigned(%[1]s_whole.modulator.x), %[1]s_whole.modulator.y, %[1]s_whole.pin);\n",
			nameOf(i), 2*frames*m.Pulses.TicksPerFrame(), i)
	}
	probes += fmt.Sprintf("initial #%d $finish;\nendmodule\n", testkit.Count(1<<11, 1<<15))
	folder := t.TempDir()
	testkit.File(t, folder, "all.v", sources(code.Verilog, modules)+probes)
	testkit.Run(t, folder, "iverilog", "-o", "all", "all.v")
	traces := make([][]probedTick, len(modules))
	for line := range strings.Lines(testkit.Run(t, folder, "vvp", "all")) {
		var i int
		var p probedTick
		// The modulator's input and output are unknown at first, and count as 0.
		fmt.Sscan(strings.ReplaceAll(line, "x", "0"), &i, &p.take, &p.x, &p.steps, &p.input, &p.code, &p.pins)
		traces[i] = append(traces[i], p)
	}
	for i, m := range modules {
		checkTrace(t, m, traces[i])
	}
}

// probedTick has the ports of a top module and of its modulator in one tick.
type probedTick struct {
	take, steps          bool
	x, input, code, pins int
}

// checkTrace checks that the modulator gets each sample for its frames, and that the pins show each of its codes.
func checkTrace(t *testing.T, m *Module, trace []probedTick) {
	// pinDelay is in ticks: one for the modulator's output register, and one for the pins' own.
	const pinDelay = 2
	format := m.Pulses.Format
	var held, inputs []int
	wantedPins := make([]int, len(trace)+pinDelay+format.TicksPerFrame())
	for n, tick := range trace[:len(trace)-1] {
		if tick.take {
			held = append(held, slices.Repeat([]int{tick.x}, m.Interpolator.Frames)...)
		}
		if tick.steps {
			inputs = append(inputs, tick.input)
			for pin := range format.Pins() {
				rise, fall := format.Span(trace[n+1].code, pin)
				for i := rise; i < fall; i++ {
					wantedPins[n+pinDelay+i] |= 1 << pin
				}
			}
		}
		if tick.pins != wantedPins[n] {
			t.Fatalf("%+v has the pins %b at tick %d, not %b", format, tick.pins, n, wantedPins[n])
		}
	}
	const startFrames = 4
	if len(inputs) < len(trace)/format.TicksPerFrame()-startFrames || !slices.Equal(inputs, held[:len(inputs)]) {
		t.Errorf("%+v gives the modulator %v for the samples %v", format, inputs, held)
	}
}
