package top

import "math"

// maxImages is how many multiples of the input's rate are searched for the strongest image. By then a hold alone has
// taken an image 48 dB under its first.
const maxImages = 256

// Gain returns the amplitude on the pins, at a frequency in cycles per frame, of a small tone that lies there or has an
// image there. It is 1 at DC, and leaves out the modulator's own gain.
func (m *Module) Gain(cycles float64) float64 {
	return m.Interpolator.Gain(cycles) * m.Pulses.Gain(cycles)
}

// StrongestImage returns the frequency of a tone's strongest image after a filter, and that image's amplitude over the
// tone's own. The filter is given by its power gain, and all frequencies are in cycles per frame.
//
// It searches up to the pair of images around the frames' rate, since the pulses' own carrier lies there.
func (m *Module) StrongestImage(tone float64, filterGain func(cycles float64) float64) (cycles, ratio float64) {
	amplitudeAt := func(cycles float64) float64 { return m.Gain(cycles) * math.Sqrt(filterGain(cycles)) }
	var strongest float64
	for multiple := range min(m.Interpolator.Frames, maxImages) {
		centre := float64(multiple+1) / float64(m.Interpolator.Frames)
		for _, image := range []float64{centre - tone, centre + tone} {
			if amplitude := amplitudeAt(image); amplitude > strongest {
				cycles = image
				strongest = amplitude
			}
		}
	}
	return cycles, strongest / amplitudeAt(tone)
}
