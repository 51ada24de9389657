package code

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"ntflab/internal/hardware/dither"
	"ntflab/internal/hardware/structure"
	"ntflab/internal/testkit"
)

// strictFlags make every warning and all undefined behaviour fatal.
var strictFlags = strings.Fields(`-Wall -Wextra -Wconversion -Wshadow -pedantic -Werror -fsanitize=undefined
	-fno-sanitize-recover=all`)

// randomStructure returns a structure that is no modulator, but has sums, products, fields and limiters on words of
// random lengths around 32 bits. Its output is a checksum of their results.
func randomStructure(dice *testkit.Dice) *structure.Structure {
	const (
		steps = 10
		// maxBits leaves the model's int64 room for a sum of three terms and a constant.
		maxBits      = 58
		checksumBits = 24
	)
	stateBits := []int{12, 24, 30, 32, 40}[dice.IntN(5)]
	states := make([]structure.Word, []int{1, 3, maxUnrolledResets + 1}[dice.IntN(3)])
	var signals []structure.Signal
	for k := range states {
		states[k] = structure.Word{Name: fmt.Sprint("state_", k), Bits: stateBits}
		signals = append(signals, structure.Signal(k))
	}
	s := structure.New(2, []int{8, 16, 31, 32}[dice.IntN(4)], states)
	signals = append(signals, s.Input)
	pick := func() structure.Signal { return signals[len(signals)-1-dice.IntN(min(len(signals), 5))] }
	signed := func(bits int) int64 { return (1 + dice.Int64N(1<<dice.IntN(bits+1))) * (2*dice.Int64N(2) - 1) }
	randomSum := func() (sum *structure.Sum, bits int) {
		sum = &structure.Sum{Constant: signed(34) * dice.Int64N(2), RoundBits: dice.IntN(24) * dice.IntN(2)}
		size := math.Abs(float64(sum.Constant))
		for range 1 + dice.IntN(3) {
			of := pick()
			t := structure.Term{Of: of, Gain: signed(min(max(maxBits-2-s.Words[of].Bits, 0), 18))}
			t.Shift = dice.IntN(12) * dice.IntN(2)
			sum.Terms = append(sum.Terms, t)
			size += math.Abs(float64(t.Gain)) * (math.Ldexp(1, s.Words[of].Bits-1-t.Shift) + 1)
		}
		return sum, structure.SignedBits(math.Ldexp(size, -sum.RoundBits) + 1)
	}
	dot := &structure.Dot{RoundBits: dice.IntN(14)}
	for range states {
		dot.Gains = append(dot.Gains, signed(10))
	}
	dot.GainBits = structure.TableBits(dot.Gains)
	signals = append(signals, s.Add("dot", stateBits+dot.GainBits+4-dot.RoundBits, dot), s.Input)
	for i := range steps {
		word := structure.Word{Name: fmt.Sprint("step_", i), Bits: 2 + dice.IntN(38)}
		sum, bits := randomSum()
		var operation structure.Operation = sum
		product := &structure.Product{First: pick(), Second: pick(), Shift: dice.IntN(20)}
		productBits := s.Words[product.First].Bits + s.Words[product.Second].Bits
		switch kind := dice.IntN(7); {
		case kind == 3 && productBits <= maxBits:
			operation = product
			word.Bits = max(productBits-product.Shift, 2)
		case kind == 0:
			operation = &structure.Field{Of: pick(), Low: dice.IntN(20)}
		case kind == 1:
			limit := int64(1)<<(word.Bits-1) - 1
			operation = &structure.Clamp{Of: pick(), Low: -dice.Int64N(limit) - 2, High: dice.Int64N(limit)}
		case kind == 2 || bits > maxBits:
			sum.Wraps = true
		default:
			word.Bits = bits
		}
		signals = append(signals, s.AddWord(word, operation))
	}
	checksum := &structure.Sum{Terms: []structure.Term{structure.Plus(s.Input)}, Wraps: true}
	for _, step := range s.Steps {
		word := s.Words[step.Result]
		for low := 0; low < word.Bits; low += checksumBits - 1 {
			field := &structure.Field{Of: step.Result, Low: low}
			part := s.AddUnsigned(fmt.Sprint(word.Name, "_from_", low), checksumBits-1, field)
			checksum.Terms = append(checksum.Terms, structure.Plus(part))
		}
	}
	s.Output = s.Add("checksum", checksumBits, checksum)
	// A large odd gain spreads the first state over its whole word, and the other states are a delay line.
	spread := structure.Term{Gain: 0x9E3779B1, Of: s.Output}
	s.Next[0] = s.Add("next_0", stateBits, &structure.Sum{Terms: []structure.Term{spread}, Wraps: true})
	for k := 1; k < len(states); k++ {
		s.Next[k] = structure.Signal(k - 1)
	}
	return s
}

// cProgram collects modulators and checks of them into one program, since each run of a compiler is slow.
type cProgram struct{ headers, checks strings.Builder }

