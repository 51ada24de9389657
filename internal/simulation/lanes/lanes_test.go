package lanes

import (
	"fmt"
	"math"
	"math/cmplx"
	"runtime"
	"testing"
	"weak"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/base/si"
	"ntflab/internal/numeric/poly"
	"ntflab/internal/numeric/quantizer"
	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/presets"
	"ntflab/solver"
)

func needAVX2(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor or build has no AVX2")
	}
}

func designed(t testing.TB, method string, order int) model.NTF {
	s := testkit.Must(presets.Load("class-d"))
	s.Method = method
	s.Order = order
	s.Gamma = 1.5
	s.Warp = new(0.7)
	return testkit.Must(solver.Design(t.Context(), s, testkit.Must(model.NewWeight(s)))).NTF
}

func TestVectorAndPlainLoopsGiveTheSameBits(t *testing.T) {
	needAVX2(t)
	for seed := range 150 {
		dice := testkit.NewDice(seed)
		method := []string{"fir", "warped", "maxflat"}[seed%3]
		order := 1 + seed/3%[]int{50, 14, 7}[seed%3]
		levels := []int{2, 3, 2, 8, 65536}[seed%5]
		ntf := designed(t, method, order)
		q := quantizer.New(levels).WithMargin(levels / 5)
		vector := NewVectorLoop(ntf, q)
		var plain [Width]Single
		for lane := range plain {
			plain[lane] = NewSingle(ntf, q)
		}
		for piece := range 20 {
			count := Block * (1 + dice.IntN(100))
			u := make([]Vector, count)
			dither := make([]float64, count)
			for n := range u {
				// Silence meets the ties, and the last lane overloads.
				u[n] = Vector{0, 0.3, dice.Float64() - 0.5, 0.3 * dice.NormFloat64()}
				if seed%2 == 1 {
					dither[n] = (dice.Float64() - dice.Float64()) / float64(4*levels)
				}
			}
			got := make([]Vector, count)
			peak := vector.Run(got, u, dither)
			for lane := range Width {
				if peak[lane] > 1e100 {
					continue // it ran away, and may have overflowed
				}
				in := make([]float64, count)
				for n := range in {
					in[n] = u[n][lane]
				}
				want := make([]float64, count)
				same := peak[lane] == plain[lane].Run(want, in, dither)
				for n := range got {
					same = same && got[n][lane] == want[n]-in[n]
				}
				if !same {
					t.Fatalf("%s %d at %d levels differs in lane %d of piece %d", method, order, levels, lane, piece)
				}
			}
		}
	}
}

func TestVectorAndPlainSpectraAreGonums(t *testing.T) {
	for size := 64; size <= 1<<16; size *= 2 {
		checkSpectra(t, size, false)
		if useAVX2 {
			checkSpectra(t, size, true)
		}
	}
}

func checkSpectra(t *testing.T, size int, vector bool) {
	dice := testkit.NewDice(size)
	p := newPeriodogram(size, vector)
	// More than a segment, so that the ring starts anywhere.
	var all []Vector
	for count := size + Block*dice.IntN(size/Block); len(all) < count; {
		room := p.Reserve(count - len(all))
		for n := range room {
			room[n] = Vector{dice.NormFloat64(), dice.NormFloat64(), 1 + dice.NormFloat64(), 0}
		}
		all = append(all, room...)
	}
	binNumbers := []int{0, 1, size / 4, size/2 - 1, size / 2, dice.IntN(size / 2)}
	bins := make([]Bin, len(binNumbers))
	p.AddSegment(binNumbers, bins)
	p.AddSegment(binNumbers, bins)
	gonum := poly.NewTransform(size)
	for lane := range Width {
		for n, w := range Window(size) {
			gonum.In[n] = w * all[len(all)-size+n][lane]
		}
		name := fmt.Sprint("size ", size, ", vector ", vector, ", lane ", lane)
		want := gonum.Forward()
		for k, got := range p.Density(lane) {
			testkit.Near(t, name+": a density", got, poly.Power(want[k]), 1e-10*(1+got))
		}
		for i, k := range binNumbers {
			testkit.Near(t, name+": a bin", cmplx.Abs(bins[i][lane]-want[k]), 0, 1e-11)
		}
	}
}

func TestTheWindowIsAsItsTransformSays(t *testing.T) {
	const size = 1 << 14
	w := Window(size)
	testkit.Near(t, "the energy", floats.Dot(w, w), 1, 1e-12)
	for _, bin := range []float64{0, 1, -2, 3, 1e-9, 0.5, -1.37, 2.0000001, 7.25, -40.5} {
		var want complex128
		for n := range w {
			want += complex(w[n], 0) * poly.Unit(-2*math.Pi*bin*float64(n)/size)
		}
		testkit.Near(t, fmt.Sprint("the error at ", bin), cmplx.Abs(WindowTransform(size, bin)-want), 0, 1e-11)
	}
	for bin := WindowReach - 0.5; bin < size/2; bin += 7 {
		leak := si.DB(poly.Power(WindowTransform(size, bin) / WindowTransform(size, 0)))
		if leak > -160 {
			t.Fatalf("%g bins away it leaks %.1f dB", bin, leak)
		}
	}
}

func TestTablesGoWithTheLastPeriodogramOfTheirSize(t *testing.T) {
	const size = 1 << 17
	p := NewPeriodogram(size, 1)
	tables := weak.Make(p.plan)
	runtime.GC()
	if planOf(size) != p.plan {
		t.Error("tables in use were built again")
	}
	p.Release()
	runtime.GC()
	runtime.GC() // the second empties the pool
	if tables.Value() != nil {
		t.Error("tables that nothing uses are still kept")
	}
}
