//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

// useAVX2 selects the assembly kernels. It is a variable so that the tests can run the portable code too.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// blockAVX2 is blockKernel in assembly, for k > 0.
//
//go:noescape
func blockAVX2(
	m, n, k int, alpha float64, a *float64, ai, ak int, b *float64, ldb int, beta float64, c *float64, ldc int,
)

// rowAVX2 is rowKernel in assembly, for k > 0.
//
//go:noescape
func rowAVX2(n, k int, alpha float64, a *float64, ak int, b *float64, ldb int, beta float64, c *float64)
