package dense

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// randomMatrix returns the same matrix of Gaussian values in this package's form and in gonum's.
func randomMatrix(rng *rand.Rand, rows, cols int) (*Matrix, *mat.Dense) {
	m := new(Arena).Matrix(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Row(i)[j] = rng.NormFloat64()
		}
	}
	return &m, asGonum(&m)
}

func asGonum(m *Matrix) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	for i := range m.Rows {
		d.SetRow(i, m.Row(i))
	}
	return d
}

func product(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

// The sizes from 1 to 40 take each kernel through all its tile widths. A name that starts with g is gonum's copy of the
// matrix with the rest of that name.
func TestAgainstGonum(t *testing.T) {
	detected := useAVX2
	defer func() { useAVX2 = detected }()
	for _, useAVX2 = range []bool{false, detected} {
		rng := rand.New(rand.NewPCG(1, 2))
		for n := 1; n <= 40; n++ {
			same := func(what string, got, want mat.Matrix) {
				t.Helper()
				if !mat.EqualApprox(got, want, 1e-10) {
					t.Fatalf("%s is wrong at size %d, AVX2 %v", what, n, useAVX2)
				}
			}
			a, ga := randomMatrix(rng, n+3, n)
			b, gb := randomMatrix(rng, n, 2*n+1)
			c, gc := randomMatrix(rng, n+3, 2*n+1)
			c.Mul(1, a, b, -1)
			gc.Sub(product(ga, gb), gc)
			same("Mul", asGonum(c), gc)

			gram := product(ga.T(), ga)
			u, _ := randomMatrix(rng, n, n)
			u.MulT(1, a, a, 0)
			same("MulT", asGonum(u), gram)
			u.MulTUpper(1, a, a, 0)
			if !u.Cholesky() {
				t.Fatalf("a Gram matrix of size %d was not positive definite", n)
			}
			u.ClearLower()
			gu := asGonum(u)
			same("Cholesky", product(gu.T(), gu), gram)

			u.SolveT(b)
			same("SolveT", product(gu.T(), asGonum(b)), gb)
			x := mat.Row(nil, 0, ga)
			u.SolveTVec(x)
			u.SolveVec(x)
			same("SolveVec", product(gram, mat.NewVecDense(n, x)), ga.RowView(0))

			r := new(Arena).Matrix(n, n)
			scratch := make([]float64, 2*n+11)
			// Both a and its Cholesky factor u have the Gram matrix aᵀa, so absorbing both gives twice that matrix.
			r.UpdateQR(a, false, scratch)
			r.UpdateQR(u, true, scratch)
			gram.Scale(2, gram)
			same("Absorb", product(asGonum(&r).T(), asGonum(&r)), gram)

			u.SetDiagonal(1)
			u.Row(n - 1)[n-1] = -1e-300
			if u.Cholesky() {
				t.Fatalf("an indefinite matrix of size %d was factored", n)
			}
		}
	}
}
