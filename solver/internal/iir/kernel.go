package iir

// The symbols in this file's comments are defined in doc.go.

const (
	// lanes is the number of float64 values, and so of nodes, in an AVX2 register.
	lanes = 4
	// blockNodes is the number of nodes that are worked on at a time. It is a multiple of lanes, and small enough that
	// an evaluator's rows, at most 32 KiB, stay in the level 1 cache.
	blockNodes = 112
	// tiny is added to f, to keep 1/f finite where a zero on the circle falls on a node. Even 1/tiny² is finite.
	tiny = 1e-140
)

// block holds one value for each of up to blockNodes nodes.
type block [blockNodes]float64

// sectionSums holds the sums over the nodes from which one section's derivatives are made. Each field is the sum of the
// product that its name spells, times the node's coefficient, where
//
//	r = 2/f
//	e = r·(m·y − c·x), the derivative of ln f in m
//	a = r·b·x·y, the derivative of ln f in b.
type sectionSums struct{ e, a, r, rxy, ee, ea, aa float64 }

// powersPlain sets out to scale·Π f at each node, with the product over the sections.
func powersPlain(out *block, sections []section, scale float64, x, y []float64) {
	product := out[:len(x)]
	y = y[:len(x)]
	for i := range product {
		product[i] = scale
	}
	for _, s := range sections {
		bb := s.b * s.b
		for i := range product {
			d := s.m*y[i] - s.c*x[i]
			product[i] *= d*d + bb*x[i]*y[i]
		}
	}
}

// slopesPlain sets rowM to e and rowB to a − offset at each node, and returns the sums for the section.
func slopesPlain(rowM, rowB *block, s *section, offset float64, x, y []float64, coefficient *block) sectionSums {
	var sums sectionSums
	for i, k := range coefficient[:len(x)] {
		d := s.m*y[i] - s.c*x[i]
		xy := x[i] * y[i]
		r := 2 / (d*d + s.b*s.b*xy + tiny)
		e := r * d
		a := r * xy * s.b
		rowM[i] = e
		rowB[i] = a - offset
		sums.e += k * e
		sums.a += k * a
		sums.r += k * r
		sums.rxy += k * r * xy
		sums.ee += k * e * e
		sums.ea += k * e * a
		sums.aa += k * a * a
	}
	return sums
}

// productsPlain adds Σ coefficient·u·rows[j] to each out[j], with the sum over the given number of nodes. The number of
// rows must be a multiple of lanes.
func productsPlain(out []float64, rows []block, u, coefficient *block, nodes int) {
	for j := 0; j < len(rows); j += lanes {
		var s0, s1, s2, s3 float64
		four := (*[lanes]block)(rows[j:])
		for i, k := range coefficient[:nodes] {
			k *= u[i]
			s0 += k * four[0][i]
			s1 += k * four[1][i]
			s2 += k * four[2][i]
			s3 += k * four[3][i]
		}
		out[j] += s0
		out[j+1] += s1
		out[j+2] += s2
		out[j+3] += s3
	}
}

// powers is [powersPlain], in AVX2 where the processor has it. That kernel needs at least one section.
func powers(out *block, sections []section, scale float64, x, y []float64) {
	if !useAVX2 || len(sections) == 0 {
		powersPlain(out, sections, scale, x, y)
		return
	}
	powersAVX2(out, sections, scale, x, y)
}

// slopes is [slopesPlain], in AVX2 where the processor has it.
func slopes(rowM, rowB *block, s *section, offset float64, x, y []float64, coefficient *block) sectionSums {
	if !useAVX2 {
		return slopesPlain(rowM, rowB, s, offset, x, y, coefficient)
	}
	var sums sectionSums
	slopesAVX2(rowM, rowB, s, offset, x, y, coefficient, tiny, &sums)
	return sums
}

// products is [productsPlain], in AVX2 where the processor has it.
func products(out []float64, rows []block, u, coefficient *block, nodes int) {
	if !useAVX2 {
		productsPlain(out, rows, u, coefficient, nodes)
		return
	}
	productsAVX2(out[:len(rows)], rows, u, coefficient, nodes)
}
