//go:build !noasm

package iir

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func powersAVX2(out *block, sections []section, scale float64, x, y []float64)

//go:noescape
func slopesAVX2(
	inM, inB *block, s *section, offset float64, x, y []float64, coefficient *block, least float64, sums *sectionSums,
)

//go:noescape
func productsAVX2(out []float64, rows []block, u, coefficient *block, nodes int)
