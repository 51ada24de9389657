package iir

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

// randomPoint returns a task for a Chebyshev low-pass at γ = 2, and a random feasible point of the given order. The
// argument p says only which zeros are held.
func randomPoint(t *testing.T, order int, p Problem) (*task, *point) {
	s := model.NewSpec()
	s.SampleRateHz = 1
	s.Filter = []filter.Stage{{Type: "chebyshev1", Order: 3, RippleDB: 2, CutoffHz: 0.05}}
	p.Weight = testkit.Must(model.NewWeight(s))
	p.Gamma = 2
	task := testkit.Must(newTask(p, order))
	dice := testkit.NewDice(order)
	at := unshaped(task.gamma)
	at.order = order
	for _, side := range []*polynomial{&at.b, &at.c} {
		for range order / 2 {
			side.add(secondOrderAt(dice.Between(0.2, 3), dice.Between(0.05, 1)))
		}
		if order%2 == 1 {
			side.add(firstOrderAt(dice.Between(0.05, 1)))
		}
	}
	guessRoots(at.t[:], at.b.roots())
	task.constrain(&at.b)
	if !at.solveKappa(task.gamma, 1e-13) {
		t.Fatalf("order %d has no κ that makes h = 0", order)
	}
	return task, &at
}

// An NTF in zeros and poles starts with 1 by construction, so its power equals γ²·S only if κ is right.
func TestAFeasiblePointIsAMonicNTF(t *testing.T) {
	for order := 1; order <= MaxOrder; order++ {
		task, p := randomPoint(t, order, Problem{})
		d, ok := task.resultAt(*p)
		if !ok {
			t.Fatalf("order %d has no design", order)
		}
		q := p.powerSum()
		for omega := 0.01; omega < math.Pi; omega += 0.3 {
			sin, cos := math.Sincos(omega / 2)
			b, _ := p.b.at(complex(sin*sin, 0), cos*cos, q.scaleB)
			c, _ := p.c.at(complex(sin*sin, 0), cos*cos, q.scaleC)
			testkit.Near(t, "γ²·S over |NTF|²", task.gamma*task.gamma*real(b/(b+c))/d.NTF.Power(omega), 1, 1e-9)
		}
		task.measure(p)
		onMesh := p.noise * task.gamma * task.gamma * task.Weight.Mean()
		testkit.Near(t, "the mesh's noise over the weight's", onMesh/d.NoiseGain, 1, 1e-3)
	}
}

// The rule must give 1 as the mean of 1. The first point has a repeated pair of poles very near the circle.
func TestBodeWeightsSumToOne(t *testing.T) {
	points := []point{{order: 4, s: [MaxOrder]complex128{1e-6 + 0.3i, 1e-6 - 0.3i, 1e-6 + 0.3i, 1e-6 - 0.3i}}}
	for order := 1; order <= MaxOrder; order++ {
		_, p := randomPoint(t, order, Problem{})
		points = append(points, *p)
	}
	for _, p := range points {
		var r rule
		p.bodeRule(&r)
		testkit.Near(t, "the sum of the weights", floats.Sum(r.mass), 1, 1e-8)
	}
}

// Along a random direction, with κ solved afresh at each end, the model's slope and curvature must match central
// differences of the objective.
func TestModelMatchesFiniteDifferences(t *testing.T) {
	const (
		// epsilon is a barrier weight far above the real one, so that an error in its terms shows.
		epsilon = 0.01
		// h is the step of the differences, which balances their truncation against their rounding.
		h = 2e-5
	)
	for order := 1; order <= MaxOrder; order++ {
		task, p := randomPoint(t, order, Problem{DCZero: order%3 == 0, OnCircle: order%4 == 0})
		d := &descent{task: task}
		d.remesh(p, task.fine)
		if !d.buildModel(p, &d.mesh.rule, epsilon) {
			t.Fatalf("order %d has no model", order)
		}
		dice := testkit.NewDice(order)
		direction := make([]float64, d.count)
		var slope, curvature float64
		for i := range direction {
			direction[i] = dice.NormFloat64()
			slope += d.gradient[i] * direction[i]
			curvature += d.hessian.At(i, i) * direction[i] * direction[i]
			for j := range i {
				curvature += 2 * d.hessian.At(j, i) * direction[i] * direction[j]
			}
		}
		objective := func(along float64) float64 {
			moved := *p
			floats.ScaleTo(d.step[:d.count], along, direction)
			d.apply(&moved)
			if !moved.solveKappa(task.gamma, 1e-14) {
				t.Fatalf("order %d has no κ after a step", order)
			}
			d.measure(&moved)
			return math.Log(moved.noise) - epsilon*moved.kappa
		}
		before, here, after := objective(-h), objective(0), objective(h)
		testkit.Near(t, "the slope's ratio", (after-before)/(2*h)/slope, 1, 1e-4)
		testkit.Near(t, "the curvature's ratio", (after-2*here+before)/(h*h)/curvature, 1, 1e-3)
	}
}

