package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/si"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/output/export"
)

// modulatorFlags are the flags of export that apply only to a format that is a modulator's code.
var modulatorFlags = []string{
	"structure", "input-bits", "coef-bits", "output-bits", "input-rate", "interpolate", "limit", "gain", "seed",
}

// These are the words that --limit and --gain take in place of a number.
const (
	autoLimit = "auto"
	noLimit   = "off"
	fitGain   = "fit"
)

func addExportFlags(c *cobra.Command, o *export.Options) {
	c.Flags().StringVar(&o.Format, "format", "", "the format `F` (default: by the extension of -o)")
	c.Flags().StringVarP(&o.Path, "output", "o", "", "write to `FILE` (default: -, standard output)")
	c.Flags().StringVar(&o.Name, "name", o.Name, "the modulator's `NAME` in its code")
	c.Flags().StringVar(&o.Structure, "structure", "",
		"the structure `S`: feedback, or compact, which has no multipliers (default: compact for zeros and poles)")
	addPositiveIntFlag(c, &o.Bits.Input, "input-bits", "the input's width in `BITS`, 2 to 32")
	addPositiveIntFlag(c, &o.Bits.Coef, "coef-bits",
		"the coefficients' width in `BITS`, 2 to 32 (default: the fewest that serve)")
	addPositiveIntFlag(c, &o.Bits.Output, "output-bits",
		"give signed PCM codes of so many `BITS`, for 2^BITS levels (default: a level's index)")
	addInputFlags(c, &o.Options)
	c.Flags().StringVar(&o.Interpolate, "interpolate", "",
		"`HOW` the top module fills the time between samples: hold, or linear, which ramps (default: hold)")
	c.Flags().BoolVar(&o.Testbench, "testbench", false, "also write a self-checking test bench, beside the -o file")
	c.Flags().StringVar(&o.Form, "form", "",
		"add the Delta Sigma Toolbox's circuit `FORM` to python, matlab or csv: "+text.List(toolbox.Forms(), "or"))
	setCompletions(c, "format", export.Names())
	setCompletions(c, "structure", hardware.Structures())
	setCompletions(c, "interpolate", export.Interpolations())
	setCompletions(c, "form", toolbox.Forms())
}

// addInputFlags adds the flags that say what happens to the modulator's input, and the seed of its dither.
func addInputFlags(c *cobra.Command, o *hardware.Options) {
	in := &o.Input
	c.Flags().Var(funcFlag{set: func(typed string) (err error) {
		in.RateHz, err = si.Parse(typed, "Hz")
		if err == nil && in.RateHz <= 0 {
			err = errors.New("use a rate above 0, such as 48k")
		}
		return err
	}}, "input-rate", "the input's samples come at this rate in `HZ`; Verilog and VHDL get a top module for them")
	c.Flags().Var(funcFlag{defaultText: autoLimit, set: func(typed string) (err error) {
		in.NoLimiter = strings.EqualFold(typed, noLimit)
		in.Limit, err = parseLevel(typed, autoLimit, noLimit)
		return err
	}}, "limit", "clip the input at `X` of full scale; auto finds the highest safe level, and off never clips")
	c.Flags().Var(funcFlag{set: func(typed string) (err error) {
		in.FitGain = strings.EqualFold(typed, fitGain)
		in.Gain, err = parseLevel(typed, fitGain)
		return err
	}}, "gain", "multiply the input by `X`; fit scales it to the limit (default: fit with --input-rate, else 1)")
	c.Flags().Var(funcFlag{set: func(typed string) error {
		seed, err := strconv.ParseUint(typed, 10, 32)
		if err != nil {
			return fmt.Errorf("use a whole number from 0 to %d", uint32(math.MaxUint32))
		}
		o.Seed = new(uint32(seed))
		return nil
	}}, "seed", "start the dither from the seed `N`; give each channel its own")
	setCompletions(c, "limit", []string{autoLimit, noLimit})
	setCompletions(c, "gain", []string{fitGain})
}

// parseLevel returns a ratio above 0, which may be typed in decibels. For any of the words it returns 0.
func parseLevel(typed string, words ...string) (float64, error) {
	if slices.Contains(words, strings.ToLower(typed)) {
		return 0, nil
	}
	level, err := si.ParseRatio(typed)
	if err != nil || level <= 0 {
		choices := append([]string{"a number above 0 such as 0.8", "decibels such as -3dB"}, words...)
		return 0, errors.New("use " + text.List(choices, "or"))
	}
	return level, nil
}
