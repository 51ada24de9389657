//go:build !noasm

package lanes

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func firAVX2(c *call, taps, errors *Vector, order, share, rest int)

//go:noescape
func warpedAVX2(c *call, links *vectorLink, order int, warp, direct, last *Vector)

//go:noescape
func sectionsAVX2(c *call, sections *vectorSection, count int)

//go:noescape
func mixAVX2(u *Vector, waves *[Width][]float64, gains *Vector, count int)

//go:noescape
func addPairAVX2(x *float64, a float64, p *float64, b float64, q *float64, count int)

//go:noescape
func windowAVX2(to *point, from *Vector, window *float64, quarter int, twiddles *twiddle)

//go:noescape
func radix4AVX2(x *point, quarter, blocks int, twiddles *twiddle)

//go:noescape
func last4AVX2(x *point, blocks int)

//go:noescape
func last2AVX2(x *point, blocks int)

//go:noescape
func powerAVX2(power *Vector, x *point, pairs *pair, count int)
