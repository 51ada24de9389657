package iir

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ntflab/internal/testkit"
	"ntflab/model"
	"ntflab/model/filter"
)

// randomPoint returns a balanced point of an order, for a resonant low-pass.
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
			side.add(pairAt(dice.Between(0.2, 3), dice.Between(0.05, 1)))
		}
		if order%2 == 1 {
			side.add(singleAt(dice.Between(0.05, 1)))
		}
	}
	scatter(at.t[:], at.b.roots())
	task.constrain(&at.b)
	if !at.balance(task.gamma, 1e-13) {
		t.Fatalf("order %d does not balance", order)
	}
	return task, &at
}

func TestBalancedPointIsAMonicNTF(t *testing.T) {
	for order := 1; order <= MaxOrder; order++ {
		task, p := randomPoint(t, order, Problem{})
		d, ok := task.export(*p)
		if !ok {
			t.Fatalf("order %d has no design", order)
		}
		q := p.sum()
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

// Along any step, and with κ balanced afresh, the model's slope and curvature must be the objective's.
func TestModelMatchesFiniteDifferences(t *testing.T) {
	const epsilon, h = 0.01, 2e-5
	for order := 1; order <= MaxOrder; order++ {
		task, p := randomPoint(t, order, Problem{DCZero: order%3 == 0, OnCircle: order%4 == 0})
		d := &descent{task: task}
		d.remesh(p, task.fine)
		if !d.expand(p, &d.mesh.rule, epsilon) {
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
			if !moved.balance(task.gamma, 1e-14) {
				t.Fatalf("order %d does not balance after a step", order)
			}
			d.measure(&moved)
			return math.Log(moved.noise) - epsilon*moved.kappa
		}
		before, here, after := objective(-h), objective(0), objective(h)
		testkit.Near(t, "the slope's ratio", (after-before)/(2*h)/slope, 1, 1e-4)
		testkit.Near(t, "the curvature's ratio", (after-2*here+before)/(h*h)/curvature, 1, 1e-3)
	}
}

func TestNormalizeKeepsTheShapeOfThePower(t *testing.T) {
	dice := testkit.NewDice(1)
	for range 200 {
		var p polynomial
		for range 3 {
			m := 0.5 + dice.NormFloat64()
			p.add(pair(m, 1-m, dice.NormFloat64()))
			m = 0.5 + dice.NormFloat64()
			p.add(single(m, 1-m))
		}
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
		x, y, coefficient := rows[0][:nodes], rows[1][:nodes], &rows[2]
		sections := []section{pairAt(1, 0.1), singleAt(2), pairAt(0.5, 1).onCircle()}
		results := func(plain bool) []float64 {
			power, slope, product := powers, slopes, products
			if plain {
				power, slope, product = powersPlain, slopesPlain, productsPlain
			}
			var p, inM, inB block
			power(&p, sections, 3, x, y)
			s := slope(&inM, &inB, &sections[0], 0.25, x, y, coefficient)
			all := make([]float64, len(rows))
			all[1] = 7
			product(all, rows[:], &inM, coefficient, nodes)
			all = append(all, s.e, s.a, s.r, s.rxy, s.ee, s.ea, s.aa)
			return append(append(append(all, p[:]...), inM[:]...), inB[:]...)
		}
		if !floats.EqualApprox(results(false), results(true), 1e-11) {
			t.Errorf("on %d nodes the kernels give\n%v, want\n%v", nodes, results(false), results(true))
		}
	}
}
