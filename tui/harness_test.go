package tui

import (
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"ntflab/internal/input/source"
	"ntflab/internal/study"
	"ntflab/internal/testkit"
	"ntflab/plot"
	"ntflab/tui/internal/results"
)

// bench drives the workbench without Bubble Tea or a terminal, so that a test decides when results arrive.
type bench struct {
	*workbench
	t *testing.T
}

// useTempDirs gives the test an empty working folder and an empty state folder.
func useTempDirs(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("XDG_STATE_HOME", t.TempDir())
}

// load opens a design, or the last unsaved design if the name is "". It allows no analyses, and does not wait for the
// solve.
func load(t *testing.T, name string, flags ...source.Override) bench {
	t.Helper()
	e, unsaved, err := source.Load(name, name == "", flags)
	if err != nil {
		t.Fatal(err)
	}
	b := bench{workbench: newWorkbench(t.Context(), unsaved, plot.Lines), t: t}
	if err := b.editor.Begin(t.Context(), e); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.stop)
	b.Results.RestAfter = time.Hour // a step stays on the screen until the test calls Rest
	b.allow()
	b.resize(140, 44)
	return b
}

// start opens a preset in an empty folder, and waits until it has been solved and the listed analyses are done.
func start(t *testing.T, name string, analyses ...results.Analysis) bench {
	useTempDirs(t)
	b := load(t, name)
	b.allow(analyses...)
	b.settle()
	return b
}

// startSmall is start for a test of the export's dialogs and files. It opens lp with a second-order NTF that is proved
// never to overload, whose modulator is the quickest to build.
func startSmall(t *testing.T) bench {
	useTempDirs(t)
	b := load(t, "lp", source.Override{Flag: "method", Value: "guaranteed"}, source.Override{Flag: "order", Value: "2"})
	b.settle()
	return b
}

// allow lists the analyses that may run from here on. The analyses take most of the workbench's time, so a test
// asks only for the ones whose results it checks. With NTFLAB_LONG every analysis runs, as it does in the program.
func (b bench) allow(analyses ...results.Analysis) {
	if testkit.Long() {
		return
	}
	b.wantedAnalyses = func() []results.Analysis {
		return slices.DeleteFunc(b.shownAnalyses(), func(a results.Analysis) bool {
			return !slices.Contains(analyses, a)
		})
	}
	b.poll()
}

// allowAll lets every analysis run.
func (b bench) allowAll() {
	b.wantedAnalyses = b.shownAnalyses
	b.poll()
}

// designPage lists the analyses that the design page shows. Without them, its plots and figures never come up to date.
var designPage = []results.Analysis{results.Run, results.OrderSweep}

// quickCases returns all of a test's cases with NTFLAB_LONG, and otherwise only the first count.
func quickCases[T any](count int, cases ...T) []T { return cases[:testkit.Count(count, len(cases))] }

func (b bench) stop() {
	b.Background.Stop()
	b.Foreground.Stop()
	b.Background.Wait()
	b.Foreground.Wait()
}

// update passes a message to the workbench, and waits for nothing.
func (b bench) update(msg tea.Msg) {
	b.t.Helper()
	b.Update(msg)
	if b.exit.failure != nil {
		b.t.Fatal(b.exit.failure)
	}
}

// send passes a message to the workbench, and waits for the foreground work, as the next key would.
func (b bench) send(msg tea.Msg) {
	b.t.Helper()
	b.update(msg)
	b.awaitForeground()
}

func (b bench) awaitForeground() {
	b.t.Helper()
	for b.Foreground.Busy() {
		<-b.Foreground.Ready()
		b.update(readyMsg{scheduler: b.Foreground.Scheduler})
	}
}

// poll delivers the background results that have arrived, without waiting for more.
func (b bench) poll() { b.send(readyMsg{scheduler: b.Background}) }

func (b bench) resize(width, height int) { b.send(tea.WindowSizeMsg{Width: width, Height: height}) }

var namedKeys = map[string]rune{"up": tea.KeyUp, "down": tea.KeyDown,
	"left": tea.KeyLeft, "right": tea.KeyRight, "enter": tea.KeyEnter,
	"esc": tea.KeyEscape, "tab": tea.KeyTab, "backspace": tea.KeyBackspace,
	"space": tea.KeySpace, "pgdown": tea.KeyPgDown}

// keysOf turns a script into key presses. Each word is a key in namedKeys, a key such as "ctrl+s", or else a run of
// characters that are typed one by one.
func keysOf(words string) (keys []tea.KeyPressMsg) {
	for word := range strings.FieldsSeq(words) {
		if code, named := namedKeys[word]; named {
			keys = append(keys, tea.KeyPressMsg{Code: code})
			continue
		}
		if letter, withCtrl := strings.CutPrefix(word, "ctrl+"); withCtrl {
			keys = append(keys, tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl})
			continue
		}
		for _, r := range word {
			keys = append(keys, tea.KeyPressMsg{Code: r, Text: string(r)})
		}
	}
	return keys
}

