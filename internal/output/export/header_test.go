package export

import (
	"strings"
	"testing"

	"ntflab/model"
)

func TestThePCMHeaderClaimsOnlyThePeakThatIsProved(t *testing.T) {
	t.Parallel()
	// Four PCM codes put the design's input u at (3u − 1)/4.
	for designPeak, want := range map[float64]string{
		0.75: "no input with a peak up to 0.3125 can overload it.",
		0.25: "", // the proof covers the inputs from −0.4375 to −0.0625, so not even silence
	} {
		d := solvedPreset(t, "class-d", "guaranteed", func(s *model.Spec) {
			s.Order = 2
			s.Levels = 4
			s.Peak = &designPeak
			s.Amplitude = 0.1
		})
		o := NewOptions("c", "")
		o.Bits.Output = 2
		o.IsDraft = true
		content := roughExport(t, d, o).Files[0].Content
		_, claim, _ := strings.Cut(content, "Proved, for these coefficients: ")
		if claim, _, _ = strings.Cut(claim, "\n"); claim != want {
			t.Errorf("for a design peak of %g the header claims %q, want %q", designPeak, claim, want)
		}
	}
}
