//go:build !noasm

package iir

import "golang.org/x/sys/cpu"

// useAVX2 reports whether the processor can run the kernels in kernel_amd64.s.
var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func powersAVX2(out *block, sections []section, scale float64, x, y []float64)

// slopesAVX2 is [slopesPlain]. Assembly cannot read a floating-point constant of Go, so the caller passes tiny.
//
//go:noescape
func slopesAVX2(
	rowM, rowB *block, s *section, offset float64, x, y []float64, coefficient *block,
	tiny float64, sums *sectionSums,
)

//go:noescape
func productsAVX2(out []float64, rows []block, u, coefficient *block, nodes int)