// typeKeys presses the keys of a script. It waits for the foreground work after each key, but not for the background.
func (b bench) typeKeys(words string) {
	b.t.Helper()
	b.withOneFrame(func() {
		for _, key := range keysOf(words) {
			b.send(key)
		}
	})
}

// withOneFrame does some work, and draws only its last frame, as the workbench does on a slow link. With NTFLAB_LONG
// it draws every frame.
func (b bench) withOneFrame(work func()) {
	if testkit.Long() {
		work()
		return
	}
	draw := b.draw
	isDue := false
	b.draw = func() string {
		isDue = true
		return b.screen.text
	}
	work()
	b.draw = draw
	if isDue {
		b.screen.text = draw()
	}
}

// deliver waits until a background result arrives, and delivers it. Only a hang reaches its time limit.
func (b bench) deliver() {
	b.t.Helper()
	select {
	case <-b.Background.Ready():
		b.poll()
	case <-time.After(5 * time.Minute):
		b.t.Fatalf("no result came:\n%s", b.screenText())
	}
}

// busy reports whether any background result is still to come.
func (b bench) busy() bool {
	return b.Results.Busy() || b.exports.Running > 0 || b.exports.Previewing || b.tuner.running
}

// settle returns once all work is done.
func (b bench) settle() {
	b.t.Helper()
	b.withOneFrame(func() {
		for b.busy() {
			b.deliver()
		}
		b.Background.Wait()
		b.poll()
	})
}

func (b bench) screenText() string { return ansi.Strip(b.View().Content) }

// shows checks that the screen has each of the words, or lacks it if the word starts with "no ". A run of spaces
// counts as one space.
func (b bench) shows(words ...string) {
	b.t.Helper()
	if word := b.firstUnmet(words); word != "" {
		b.t.Fatalf("want %q:\n%s", word, b.screenText())
	}
}

// firstUnmet returns the first word for which shows would fail, or "".
func (b bench) firstUnmet(words []string) string {
	screen := strings.Join(strings.Fields(b.screenText()), " ")
	for _, word := range words {
		sought, negated := strings.CutPrefix(word, "no ")
		if strings.Contains(screen, sought) == negated {
			return word
		}
	}
	return ""
}

// expectStep presses keys, waits for all work, and checks the screen with shows. The screen is still as it is just
// after a key: the axes are held, and the figures' changes are shown.
func (b bench) expectStep(keys string, words ...string) {
	b.t.Helper()
	b.withOneFrame(func() {
		b.typeKeys(keys)
		b.settle()
	})
	b.shows(words...)
}

// glimpse presses keys, and lets an analysis run only until the screen shows the words. It is for the slow analyses
// that report their first results early. With NTFLAB_LONG the analysis runs to its end.
func (b bench) glimpse(a results.Analysis, keys string, words ...string) {
	b.t.Helper()
	b.allow(a)
	b.typeKeys(keys)
	b.awaitWords(words...)
	b.allow()
}

// awaitWords delivers results until the screen shows the words, or with NTFLAB_LONG until all work is done.
func (b bench) awaitWords(words ...string) {
	b.t.Helper()
	for b.busy() && (testkit.Long() || b.firstUnmet(words) != "") {
		b.deliver()
	}
	b.shows(words...)
}

// expect is like expectStep, but it checks the screen at rest, as it is once the keys have stopped.
func (b bench) expect(keys string, words ...string) {
	b.t.Helper()
	b.withOneFrame(func() {
		b.expectStep(keys)
		b.Results.Rest()
		b.resize(b.Window.Width, b.Window.Height) // a resize forces a new frame
	})
	b.shows(words...)
}

// checkLayout checks that the screen fits the window, that its only control characters are styles, that it is ASCII if
// the glyphs are, and that it shows no NaN or infinity.
func (b bench) checkLayout() {
	b.t.Helper()
	lines := strings.Split(b.View().Content, "\n")
	if len(lines) != max(b.Window.Height, 1) && b.Window.Width > 0 {
		b.t.Fatalf("%d lines in a window of %d×%d", len(lines), b.Window.Width, b.Window.Height)
	}
	for _, line := range lines {
		onlyStyles := strings.Count(line, "\x1b") == strings.Count(line, "\x1b[") && !strings.Contains(line, "\x1b[2J")
		forbidden := func(r rune) bool {
			return r < ' ' && r != ansi.ESC || b.Theme.Glyphs == plot.ASCII && r >= utf8.RuneSelf
		}
		if ansi.StringWidth(line) > b.Window.Width || !onlyStyles || strings.ContainsFunc(line, forbidden) ||
			strings.Contains(line, "NaN") || strings.Contains(line, "+Inf") {
			b.t.Fatalf("in a window of %d×%d: %q", b.Window.Width, b.Window.Height, line)
		}
	}
}

func init() {
	// Estimates of the lifetime would take most of these tests' time, so the quick tests make rough ones.
	study.LifetimeSamples = testkit.Count(1<<19, study.LifetimeSamples)
	// The live heap is only a few MB, so at the default of 100% nearly every simulated run would start a collection.
	debug.SetGCPercent(400)
}
