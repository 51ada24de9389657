package response

// tableFiles holds the fixture response as the text tables that instruments, simulators and spreadsheets write.
var tableFiles = []fixture{
	{
		name:  "LTspice polar",
		label: "V(out)",
		content: "Freq.\tV(in)\tV(out)\n" +
			"1.0e+002\t(0.0e+000dB,0.0e+000°)\t(-6.0e+000dB,-4.5e+001°)\n" +
			"1.0e+003\t(0.0e+000dB,0.0e+000°)\t(-2.0e+001dB,-8.0e+001°)\n" +
			"1.0e+004\t(0.0e+000dB,0.0e+000°)\t(-4.0e+001dB,-8.9e+001°)\n",
	},
	{
		name:  "LTspice cartesian",
		label: "V(out)",
		content: "Freq.\tV(out)\n0.0e+000\t1.0e+000,0.0e+000\n" +
			"1.0e+002\t0.0e+000,-5.01187e-001\n" +
			"1.0e+003\t6.0e-002,-8.0e-002\n" +
			"1.0e+004\t-1.0e-002,0.0e+000\n",
	},
	{
		name:    "LTspice steps",
		label:   "V(out), run 2",
		options: Options{Run: 2},
		content: "Freq.\tV(out)\nStep Information: R=1K  (Run: 1/2)\n" +
			"100\t(-1dB,0°)\n1000\t(-2dB,0°)\n10000\t(-3dB,0°)\n" +
			"Step Information: R=2K  (Run: 2/2)\n100\t(-6dB,0°)\n" +
			"1000\t(-20dB,0°)\n10000\t(-40dB,0°)\n",
	},
	{
		name:  "ngspice",
		label: "column 2",
		content: " 1.00000000e+02 -6.00000000e+00 \n" +
			" 1.00000000e+03 -2.00000000e+01 \n" +
			" 1.00000000e+04 -4.00000000e+01 \n",
	},
	{
		name:  "ngspice complex",
		label: "|column 2 + j column 3|",
		content: " 1.00000000e+02  5.01187000e-01  0.00000000e+00 \n" +
			" 1.00000000e+03  6.00000000e-02 -8.00000000e-02 \n" +
			" 1.00000000e+04  0.00000000e+00 -1.00000000e-02 \n",
	},
	{
		name:  "REW",
		label: "SPL(dB)",
		content: "* Measurement data measured by REW\n" +
			"* Dated: 1 Jan 2024 10:00:00\n*\n" +
			"* Freq(Hz) SPL(dB) Phase(degrees)\n100.0 -6.0 10.0\n" +
			"1000.0 -20.0 -30.5\n10000.0 -40.0 170.0\n",
	},
	{name: "FRD", label: "column 2", content: "100\t-6\t45\n1000\t-20\t90\n10000\t-40\t135\n"},
	{
		name:  "Touchstone DB",
		label: "S21",
		content: "! a two-port\n# kHz S DB R 50\n0.1 -1 0 -6 0 -7 0 -1 0\n" +
			"1 -1 0 -20 0 -7 0 -1 0\n10 -1 0 -40 0 -7 0 -1 0\n",
	},
	{
		name:  "Touchstone MA",
		label: "S21",
		content: "# Hz S MA R 50\n100 .9 0 .501187 30 .2 0 .9 0\n" +
			"1000 .9 0 .1 60 .2 0 .9 0\n10000 .9 0 .01 90 .2 0 .9 0\n",
	},
	{
		name:  "Touchstone RI",
		label: "S21",
		content: "# MHz S RI R 50\n0.0001 .9 0 0 .501187 .2 0 .9 0\n" +
			"0.001 .9 0 .06 .08 .2 0 .9 0\n0.01 .9 0 -.01 0 .2 0 .9 0\n",
	},
	{
		name:    "Siglent",
		label:   "CH3 Amplitude(dB)",
		options: Options{Column: "ch3"},
		content: "Instrument Name,SDS\nSweep Mode,Logarithmic\nBode Data\n" +
			"Number of Points,3\n" +
			"Frequency(Hz),CH2 Amplitude(dB),CH2 Phase(Deg),CH3 Amplitude(dB),CH3 Phase(Deg)\n" +
			"100,-1.5,0,-6.0,1\n1000,-2.5,0,-20.0,1\n" +
			"10000,-3.5,0,-40.0,1\n",
	},
	{
		name:  "Keysight",
		label: "Gain (dB)",
		content: "#, Frequency (Hz), Amplitude (Vpp), Gain (dB), Phase (°)\n" +
			"1, 100.0, 0.2, -6.00, -1.5\n2, 1000.0, 0.2, -20.00, -9.5\n" +
			"3, 10000.0, 0.2, -40.00, -80.5\n",
	},
	{
		name:  "WaveForms",
		label: "Channel 2 Magnitude (dB)",
		content: "#Digilent WaveForms Network Analyzer - Bode\n\n" +
			"Frequency (Hz),Channel 1 Magnitude (dB),Channel 2 Magnitude (dB),Channel 2 Phase (deg)\n" +
			"100,0.4,-6.0,1\n1000,-0.3,-20.0,2\n10000,-0.9,-40.0,3\n",
	},
	{
		name:  "Bode 100",
		label: "Trace 1: Gain: Magnitude (dB)",
		content: "Frequency (Hz);Trace 1: Gain: Magnitude (dB);Trace 2: Gain: Phase (°)\n" +
			"100;-6,0;-1,5\n1000;-20,0;-9,5\n10000;-40,0;-80,5\n",
	},
	{
		name:    "a spreadsheet's, with a title and falling frequency",
		label:   "gain (dB)",
		content: "Low-pass, bench 2;;\n;;\n\"f (kHz)\";\"gain (dB)\";\n10;-40,0;\n;;\n1;-20,0;\n0,1;-6,0;\n",
	},
	{name: "a unit with a space in it", label: "Gain", content: "Freq (K Hz)\tGain\n0.1\t-6\n1\t-20\n10\t-40\n"},
	{name: "a unit joined to its label", label: "gain_db", content: "freqKHz,gain_db\n0.1,-6\n1,-20\n10,-40\n"},
	{
		name:    "a linear gain with no label",
		label:   "column 2",
		options: Options{Unit: "linear"},
		content: "100 0.501187\n1000 0.1\n10000 0.01\n",
	},
	{
		name:    "a column chosen by its number",
		label:   "b",
		options: Options{Column: "3"},
		content: "f,a,b\n100,-1,-6\n1000,-2,-20\n10000,-3,-40\n",
	},
	{
		name:    "PicoScope",
		label:   "Gain (dB)",
		content: "Frequency Log(Hz), Gain (dB), Phase (deg)\n2, -6, -11.9\n3, -20, -60\n4, -40, -88\n",
	},
	{
		name:    "log as a word for the spacing",
		label:   "Gain",
		content: "Log frequency (Hz),Gain\n100,-6\n1000,-20\n10000,-40\n",
	},
	{name: "an index before the frequency", label: "column 3", content: "0 100 -6\n1 1000 -20\n2 10000 -40\n"},
	{
		name:    "an index that starts over",
		label:   "column 3, run 2",
		options: Options{Run: 2},
		content: "0 100 -1\n1 1000 -2\n2 10000 -3\n0 100 -6\n1 1000 -20\n2 10000 -40\n",
	},
	{
		name:    "one label twice",
		label:   "Right Y dB",
		options: Options{Column: "Right"},
		content: "Level,,,\nLeft,,Right,\nX,Y,X,Y\nHz,dB,Hz,dB\n" +
			"100,-1,100,-6\n1000,-2,1000,-20\n10000,-3,10000,-40\n",
	},
	{
		name:    "a frequency for each channel",
		label:   "B (dB)",
		options: Options{Column: "B (dB)"},
		content: "f (Hz),A (dB),f (kHz),B (dB)\n20,-1,0.1,-6\n200,-2,1,-20\n2000,-3,10,-40\n",
	},
	{
		name:    "complex parts that are not neighbours, the imaginary first",
		label:   "|H_real + j H_imag|",
		content: "freq,H_imag,phase,H_real\n100,-0.501187,-90,0\n1000,-0.08,-53,0.06\n10000,0,180,-0.01\n",
	},
	{
		name:  "a source that is not at 0 dB",
		label: "V(load)",
		content: "Freq.\tV(src)\tV(load)\n100\t(6dB,0°)\t(-6dB,0°)\n" +
			"1000\t(6dB,0°)\t(-20dB,0°)\n10000\t(6dB,0°)\t(-40dB,0°)\n",
	},
	{
		name:    "a node named for a phase",
		label:   "vdb(phase_a)",
		content: "frequency vp(deg) vdb(phase_a)\n100 -1 -6\n1000 -2 -20\n10000 -3 -40\n",
	},
	{
		name:    "angular frequency",
		label:   "dB",
		content: "omega,dB\n628.3185307179586,-6\n6283.185307179586,-20\n62831.85307179586,-40\n",
	},
	{
		name:    "a unit above the labels",
		label:   "Gain (dB)",
		content: "# Frequency unit: kHz\nFrequency,Gain (dB)\n0.1,-6\n1,-20\n10,-40\n",
	},
	{name: "log10(f)", label: "dB", content: "log10(f),dB\n2,-6\n3,-20\n4,-40\n"},
	{name: "a power gain", label: "abs(H)^2", content: "f,abs(H)^2\n100,0.251189\n1000,0.01\n10000,0.0001\n"},
	{
		name:    "an attenuation",
		label:   "Dämpfung (dB), negated",
		content: "f,Dämpfung (dB)\n100,6\n1000,20\n10000,40\n",
	},
	{
		name:    "a lock-in amplifier's X and Y",
		label:   "|X (V) + j Y (V)|",
		content: "Frequency,X (V),Y (V)\n100,0,-0.501187\n1000,0.06,-0.08\n10000,-0.01,0\n",
	},
	{
		name:    "in phase and in quadrature",
		label:   "|Inphase + j Quadrature|",
		content: "f,Inphase,Quadrature\n100,0,-0.501187\n1000,0.06,-0.08\n10000,-0.01,0\n",
	},
	{
		name:    "PSpice's real and imaginary parts",
		label:   "|R(V(a)) + j IMG(V(a))|",
		content: "Frequency,R(V(a)),IMG(V(a))\n100,0,-0.501187\n1000,0.06,-0.08\n10000,-0.01,0\n",
	},
	{
		name:    "complex cells",
		label:   "H",
		content: "freq,H\n100,(0-0.501187j)\n1000,(0.06-0.08j)\n10000,(-0.01+0j)\n",
	},
	{name: "a lone # over a table", label: "column 2", content: "#\n100 -6 45\n1000 -20 90\n10000 -40 135\n"},
	{
		name:    "'re' meaning 'relative to'",
		label:   "Gain re 1 V",
		content: "f,Gain re 1 V\n100,-6\n1000,-20\n10000,-40\n",
	},
	{name: "'re' as a prefix", label: "Re-measured", content: "f,Re-measured\n100,-6\n1000,-20\n10000,-40\n"},
	{name: "a resistor's name", label: "R(load)", content: "f,R(load)\n100,-6\n1000,-20\n10000,-40\n"},
	{
		name:    "M() of a name that is not a vector",
		label:   "M(out)",
		content: "f,M(out)\n100,-6\n1000,-20\n10000,-40\n",
	},
	{
		name:    "a title that starts with 'Voltage'",
		label:   "column 2",
		content: "Voltage gain\n100 -6\n1000 -20\n10000 -40\n",
	},
	{
		name:    "a transistor's width W before the frequency",
		label:   "Gain",
		content: "W,Frequency,Gain\n2,100,-6\n2,1000,-20\n2,10000,-40\n",
	},
	{name: "units after a #", label: "dB", content: "# kHz dB\n0.1 -6\n1 -20\n10 -40\n"},
}
