package tui

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"

	tea "charm.land/bubbletea/v2"

	"ntflab/internal/input/designfile"
	"ntflab/internal/testkit"
	"ntflab/tui/internal/jobs"
)

func TestUpdateLeavesFilesAndChecksToAJob(t *testing.T) {
	b := start(t, "lp")
	testkit.File(t, ".", "amp.txt", "10 0\n1000 -3\n100000 -60\n")
	for _, c := range []struct{ keys, shows string }{
		{keys: "o missing enter", shows: "cannot read"},
		{keys: "esc o am tab", shows: "amp.txt"},
		{keys: "enter", shows: "type response"},
		{keys: "s enter", shows: "saved lp.toml"},
		{keys: "s enter", shows: "replace lp.toml"},
		{keys: "y", shows: "saved lp.toml"},
		{keys: "right", shows: "◂ 13 ▸"},
		{keys: "r", shows: "◂ 12 ▸"},
		{keys: "e 6 lp.toml enter", shows: "own files"},
		{keys: "esc p", shows: "1st-order"},
	} {
		keys := keysOf(c.keys)
		for _, key := range keys[:len(keys)-1] {
			b.send(key)
		}
		b.update(keys[len(keys)-1])
		b.update(tea.WindowSizeMsg{Width: 140, Height: 44}) // a resize forces a frame, before any job's result
		b.shows("no " + c.shows)
		b.awaitForeground()
		b.shows(c.shows)
	}
}

func TestKeysTypedAheadDoWhatTheyWouldOneByOne(t *testing.T) {
	const script = "right up up right jjjjjj l a 1 enter rc enter o missing enter esc u U s a.toml enter l s enter y"
	saved := func(press func(bench, tea.KeyPressMsg)) string {
		b := start(t, "bp")
		for _, key := range keysOf(script) {
			press(b, key)
		}
		b.awaitForeground()
		b.shows("saved a.toml", "no a.toml*")
		return designfile.Format(testkit.Must(designfile.Load("a.toml")).Spec, "")
	}
	slowly := saved(func(b bench, key tea.KeyPressMsg) {
		b.send(key)
		b.settle()
	})
	if ahead := saved(func(b bench, key tea.KeyPressMsg) { b.update(key) }); ahead != slowly {
		t.Errorf("typed ahead:\n%s\none by one:\n%s", ahead, slowly)
	}
}

func TestAReadThatHangsIsShownAndCanBeGivenUp(t *testing.T) {
	for _, key := range []tea.KeyPressMsg{{Code: tea.KeyEscape}, {Code: 'c', Mod: tea.ModCtrl}} {
		synctest.Test(t, func(t *testing.T) { // its clock skips the seconds until the read is overdue
			b := start(t, "lp")
			b.Foreground.Run("reading", func() (jobs.Result, error) {
				<-t.Context().Done()
				return func() { t.Error("its result was applied") }, nil
			})
			b.update(tea.KeyPressMsg{Code: tea.KeyRight})
			for !b.Foreground.Overdue() {
				<-b.Foreground.Ready()
				b.update(readyMsg{scheduler: b.Foreground.Scheduler})
			}
			b.shows("reading… esc stops waiting")
			b.send(key)
			if b.exit.quitting != (key.Code == 'c') {
				t.Errorf("after %v, quitting is %v", key, b.exit.quitting)
			}
			if !b.exit.quitting {
				b.shows("stopped waiting", "◂ 12 ▸")
				b.expect("right", "◂ 13 ▸")
			}
		})
	}
}

// blockForeground keeps the foreground busy until release is called.
func (b bench) blockForeground() (release func()) {
	released := make(chan struct{})
	b.Foreground.Run("reading", func() (jobs.Result, error) {
		<-released
		return func() {}, nil
	})
	return func() { close(released) }
}

func TestKeysAfterAnEditThatCannotBeSolvedActOnTheDesignBeforeIt(t *testing.T) {
	b := start(t, "bp")
	b.typeKeys("kkkkkkk enter digital enter down enter 1e-200 enter down enter 2 enter")
	b.expect("", "a ◂ [2] ▸", "no 1e-200")
}

func TestASignalLetsTheKeysBeforeItTakeEffect(t *testing.T) {
	b := start(t, "lp")
	release := b.blockForeground()
	b.update(tea.KeyPressMsg{Code: tea.KeyRight})
	session, signal := context.WithCancel(t.Context())
	b.session = session
	signal()
	b.update(readyMsg{scheduler: b.Background})
	release()
	b.awaitForeground()
	if farewell := b.finish(); !b.exit.quitting || !strings.HasSuffix(farewell, "--order 13") {
		t.Errorf("quitting is %v, and it left %q", b.exit.quitting, farewell)
	}
}

func TestAnEditUnderWayCancelsATuningThatEndsMeanwhile(t *testing.T) {
	b := start(t, "lp")
	b.expect("enter 3 enter")
	b.typeKeys("t enter")
	b.Background.Wait()
	b.update(tea.KeyPressMsg{Code: tea.KeyRight})
	b.update(readyMsg{scheduler: b.Background})
	b.awaitForeground()
	b.shows("tuning cancelled", "◂ 4 ▸")
}

func TestChangesToADesignAreKeptAtOnceWhenAnotherIsChanged(t *testing.T) {
	b := start(t, "bp")
	b.typeKeys("right p right")
	b.Background.Wait() // the autosave timer's result is never delivered, as when a key is held
	unsaved := testkit.Must(filepath.Glob(filepath.Join(os.Getenv("XDG_STATE_HOME"), "ntflab", "*.toml")))
	if len(unsaved) == 0 || testkit.Must(designfile.Load(unsaved[0])).Spec.Order != 50 {
		t.Errorf("the unsaved designs are %v", unsaved)
	}
}
