package tui

import (
	"time"

	"ntflab/internal/output/knobs"
)

// tour is the demo: it turns the real knobs, through the same code as the keys.
type tour struct {
	playing bool
	caption string
	next    alarm
}

// scene is a caption, and the keys that are pressed under it.
type scene struct {
	caption string
	// preset, if set, is opened first, and knob chosen.
	preset, knob string
	keys         []string
	// page is the one that it plays on.
	page int
}

func presses(key string, times int) (keys []string) {
	for range times {
		keys = append(keys, key)
	}
	return keys
}

func thereAndBack(key, back string, times int) []string {
	return append(presses(key, times), presses(back, times)...)
}

var scenes = []scene{
	{"LP: each frame is a new optimum. A longer FIR takes the noise to its limit.", "lp", "ntf.order", thereAndBack("left", "right", 10), designPage},
	{"A steeper filter hides more noise, and the NTF makes use of that.", "", "filter.1.order", thereAndBack("right", "left", 5), designPage},
	{"The NTF follows the filter's cut-off.", "", "filter.1.cutoff", thereAndBack("right", "left", 14), designPage},
	{"BP: a steep filter needs a long FIR. Watch the notch deepen.", "bp", "ntf.order", thereAndBack("left", "right", 36), designPage},
	{"Move the band, and the notch goes with it.", "", "filter.1.bands.1.center", thereAndBack("right", "left", 18), designPage},
	{"A higher γ predicts less noise than the pinned design…", "", "ntf.gamma", append([]string{"space"}, presses("right", 8)...), designPage},
	{"…but the real loop runs away. The verify page simulates every change.", "", "", nil, verifyPage},
	{"Lower γ to 1.5, and it is stable again.", "", "", presses("left", 8), verifyPage},
	{"Warping beats the FIR of order 49 with order 12.", "", "ntf.method", []string{"right"}, designPage},
	{"The compare page sets every method on the same filter.", "", "", nil, comparePage},
	{"Class D: band priority gives up 1.4 dB overall for 35 dB in the audio band.", "class-d", knobs.PriorityKey, presses("right", 8), bandPage},
	{"Multi-band: two bands at once, which the classic methods cannot do.", "multiband", "filter.1.bands.2.center", thereAndBack("right", "left", 12), designPage},
}

const (
	keyInterval = 110 * time.Millisecond
	// Each scene lasts at least sceneTime, and rests for sceneRest before and after its keys.
	sceneTime, sceneRest = 4 * time.Second, 900 * time.Millisecond
)

func (w *workbench) startTour() {
	w.tour.playing = true
	w.play(0)
}

func (w *workbench) stage(s scene) {
	if w.tour.caption = s.caption; s.preset != "" {
		w.openPreset(s.preset)
	}
	w.page = s.page
	if s.knob != "" {
		w.knob = s.knob
	}
}

func (w *workbench) play(number int) {
	if number == len(scenes) {
		w.endTour()
		return
	}
	s := scenes[number]
	w.stage(s)
	interval := max(keyInterval, min(sceneTime/time.Duration(max(len(s.keys), 1)), 3*keyInterval))
	var press func(i int) update
	press = func(i int) update {
		return func(w *workbench) {
			if i < len(s.keys) {
				w.dispatch(bindings, s.keys[i])
			}
			if w.notice = (notice{}); i+1 < len(s.keys) {
				w.tour.next.set(w, interval, press(i+1))
			} else {
				w.tour.next.set(w, max(sceneRest, sceneTime-time.Duration(i)*interval), func(w *workbench) { w.play(number + 1) })
			}
		}
	}
	w.tour.next.set(w, sceneRest, press(0))
}

func (w *workbench) endTour() {
	w.tour.playing = false
	w.tour.next.clear()
	w.say("Your turn: ↑↓ choose a knob, ←→ turn it, and ? explains the rest.")
}
