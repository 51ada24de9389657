//go:build !noasm

package dense

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func blockAVX2(
	m, n, k int, alpha float64, a *float64, ai, ak int, b *float64, ldb int, beta float64, c *float64, ldc int,
)

//go:noescape
func rowAVX2(n, k int, alpha float64, a *float64, ak int, b *float64, ldb int, beta float64, c *float64)
