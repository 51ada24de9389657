//go:build !amd64 || noasm

package lanes

// These stubs stand in for the assembly kernels, which kernel_amd64.go describes. They are never called.

// useAVX2 is a variable, as it is in a build that has the kernels.
var useAVX2 = false

const noAVX2 = "lanes: no AVX2 in this build"

func firAVX2(c *kernelArgs, taps, errors *Vector, order, perSample, rest int) { panic(noAVX2) }

func warpedAVX2(c *kernelArgs, allPasses *vectorAllPass, order int, warp, direct, lastError *Vector) {
	panic(noAVX2)
}

func sectionsAVX2(c *kernelArgs, sections *vectorSection, count int) { panic(noAVX2) }

func correctedSectionsAVX2(c *kernelArgs, sections *correctedSection, count int, table *float64, codes int) {
	panic(noAVX2)
}

func correctedChainAVX2(
	c *kernelArgs, allPasses *correctedAllPass, count int, table *float64, codes int, warp float64,
) {
	panic(noAVX2)
}

func mixAVX2(u *Vector, signals *[Width][]float64, gains *Vector, count int) { panic(noAVX2) }

func addPairAVX2(x *float64, a float64, p *float64, b float64, q *float64, count int) { panic(noAVX2) }

func travelAVX2(t *Travel, a, b *Vector, count int) { panic(noAVX2) }

func windowAVX2(to *point, from *Vector, window *float64, quarter int, twiddles *twiddle) {
	panic(noAVX2)
}

func radix4AVX2(x *point, quarter, blocks int, twiddles *twiddle) { panic(noAVX2) }

func last4AVX2(x *point, blocks int) { panic(noAVX2) }

func last2AVX2(x *point, blocks int) { panic(noAVX2) }

func powerAVX2(power *Vector, x *point, pairs *binPair, count int) { panic(noAVX2) }
