package knobs

// knobKind is the part of a knob that depends only on its key, and not on the design. Its fields are as in [Knob].
type knobKind struct {
	label, unit, help string
	step              stepper
	choices           []string
}

// stageKinds describes the keys of a filter stage, by the last part of the key.
var stageKinds = map[string]knobKind{
	"order": {
		label: "order",
		help:  "the filter's poles, all counted; a steeper filter rewards a longer NTF",
		step:  evenSteps(1),
	},
	"pass": {label: "pass", help: "low-pass, high-pass or band-pass", choices: []string{"low", "high", "band"}},
	"cutoff": {
		label: "cut-off",
		unit:  "Hz",
		help:  "the filter's edge; the signal stays where it is",
		step:  roundNumbers,
	},
	"center": {
		label: "center",
		unit:  "Hz",
		help:  "the middle of this pass band; its signal band and tones move with it",
		step:  roundNumbers,
	},
	"width": {
		label: "width",
		unit:  "Hz",
		help:  "the distance between this pass band's edges",
		step:  roundNumbers,
	},
	"ripple_db": {label: "ripple", unit: "dB", help: "the pass band's ripple", step: roundNumbers},
	"stop_db":   {label: "stop band", unit: "dB", help: "how far down the stop band lies", step: evenSteps(5)},
	"length": {
		label: "length",
		help:  "the decimator's length in samples; its nulls are at multiples of fs/length",
		step:  octaveSteps,
	},
	"b":   {label: "b", help: "the numerator, in powers of z^-1"},
	"a":   {label: "a", help: "the denominator, in powers of z^-1"},
	"sos": {label: "sos", help: "second-order sections, instead of b and a: [[b0, b1, b2, a0, a1, a2]]"},
	"num": {label: "num", help: "the numerator, in falling powers of s (rad/s)"},
	"den": {label: "den", help: "the denominator, in falling powers of s (rad/s)"},
	"l":   {label: "L", unit: "H", help: "the inductor, in series", step: componentValues},
	"c":   {label: "C", unit: "F", help: "the capacitor, across the load", step: componentValues},
	"r":   {label: "R", unit: "Ω", help: "the load; a higher one damps the resonance less", step: componentValues},
	"curve": {
		label:   "curve",
		help:    "A is IEC 61672; F is Wannamaker's, for noise at the threshold of hearing",
		choices: []string{"A", "F"},
	},
	"file":   {label: "file", help: "press enter to read the coefficients from a file"},
	"column": {label: "column", help: "what is read from the file: part of a label, a number, or auto"},
	"run": {
		label: "run",
		help:  "which run of a stepped simulation is read; type all to make each a corner",
		step:  evenSteps(1),
	},
	"unit": {
		label:   "unit",
		help:    "the file's gains: in dB, linear, or a real and an imaginary column",
		choices: []string{"auto", "db", "linear", "complex"},
	},
	"normalize": {
		label:   "normalize",
		help:    "whether the stage is scaled to a peak gain of 1",
		choices: []string{"false", "true"},
	},
	"rate_divider": {
		label: "rate divider",
		help:  "the stage runs at fs over this, as it does after a decimator",
		step:  octaveSteps,
	},
	"extend": {
		label:   "extend",
		help:    "above the file's last point: go on at its slope, or hold",
		choices: []string{"slope", "hold"},
	},
}

// rcHelp replaces the help for r and c in an rc stage. The help in stageKinds describes their places in an lc stage.
var rcHelp = map[string]string{
	"r": "the resistor, in series; the cut-off is 1/(2πRC)",
	"c": "the capacitor, to ground; the cut-off is 1/(2πRC)",
}

// designKinds describes the keys that are not part of the filter, by the whole key.
var designKinds = map[string]knobKind{
	"ntf.gamma": {
		label: "γ",
		help:  "the NTF's highest gain, the toolbox's H∞; higher is quieter, but less stable",
		step:  gammaSteps,
	},
	PriorityKey: {
		label: "band priority",
		unit:  "dB",
		help:  "how much more the noise in band counts; it trades overall SNR for SNR in band",
		step:  evenSteps(5),
	},
	"ntf.warp": {label: "λ", help: "the all-pass coefficient; type auto to search for the best", step: evenSteps(0.01)},
	"ntf.zero_placement": {
		label: "zeros",
		help:  "where the zeros go: optimized for the least noise, or as the other choices hold them",
	},
	"ntf.dc_zero": {
		label:   "DC zero",
		help:    "whether NTF(1) is exactly 0, so that the mean output equals a constant input",
		choices: []string{"false", "true"},
	},
	"ntf.peak": {
		label: "peak",
		help:  "no input within it can overload the quantizer; type auto for the sum of the tones",
		step:  amplitudeSteps,
	},
	"ntf.taps":      {label: "taps", help: "your NTF, in powers of z^-1; press enter to type it, and tab to edit it"},
	"ntf.taps_warp": {label: "λ", help: "the all-pass coefficient that the taps are for"},
	"ntf.num":       {label: "NTF num", help: "your NTF's numerator, in powers of z^-1"},
	"ntf.den":       {label: "NTF den", help: "your NTF's denominator, in powers of z^-1"},
	"ntf.zeros":     {label: "zeros", help: "your NTF's zeros, each a number or [re, im]; tab edits them"},
	"ntf.poles": {
		label: "poles",
		help:  "your NTF's poles, each a number or [re, im]; any that are lacking lie at 0",
	},
	OwnFileKey:   {label: "NTF file", help: "press enter to read another: taps, coefficients, or a CSV export"},
	"ntf.column": {label: "NTF column", help: "what is read from the file: part of a label, a number, or auto"},
	"fs":         {label: "fs", unit: "Hz", help: "the modulator's clock", step: roundNumbers},
	OSRKey: {
		label: "OSR",
		help:  "fs/2 over the signal band's width; it moves the band, and an ideal filter",
		step:  octaveSteps,
	},
	"levels": {
		label: "levels",
		help:  "the quantizer's levels, over ±1; more of them allow a higher γ",
		step:  octaveSteps,
	},
	"dither": {
		label: "dither",
		help:  "its peak, in steps; it breaks idle tones and the dead zone, and adds noise",
		step:  evenSteps(0.125),
	},
	"hold": {
		label:   "hold",
		help:    "whether analog stages see a staircase, images and all",
		choices: []string{"false", "true"},
	},
	"signal.amplitude": {
		label: "amplitude",
		help:  "each test tone's amplitude; full scale is 1, and 0 is silence",
		step:  amplitudeSteps,
	},
}
