package iir

const (
	// lanes is the number of nodes in a vector register.
	lanes = 4
	// blockNodes is how many nodes are worked on at a time, so that their rows stay in the first cache.
	blockNodes = 112
	// tiny keeps 1/f finite where a zero on the circle falls on a node.
	tiny = 1e-140
)

// block holds a value for each node of a part of a rule.
type block [blockNodes]float64

// sectionSums are sums over nodes, each times the node's coefficient. Here r = 2/f,
// e = r·(m·y − c·x) is the slope of ln f in m, and a = r·b·x·y is its slope in b.
type sectionSums struct{ e, a, r, rxy, ee, ea, aa float64 }

// powersPlain sets out to scale·Π f.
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

// slopesPlain sets inM to e and inB to a − offset, and returns the sums.
func slopesPlain(inM, inB *block, s *section, offset float64, x, y []float64, coefficient *block) sectionSums {
	var sums sectionSums
	for i, k := range coefficient[:len(x)] {
		d := s.m*y[i] - s.c*x[i]
		xy := x[i] * y[i]
		r := 2 / (d*d + s.b*s.b*xy + tiny)
		e := r * d
		a := r * xy * s.b
		inM[i] = e
		inB[i] = a - offset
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

// productsPlain adds Σ coefficient·u·rows[j], over so many nodes, to each out[j]. The rows come in fours.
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

func powers(out *block, sections []section, scale float64, x, y []float64) {
	if !useAVX2 || len(sections) == 0 {
		powersPlain(out, sections, scale, x, y)
		return
	}
	powersAVX2(out, sections, scale, x, y)
}

func slopes(inM, inB *block, s *section, offset float64, x, y []float64, coefficient *block) sectionSums {
	if !useAVX2 {
		return slopesPlain(inM, inB, s, offset, x, y, coefficient)
	}
	var sums sectionSums
	slopesAVX2(inM, inB, s, offset, x, y, coefficient, tiny, &sums)
	return sums
}

func products(out []float64, rows []block, u, coefficient *block, nodes int) {
	if !useAVX2 {
		productsPlain(out, rows, u, coefficient, nodes)
		return
	}
	productsAVX2(out[:len(rows)], rows, u, coefficient, nodes)
}
