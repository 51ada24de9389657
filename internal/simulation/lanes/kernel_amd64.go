//go:build !noasm

package lanes

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// firAVX2 runs the loop of an FIR. The slice errors has the last order errors, and room for the new ones after them.
// The arguments perSample and rest split the order as (Block − 1)·perSample + rest.
//
//go:noescape
func firAVX2(c *kernelArgs, taps, errors *Vector, order, perSample, rest int)

// warpedAVX2 runs the loop of a chain of all-pass sections.
//
//go:noescape
func warpedAVX2(c *kernelArgs, allPasses *vectorAllPass, order int, warp, direct, lastError *Vector)

// sectionsAVX2 runs the loop of count biquads in cascade.
//
//go:noescape
func sectionsAVX2(c *kernelArgs, sections *vectorSection, count int)

// correctedSectionsAVX2 runs the loop of count biquads with a table of corrections, whose columns are codes long.
//
//go:noescape
func correctedSectionsAVX2(c *kernelArgs, sections *correctedSection, count int, table *float64, codes int)

// correctedChainAVX2 is the same for a chain of count all-pass sections.
//
//go:noescape
func correctedChainAVX2(c *kernelArgs, allPasses *correctedAllPass, count int, table *float64, codes int, warp float64)

// mixAVX2 is [Mix] for count samples.
//
//go:noescape
func mixAVX2(u *Vector, signals *[Width][]float64, gains *Vector, count int)

// addPairAVX2 is [AddPair] for count samples, a multiple of Width.
//
//go:noescape
func addPairAVX2(x *float64, a float64, p *float64, b float64, q *float64, count int)

// travelAVX2 is [Travel.Add] for count samples.
//
//go:noescape
func travelAVX2(t *Travel, a, b *Vector, count int)

// windowAVX2 applies the window to a segment, and makes the first radix-4 pass over its 4·quarter points.
//
//go:noescape
func windowAVX2(to *point, from *Vector, window *float64, quarter int, twiddles *twiddle)

// radix4AVX2 makes one radix-4 pass, in place, over each of several blocks of 4·quarter points.
//
//go:noescape
func radix4AVX2(x *point, quarter, blocks int, twiddles *twiddle)

// last4AVX2 makes the last pass over blocks of 4 points, which needs no twiddle factors.
//
//go:noescape
func last4AVX2(x *point, blocks int)

// last2AVX2 is the same for blocks of 2 points, for a size that is no power of 4.
//
//go:noescape
func last2AVX2(x *point, blocks int)

// powerAVX2 splits each pair of points into two bins of the real FFT, and adds their powers to power.
//
//go:noescape
func powerAVX2(power *Vector, x *point, pairs *binPair, count int)
