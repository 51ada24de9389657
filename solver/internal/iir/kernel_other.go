//go:build !amd64 || noasm

package iir

// This build has no vector kernels. The stubs below only let kernel.go compile, and are never called.
const (
	useAVX2 = false
	noAVX2  = "iir: no AVX2 in this build"
)

func powersAVX2(*block, []section, float64, []float64, []float64) { panic(noAVX2) }

func slopesAVX2(*block, *block, *section, float64, []float64, []float64, *block, float64, *sectionSums) {
	panic(noAVX2)
}

func productsAVX2([]float64, []block, *block, *block, int) { panic(noAVX2) }