// A notch that is far narrower than a cell removes almost no noise, even when it lies exactly on a node of the mesh.
func TestANotchOnANodeDoesNotFoolTheMesh(t *testing.T) {
	task, _ := randomPoint(t, 2, Problem{})
	coarse := task.newMesh(coarseBaseCells, coarseWidthRatio)
	omega := 2 * math.Asin(math.Sqrt(coarse.x[floats.MaxIdx(coarse.mass)]))
	noNotch := unshaped(task.gamma)
	p := task.grow(&noNotch, secondOrderAt(omega, 1e-6))
	p.b.all[0] = secondOrderAt(omega, 0)
	if !p.solveKappa(task.gamma, startTolerance) {
		t.Fatal("the notch has no κ that makes h = 0")
	}
	task.descend(t.Context(), &p, coarse, descentOptions{})
	testkit.Near(t, "the noise over that with no notch", p.noise/noNotch.noise, 1, 1e-3)
}

func TestNormalizeKeepsTheShapeOfThePower(t *testing.T) {
	dice := testkit.NewDice(1)
	for range 200 {
		var p polynomial
		for range 3 {
			m := 0.5 + dice.NormFloat64()
			p.add(secondOrder(m, 1-m, dice.NormFloat64()))
			m = 0.5 + dice.NormFloat64()
			p.add(firstOrder(m, 1-m))
		}
		// shape is the ratio of the power gains at two frequencies, which a constant factor leaves alone.
		shape := func() float64 {
			low, _ := p.at(0.1, 0.9, 1)
			high, _ := p.at(0.7, 0.3, 1)
			return real(low / high)
		}
		before := shape()
		p.normalize()
		testkit.Near(t, "the change of shape", shape()/before, 1, 1e-9)
		for _, z := range p.roots() {
			if !(real(z)*real(z)+imag(z)*imag(z) <= 1) {
				t.Errorf("the root %v is outside the circle", z)
			}
		}
	}
}

func TestKernelsMatchThePlainOnes(t *testing.T) {
	dice := testkit.NewDice(2)
	for _, nodes := range []int{lanes, 5 * lanes, blockNodes} {
		var rows [3 * lanes]block
		for i := range rows {
			for k := range blockNodes {
				rows[i][k] = dice.Float64()
			}
		}
		x := rows[0][:nodes]
		y := rows[1][:nodes]
		coefficient := &rows[2]
		sections := []section{secondOrderAt(1, 0.1), firstOrderAt(2), secondOrderAt(0.5, 1).onCircle()}
		results := func(plain bool) []float64 {
			power := powers
			slope := slopes
			product := products
			if plain {
				power = powersPlain
				slope = slopesPlain
				product = productsPlain
			}
			var p, rowM, rowB block
			power(&p, sections, 3, x, y)
			s := slope(&rowM, &rowB, &sections[0], 0.25, x, y, coefficient)
			all := make([]float64, len(rows))
			all[1] = 7 // the kernel must add to its output, not overwrite it
			product(all, rows[:], &rowM, coefficient, nodes)
			all = append(all, s.e, s.a, s.r, s.rxy, s.ee, s.ea, s.aa)
			return append(append(append(all, p[:]...), rowM[:]...), rowB[:]...)
		}
		if !floats.EqualApprox(results(false), results(true), 1e-11) {
			t.Errorf("on %d nodes the kernels give\n%v, want\n%v", nodes, results(false), results(true))
		}
	}
}