// add appends a modulator, and a check that it gives the model's outputs for some inputs. The statement setUp follows
// the call of its init function, on the state m.
func (p *cProgram) add(m Module, setUp string, model *structure.Model, inputs []int32) {
	p.headers.WriteString(testkit.Must(C.Modulator(m)))
	var pairs []string
	for _, x := range inputs {
		output := model.Step(structure.Code(math.Ldexp(float64(x), 1-m.InputBits()), m.InputBits()))
		pairs = append(pairs, fmt.Sprintf("{%s, %d}", cLiteral(int64(x)), output))
	}
	fmt.Fprintf(&p.checks, `{
		static const int32_t pairs[][2] = {%s};
		%s_state m;
		%[2]s_init(&m);
		%s
		for (int i = 0; i < %d; i++) {
			if (%[2]s_step(&m, pairs[i][0]) != pairs[i][1]) {
				printf("%[2]s differs at sample %%d\n", i);
				break;
			}
		}
		if (sizeof m != %[5]d) {
			printf("%[2]s has another size\n");
		}
	}`, strings.Join(pairs, ", "), m.Name, setUp, len(inputs), CCost(m.Structure).StateBytes)
}

// run compiles the program as C99 and as C++, and runs the former.
func (p *cProgram) run(t *testing.T) {
	testkit.Need(t, "gcc")
	testkit.Need(t, "g++")
	folder := t.TempDir()
	source := fmt.Sprintf("#include <stdio.h>\n%s\nint main(void) {\n%s\nreturn 0;\n}\n", &p.headers, &p.checks)
	testkit.File(t, folder, "all.c", source)
	testkit.Run(t, folder, "g++", append([]string{"-fsyntax-only", "-x", "c++", "all.c"}, strictFlags...)...)
	testkit.Run(t, folder, "gcc", append([]string{"-std=c99", "-o", "all", "all.c"}, strictFlags...)...)
	if output := testkit.Run(t, folder, "./all"); output != "" {
		t.Error(output)
	}
}

// anyInputs returns the ends of int32, and then random numbers of every size.
func anyInputs(dice *testkit.Dice) []int32 {
	inputs := []int32{math.MinInt32, math.MaxInt32, 0, math.MaxInt32, math.MinInt32}
	for range 100 {
		inputs = append(inputs, int32(dice.Uint32())>>dice.IntN(32))
	}
	return inputs
}

func TestCAgreesWithTheModelOnWordsOfAnyLength(t *testing.T) {
	var program cProgram
	for seed := range testkit.Count(12, 600) {
		dice := testkit.NewDice(seed)
		m := Module{Structure: randomStructure(dice), Name: fmt.Sprint("seed", seed)}
		program.add(m, "", m.NewModel(), anyInputs(dice))
		isLong := strings.Contains(testkit.Must(C.Modulator(m)), "int64_t")
		if bits := CCost(m.Structure).WordBits; isLong != (bits == longBits) {
			t.Errorf("seed %d: the cost says %d bits, and the file has int64_t: %v", seed, bits, isLong)
		}
	}
	program.run(t)
}

func TestSeedingInCGivesTheBitsOfASeededExport(t *testing.T) {
	var program cProgram
	for i, seed := range []uint32{0, 1, math.MaxUint32} {
		seeded := everyOperation()
		dither.Seed(seeded, seed)
		m := Module{Structure: everyOperation(), Name: fmt.Sprint("dsm", i)}
		program.add(m, fmt.Sprintf("%s_seed(&m, %du);", m.Name, seed), seeded.NewModel(), anyInputs(testkit.NewDice(i)))
	}
	plain := Module{Structure: limited(-100, 100), Name: "plain"}
	program.add(plain, "plain_seed(&m, 7);", plain.NewModel(), anyInputs(testkit.NewDice(0)))
	program.run(t)
}

// limited returns a limiter on an 8-bit input, followed by an accumulator of 12 bits that adds 5/4 of its output.
func limited(low, high int64) *structure.Structure {
	s := structure.New(2, 8, []structure.Word{{Name: "total", Bits: 12}})
	clamped := s.Add("limited", 8, &structure.Clamp{Of: s.Input, Low: low, High: high})
	terms := []structure.Term{{Gain: 5, Of: clamped}}
	scaled := s.Add("scaled", 9, &structure.Sum{Terms: terms, RoundBits: 2, Wraps: true})
	terms = []structure.Term{structure.Plus(0), structure.Plus(scaled)}
	s.Output = s.Add("next", 12, &structure.Sum{Terms: terms, Wraps: true})
	s.Next[0] = s.Output
	return s
}

func TestCLeavesOutWhatCanNeverAct(t *testing.T) {
	source := testkit.Must(C.Modulator(Module{Structure: limited(-100, 100), Name: "dsm"}))
	_, step, _ := strings.Cut(source, "dsm_step(")
	if strings.Count(step, "?") != 2 || strings.Count(step, "DSM_WRAP(") != 1 {
		t.Errorf("want one limiter, and one wrap for the accumulator:\n%s", step)
	}
	// The additions are two comparisons, the product's, the rounding's and the accumulator's. The shifts are the
	// product's, the rounding's and two for the wrap.
	want := Cost{Additions: 5, Shifts: 4, StateBytes: 2, WordBits: 32}
	if got := CCost(limited(-100, 100)); got != want {
		t.Errorf("the cost is %+v, not %+v", got, want)
	}
}
