package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"ntflab/internal/method"
	"ntflab/internal/output/charts"
	"ntflab/internal/testkit"
	"ntflab/presets"
)

// Each preset is drawn with the fir method and with one other. The others take turns, so that each is drawn at least
// once. The quick form draws only the first two presets.
func TestEveryViewDrawsForEveryPresetAndMethod(t *testing.T) {
	const (
		// otherMethods counts the methods after fir, without the last, which needs the user's own NTF.
		otherMethods = 7
		// firstTurn shifts the turns so that no preset gets a method that refuses it.
		firstTurn = 3
	)
	wantLines := defaultRows * ((len(charts.Names()) + 1) / maxChartsAcross)
	names := presets.Names()
	for i, preset := range names[:testkit.Count(2, len(names))] {
		for _, method := range []string{"fir", method.Names(nil)[1+(firstTurn+i)%otherMethods]} {
			out := mustRun(t, "plot --view all --samples 4k --orders 2,4,6 --glyphs ascii --method "+method, preset)
			if strings.Count(out, "\n") != wantLines || strings.Contains(out, "NaN") ||
				strings.ContainsFunc(out, func(r rune) bool { return r > '~' }) {
				t.Errorf("%s, %s:\n%s", preset, method, out)
			}
		}
	}
}

func TestPlotFilesAreWhatTheirNamesSay(t *testing.T) {
	useTempDirs(t)
	// The design's name has markup and characters that XML forbids. The SVG must keep it as plain text.
	plotAs := func(extension string) []byte {
		views := "--compare --view ntf,convergence,roots"
		if extension == "png" || extension == "pdf" { // these are slow to draw, and only their headers are checked
			views = quickOrLong("--view ntf", views)
		}
		mustRun(t, "plot lp "+views+" -o out."+extension, "--set", "name=</text><script>&\x01\ufffe")
		return testkit.Must(os.ReadFile("out." + extension))
	}
	var texts []string
	for svg := xml.NewDecoder(bytes.NewReader(plotAs("svg"))); ; {
		token, err := svg.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == "script" {
			t.Fatalf("the SVG is malformed, or has a script element: %v", err)
		} else if data, ok := token.(xml.CharData); ok {
			texts = append(texts, string(data))
		}
	}
	for _, want := range []string{
		"</text><script>&", "Frequency (Hz)", "NTF gain (dB)", "γ", "limit", "signal band", "maxflat 4", "10k",
	} {
		if !strings.Contains(strings.Join(texts, " "), want) {
			t.Errorf("the SVG does not say %s", want)
		}
	}
	config, err := png.DecodeConfig(bytes.NewReader(plotAs("png")))
	if err != nil || config.Width < 1000 || !bytes.HasPrefix(plotAs("pdf"), []byte("%PDF")) {
		t.Errorf("the PNG or the PDF is wrong: %v", err)
	}
	rows := testkit.Must(csv.NewReader(bytes.NewReader(plotAs("csv"))).ReadAll())
	if strings.Join(rows[1][:3], ",") != "ntf,fir 12,10" {
		t.Errorf("the first row is %v", rows[1])
	}
}

// The preset's own amplitude is 0.65. Its SNR counts the tone's gain error as noise, and so is well under its SINAD.
func TestTheSavedSNRViewHasBothSNRAndSINAD(t *testing.T) {
	run := runForJSON[runList](t, "simulate bp").Runs[0]
	series := runForJSON[plotJSON](t, "plot bp --view snr --amplitudes 0.3,0.65").Charts[0].Series
	if len(series) != 2 || series[0].Name != "snr" || series[1].Name != "SINAD" {
		t.Fatalf("got %+v", series)
	}
	if *series[0].Y[1] != *run.SNRDB || *series[1].Y[1] != *run.SINADDB || *run.SINADDB < *run.SNRDB+3 {
		t.Errorf("the series are %+v, and the run %+v", series, run)
	}
}

func TestTheRangeAndTheTradeoffDrawWhatTheCommandsGive(t *testing.T) {
	drawn := runForJSON[plotJSON](t, "plot class-d --view range,tradeoff").Charts
	run := runForJSON[runList](t, "simulate class-d --amplitude -20dB").Runs[0]
	levels := drawn[0].Series
	// A tone of −60 dBFS is in this loop's dead zone, and so has no SINAD.
	at := slices.Index(levels[0].X, -20)
	if *levels[0].Y[at] != *run.SINADDB || *levels[1].Y[at] != *run.BandSINADDB ||
		levels[0].Y[slices.Index(levels[0].X, -60)] != nil {
		t.Errorf("the range is %+v", levels)
	}
	d := runForJSON[designJSON](t, "design class-d --band-priority 40")
	curve := drawn[1].Series[1]
	if at := slices.Index(curve.X, *d.SNRDB); at < 0 || *curve.Y[at] != *d.BandSNRDB {
		t.Errorf("the tradeoff is %+v", curve)
	}
}
