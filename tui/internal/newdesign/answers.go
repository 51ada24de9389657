package newdesign

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/input/designfile"
	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/model"
	"ntflab/model/filter"
	"ntflab/tui/internal/editor"
)

// The kinds of filter that the form offers, as it spells them.
const (
	kindRC          = "RC"
	kindLC          = "LC"
	kindDecimator   = "decimator"
	kindButterworth = "Butterworth"
	kindIdeal       = "ideal"
	kindFile        = "file"
)

// answers holds the form's values: what an engineer knows before there is a design.
type answers struct {
	// driver is the hardware that makes the pulses, or nil if the modulator's levels go to the filter as they are.
	driver *study.Driver
	// maxFrameHz limits the fs that a driver gets. It is 0 if that is left to the program.
	maxFrameHz float64
	// clockHz is the driver's tick clock, or with no driver the modulator's own clock.
	clockHz float64
	// clockIsTyped and filterIsChosen are set once the user has given those. Until then they follow the driver.
	clockIsTyped, filterIsChosen bool

	bandHz [2]float64
	// osr is the oversampling ratio if the user set it more recently than the band, and otherwise 0. While it is set,
	// the band's width follows the clock.
	osr    float64
	levels int

	// filterKind says which of the groups of values below is used.
	filterKind string
	// The RC filter has a series resistor and a shunt capacitor.
	seriesOhm, shuntF float64
	// The LC filter has a series inductor and a capacitor across the load. Each load after the first makes a corner:
	// another state of the filter that the design must suit.
	inductanceH, loadShuntF float64
	loadsOhm                []float64
	// The decimator is a sinc filter. A length of 0 stands for the OSR.
	sincOrder, sincLength int
	butterworthOrder      int
	// path names a file with a frequency response or a filter's coefficients.
	path string

	// fixed holds the NTF's order and γ. Each is 0 if it is left to the program.
	fixed study.Fixed
}

// defaultClockHz is the clock with no driver: 64 × 48 kHz.
const defaultClockHz = 3.072e6

// defaultAnswers describes a one-bit audio DAC with an RC filter. The LC values suit a class-D stage
// with a 4 Ω speaker.
func defaultAnswers() *answers {
	return &answers{
		clockHz:          defaultClockHz,
		bandHz:           [2]float64{0, 20e3},
		levels:           2,
		filterKind:       kindRC,
		seriesOhm:        1000,
		shuntF:           4.7e-9,
		inductanceH:      22e-6,
		loadShuntF:       680e-9,
		loadsOhm:         []float64{4},
		sincOrder:        4,
		butterworthOrder: 4,
	}
}

// drive returns what is known of the driver. There must be one.
func (a *answers) drive() study.Drive {
	return study.Drive{Driver: *a.driver, ClockHz: a.clockHz, MaxFrameHz: a.maxFrameHz, IsAudio: isAudioBand(a.bandHz)}
}

// signalSpec returns a design with the answers' clock, levels and band. An ideal filter stands in for the real one.
func (a *answers) signalSpec() (model.Spec, error) {
	s := model.NewSpec()
	s.SampleRateHz = a.clockHz
	s.Levels = a.levels
	s.BandsHz = [][2]float64{a.bandHz}
	s.Filter = []filter.Stage{{Type: "ideal"}}
	var err error
	if a.osr != 0 {
		s, err = source.WithOSR(s, si.Exact(a.osr))
	} else if nyquistHz := a.clockHz / 2; a.bandHz[1] > nyquistHz {
		err = invalid.Input("band: %s is past fs/2 = %s; give a lower band, or a faster clock",
			si.Hz(a.bandHz[1]), si.Hz(nyquistHz))
	}
	return s, cmp.Or(err, s.Validate())
}

// band returns the signal band's edges in Hz. If the user has set the OSR, they are derived from it.
func (a *answers) band() [2]float64 {
	s, _ := a.signalSpec() // the form shows the band even if it is invalid for the clock
	return s.BandsHz[0]
}

// effectiveOSR returns the oversampling ratio of the band at the clock.
func (a *answers) effectiveOSR() float64 {
	return study.OSR(model.Spec{SampleRateHz: a.clockHz}, [][2]float64{a.band()})
}

// minSincLength is the shortest sinc that filters at all.
const minSincLength = 2

// decimation returns the sinc's length: the user's answer, or else the OSR rounded to an integer.
func (a *answers) decimation() int {
	return cmp.Or(a.sincLength, max(int(math.Round(a.effectiveOSR())), minSincLength))
}

// audioToneHz is the customary test tone for audio.
const audioToneHz = 1000

// isAudioBand reports whether a band is enough like an audio band to be tested with audioToneHz. It must reach from
// 100 Hz or less up to at least 3 kHz, so that the tone is well inside it, but not past 100 kHz.
func isAudioBand(bandHz [2]float64) bool {
	return bandHz[0] <= audioToneHz/10 && bandHz[1] >= 3*audioToneHz && bandHz[1] <= 100*audioToneHz
}

