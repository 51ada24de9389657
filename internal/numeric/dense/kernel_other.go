//go:build !amd64 || noasm

package dense

// useAVX2 is false in this build, so the two functions below are never called. They let kernel.go compile.
var useAVX2 = false

func blockAVX2(
	m, n, k int, alpha float64, a *float64, ai, ak int, b *float64, ldb int, beta float64, c *float64, ldc int,
) {
	panic("dense: no AVX2 in this build")
}

func rowAVX2(n, k int, alpha float64, a *float64, ak int, b *float64, ldb int, beta float64, c *float64) {
	panic("dense: no AVX2 in this build")
}
