package measure

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"ntflab/internal/simulation/lanes"
)

// sineFit is the part of the fit that depends on the samples. The method and its symbols are in sinemodel.go.
type sineFit struct {
	*sineModel
	// bins receives the latest segment's spectrum, at the model's binNumbers.
	bins []lanes.Bin
	// demodulated holds, for each phasor and each bin that it reaches, the mean of R·e^(−jωn₀) over the segments.
	demodulated [][]lanes.Bin
	// dc is the mean of R[0] over the segments.
	dc lanes.Bin
}

func (m *sineModel) newFit() *sineFit {
	f := &sineFit{sineModel: m, bins: make([]lanes.Bin, len(m.binNumbers))}
	for _, p := range m.phasors {
		f.demodulated = append(f.demodulated, make([]lanes.Bin, len(p.response)))
	}
	return f
}

// addSegment adds bins to the means. They belong to the segment whose first sample has the number start.
func (f *sineFit) addSegment(start int) {
	share := complex(1/float64(f.count), 0)
	for channel, x := range f.bins[0] {
		f.dc[channel] += share * x
	}
	for i, p := range f.phasors {
		turn := share * lanes.PhasorAt(-p.cyclesPerSample, start)
		first, _ := slices.BinarySearch(f.binNumbers, p.firstBin)
		for k := range f.demodulated[i] {
			mean := &f.demodulated[i][k]
			for channel, x := range &f.bins[first+k] {
				mean[channel] += turn * x
			}
		}
	}
}

// projection returns the vector b for which Re⟨R, M⟩ = bᵀ·x under a weight on the bins.
func (f *sineFit) projection(channel int, weights []float64) *mat.VecDense {
	b := make([]float64, len(f.phasors))
	for i, p := range f.phasors {
		var product complex128
		for k, response := range p.response {
			product += complex(weights[p.firstBin+k], 0) * f.demodulated[i][k][channel] * cmplx.Conj(response)
		}
		first, factors := unknownsOf(i)
		b[first] += real(cmplx.Conj(factors[0]) * product)
		b[first+1] += real(cmplx.Conj(factors[1]) * product)
	}
	return mat.NewVecDense(len(b), b)
}

// fittedSines are the sines that the fit finds in one channel. The zero value stands for no sines.
type fittedSines struct {
	// amplitudes has each tone's complex amplitude, as in [Measurement.Tones].
	amplitudes []complex128
	// phasorAmplitudes has the complex amplitude α of each of the model's phasors.
	phasorAmplitudes []complex128
	// power and bandPower are by how much taking the sines out lowers the power after the filter, overall and in band.
	power, bandPower float64
}

func (f *sineFit) solve(channel int) (sines fittedSines) {
	if len(f.phasors) == 0 {
		return sines
	}
	var x mat.VecDense
	// The only error that this can return warns of a poor condition number, which the ridge bounds.
	f.normal.SolveVecTo(&x, f.projection(channel, f.flatWeights))
	for i := range f.phasors {
		first, factors := unknownsOf(i)
		alpha := factors[0]*complex(x.AtVec(first), 0) + factors[1]*complex(x.AtVec(first+1), 0)
		sines.phasorAmplitudes = append(sines.phasorAmplitudes, alpha)
		if i == first {
			// Re(c·e^(jωn)) is Im(jc·e^(jωn)), and c is 2α.
			sines.amplitudes = append(sines.amplitudes, 2i*alpha)
		}
	}
	sines.power = 2*mat.Dot(&x, f.projection(channel, f.weights)) - mat.Inner(&x, f.gram, &x)
	if f.bandWeights != nil {
		sines.bandPower = 2*mat.Dot(&x, f.projection(channel, f.bandWeights)) - mat.Inner(&x, f.bandGram, &x)
	}
	return sines
}

// residualMean returns the mean of a channel, less what the sines leak into bin 0.
func (f *sineFit) residualMean(channel int, sines fittedSines) float64 {
	dc := f.dc[channel]
	for i, alpha := range sines.phasorAmplitudes {
		if p := f.phasors[i]; p.firstBin == 0 && len(p.response) > 0 {
			dc -= alpha * p.response[0] * f.meanOverSegments(p.cyclesPerSample)
		}
	}
	return real(dc / lanes.WindowTransform(f.size, 0))
}

// residual returns |R − M|² in each bin from the number from up to, but not including, to. It is the channel's
// spectrum, which is given as density, without the sines.
func (f *sineFit) residual(channel int, sines fittedSines, density []float64, from, to int) []float64 {
	left := slices.Clone(density[from:to])
	for i, alpha := range sines.phasorAmplitudes {
		p := f.phasors[i]
		for k := max(from, p.firstBin); k < min(to, p.endBin()); k++ {
			model := alpha * p.response[k-p.firstBin]
			left[k-from] -= 2 * real(f.demodulated[i][k-p.firstBin][channel]*cmplx.Conj(model))
		}
		for j, beta := range sines.phasorAmplitudes {
			q := f.phasors[j]
			first := max(from, p.firstBin, q.firstBin)
			end := min(to, p.endBin(), q.endBin())
			if first >= end {
				continue
			}
			cross := alpha * cmplx.Conj(beta) * f.meanOverSegments(p.cyclesPerSample-q.cyclesPerSample)
			for k := first; k < end; k++ {
				left[k-from] += real(cross * p.response[k-p.firstBin] * cmplx.Conj(q.response[k-q.firstBin]))
			}
		}
	}
	return left
}