// spec returns the design with everything but its NTF's order and γ. It may read a file, so it must be called from a
// job.
func (a *answers) spec() (model.Spec, error) {
	s, err := a.signalSpec()
	if err != nil {
		return s, err
	}
	band := s.BandsHz[0]
	if isAudioBand(band) {
		s.TonesHz = []float64{audioToneHz}
	}
	s.Filter[0], err = a.stage(band)
	if a.filterKind == kindLC {
		for _, ohm := range a.loadsOhm[1:] {
			corner := model.Corner{Set: []string{"filter.1.r=" + si.Exact(ohm)}}
			s.Corners = append(s.Corners, corner)
		}
	}
	if a.filterKind == kindIdeal || a.filterKind == kindDecimator {
		s.ZeroPlacement = "circle" // these filters imply an ADC, whose resonators put zeros on the unit circle
	}
	s.Description = source.Describe(s)
	return s, err
}

// stage returns the filter that the answers describe. The ideal and Butterworth filters take their edges from the band.
func (a *answers) stage(band [2]float64) (filter.Stage, error) {
	stage := source.IdealStageFor(band, a.clockHz/2)
	switch {
	case a.filterKind == kindRC:
		stage = filter.Stage{Type: "rc", ResistanceOhm: a.seriesOhm, CapacitanceF: a.shuntF}
	case a.filterKind == kindLC:
		stage = filter.Stage{
			Type:          "lc",
			InductanceH:   a.inductanceH,
			CapacitanceF:  a.loadShuntF,
			ResistanceOhm: a.loadsOhm[0],
		}
	case a.filterKind == kindDecimator:
		stage = filter.Stage{Type: "sinc", Order: a.sincOrder, Length: a.decimation()}
	case a.filterKind == kindButterworth:
		stage.Type = "butterworth"
		stage.Order = a.butterworthOrder
	case a.filterKind == kindFile && a.path == "":
		return stage, invalid.Input("file: none is named; type the path of a response, or of coefficients")
	case a.filterKind == kindFile:
		return fileStage(a.path)
	}
	return stage, nil
}

// fileStage returns a filter stage that reads a file, as coefficients if the file holds them and otherwise as a
// frequency response.
func fileStage(typed string) (filter.Stage, error) {
	path, err := editor.RegularFilePath(typed)
	if err != nil {
		return filter.Stage{}, err
	}
	stage := filter.Stage{Type: "response"}
	if designfile.HoldsCoefficients(path) {
		stage.Type = "digital"
	}
	s, err := designfile.Set(model.Spec{Filter: []filter.Stage{stage}}, "filter.1.file", path)
	return s.Filter[0], err
}

// bandEdges splits a band such as "800 to 1.2k" or "800-1.2k" into its two edges. A dash separates the edges here,
// though in other values it subtracts. A dash after e or E belongs to an exponent.
var bandEdges = text.Pattern(`^(.*?[^eE\s])\s*(?:to|\.\.|[-–:])\s*(.+)$`)

// parseBand parses a band, given as two edges or as only the upper edge of a band that starts at 0 Hz.
func parseBand(typed string) (band [2]float64, err error) {
	high := typed
	if edges := bandEdges().FindStringSubmatch(typed); edges != nil {
		band[0], err = si.Parse(edges[1], "Hz")
		high = edges[2]
	}
	if err == nil {
		band[1], err = si.Parse(high, "Hz")
	}
	if err == nil && !(band[0] >= 0 && band[1] > band[0]) {
		err = fmt.Errorf("%s is not a band; write it like 20k, or 800 to 1.2k", text.Quote(typed))
	}
	return band, err
}

var (
	// loadSeparator matches what may stand between two loads: punctuation, "and", "or", or spaces before a digit. It
	// captures that digit, so that a replacement can put it back.
	loadSeparator = text.Pattern(`\s*(?:[,;/&]|\band\b|\bor\b)\s*|(?:\s+)(\d)`)
	// decimalComma matches the ambiguous "4,8", which could be 4.8 or two loads.
	decimalComma = text.Pattern(`\d,\d`)
)

// parseLoads parses a list of resistances, such as "4, 8".
func parseLoads(typed string) (loadsOhm []float64, err error) {
	if decimalComma().MatchString(typed) {
		return nil, fmt.Errorf("%s could be one load or two; write %s for one, or %s for two", text.Quote(typed),
			text.Quote(strings.ReplaceAll(typed, ",", ".")), text.Quote(strings.ReplaceAll(typed, ",", ", ")))
	}
	for word := range strings.SplitSeq(loadSeparator().ReplaceAllString(typed, ";$1"), ";") {
		ohm, err := parsePositive(word, "Ω")
		if err != nil {
			return nil, err
		}
		loadsOhm = append(loadsOhm, ohm)
	}
	return loadsOhm, nil
}

func parsePositive(typed, unit string) (float64, error) {
	v, err := si.Parse(typed, unit)
	if err == nil && v <= 0 {
		err = fmt.Errorf("%s is out of range; use more than 0", text.Quote(typed))
	}
	return v, err
}
