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

// The kinds of filter that are asked for.
const (
	rc          = "RC"
	lc          = "LC"
	decimator   = "decimator"
	butterworth = "Butterworth"
	ideal       = "ideal"
	file        = "file"
)

// answers are what an engineer knows before there is a design.
type answers struct {
	sampleRateHz float64
	bandHz       [2]float64
	// osr is 0, unless it was given after the band. The band then follows the clock.
	osr    float64
	levels int

	kind                        string
	seriesOhm, groundF          float64
	inductanceH, acrossF        float64
	loadsOhm                    []float64
	sincOrder, butterworthOrder int
	// length is the decimator's, or 0 for the OSR.
	length int
	path   string

	fixed study.Fixed
}

func defaultAnswers() *answers {
	return &answers{
		sampleRateHz:     3.072e6,
		bandHz:           [2]float64{0, 20e3},
		levels:           2,
		kind:             rc,
		seriesOhm:        1000,
		groundF:          4.7e-9,
		inductanceH:      22e-6,
		acrossF:          680e-9,
		loadsOhm:         []float64{4},
		sincOrder:        4,
		butterworthOrder: 4,
	}
}

// signal returns a design that has all but its filter, for which an ideal one stands.
func (a *answers) signal() (model.Spec, error) {
	s := model.NewSpec()
	s.SampleRateHz = a.sampleRateHz
	s.Levels = a.levels
	s.BandsHz = [][2]float64{a.bandHz}
	s.Filter = []filter.Stage{{Type: "ideal"}}
	var err error
	if a.osr != 0 {
		s, err = source.WithOSR(s, si.Exact(a.osr))
	} else if top := a.sampleRateHz / 2; a.bandHz[1] > top {
		err = invalid.Input("band: %s is past fs/2 = %s; give a lower band, or a faster clock",
			si.Hz(a.bandHz[1]), si.Hz(top))
	}
	return s, cmp.Or(err, s.Validate())
}

// band returns the signal band, as the OSR may have set it.
func (a *answers) band() [2]float64 {
	s, _ := a.signal() // it is shown even if it does not fit under the clock
	return s.BandsHz[0]
}

func (a *answers) ratio() float64 {
	return study.OSR(model.Spec{SampleRateHz: a.sampleRateHz}, [][2]float64{a.band()})
}

func (a *answers) decimation() int { return cmp.Or(a.length, max(int(math.Round(a.ratio())), 2)) }

// spec returns the design, but for its NTF. It looks into a file, so it is for a job to call.
func (a *answers) spec() (model.Spec, error) {
	const audioToneHz = 1000
	s, err := a.signal()
	if err != nil {
		return s, err
	}
	band := s.BandsHz[0]
	if band[0] <= audioToneHz/10 && band[1] >= 3*audioToneHz && band[1] <= 100*audioToneHz {
		s.TonesHz = []float64{audioToneHz}
	}
	s.Filter[0], err = a.stage(band)
	if a.kind == lc {
		for _, ohm := range a.loadsOhm[1:] {
			corner := model.Corner{Set: []string{"filter.1.r=" + si.Exact(ohm)}}
			s.Corners = append(s.Corners, corner)
		}
	}
	if a.kind == ideal || a.kind == decimator {
		s.ZeroPlacement = "circle" // an ADC's resonators can hold no other zeros
	}
	s.Description = source.Describe(s)
	return s, err
}

func (a *answers) stage(band [2]float64) (filter.Stage, error) {
	stage := source.IdealOver(band, a.sampleRateHz/2)
	switch {
	case a.kind == rc:
		stage = filter.Stage{Type: "rc", ResistanceOhm: a.seriesOhm, CapacitanceF: a.groundF}
	case a.kind == lc:
		stage = filter.Stage{
			Type:          "lc",
			InductanceH:   a.inductanceH,
			CapacitanceF:  a.acrossF,
			ResistanceOhm: a.loadsOhm[0],
		}
	case a.kind == decimator:
		stage = filter.Stage{Type: "sinc", Order: a.sincOrder, Length: a.decimation()}
	case a.kind == butterworth:
		stage.Type = "butterworth"
		stage.Order = a.butterworthOrder
	case a.kind == file && a.path == "":
		return stage, invalid.Input("file: none is named; type the path of a response, or of coefficients")
	case a.kind == file:
		return fileStage(a.path)
	}
	return stage, nil
}

func fileStage(typed string) (filter.Stage, error) {
	path, err := editor.PlainPath(typed)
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

// twoEdges takes a dash for "to", though elsewhere it subtracts.
var twoEdges = text.Pattern(`^(.*?[^eE\s])\s*(?:to|\.\.|[-–:])\s*(.+)$`)

// parseBand reads its high edge, or both.
func parseBand(typed string) (band [2]float64, err error) {
	high := typed
	if edges := twoEdges().FindStringSubmatch(typed); edges != nil {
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
	nextLoad     = text.Pattern(`\s*(?:[,;/&]|\band\b|\bor\b)\s*|(?:\s+)(\d)`)
	decimalComma = text.Pattern(`\d,\d`)
)

func parseLoads(typed string) (loadsOhm []float64, err error) {
	if decimalComma().MatchString(typed) {
		return nil, fmt.Errorf("%s could be one load or two; write %s for one, or %s for two", text.Quote(typed),
			text.Quote(strings.ReplaceAll(typed, ",", ".")), text.Quote(strings.ReplaceAll(typed, ",", ", ")))
	}
	for word := range strings.SplitSeq(nextLoad().ReplaceAllString(typed, ";$1"), ";") {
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
