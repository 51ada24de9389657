package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/progress"
	"ntflab/internal/base/text"
	"ntflab/internal/hardware"
	"ntflab/internal/output/export"
)

func (a *app) exportCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "export DESIGN --format F", Short: "Write the design as C, Verilog, VHDL or coefficients",
		Long: "Write the design as C, Verilog, VHDL or coefficients. The formats are:\n",
		Example: "  ntflab export bp --format c -o dsm.h --testbench\n" +
			"  ntflab export class-d --structure compact --name amp --input-bits 16 -o amp.v\n" +
			"  ntflab export cd-audio --dither 1 --output-bits 16 -o shaper.h\n" +
			"  ntflab export lp --format python > lp_ntf.py",
	}
	for _, f := range export.Formats() {
		c.Long += fmt.Sprintf("\n  %-8s %s", f.Name, f.Summary)
	}
	o := export.NewOptions("", "")
	c.Flags().StringVar(&o.Format, "format", "", "the format `F` (default: by the extension of -o)")
	c.Flags().StringVarP(&o.Path, "output", "o", "", "write to `FILE` (default: -, standard output)")
	c.Flags().StringVar(&o.Name, "name", o.Name, "the modulator's `NAME` in its code")
	c.Flags().StringVar(&o.Structure, "structure", "",
		"the structure `S`: feedback, or compact, which has no multipliers (default: compact for zeros and poles)")
	wholeFlag(c, &o.Bits.Input, "input-bits", "the input's width in `BITS`, 2 to 32")
	wholeFlag(c, &o.Bits.Coef, "coef-bits",
		"the coefficients' width in `BITS`, 2 to 32 (default: the fewest that serve)")
	wholeFlag(c, &o.Bits.Output, "output-bits",
		"give signed PCM codes of so many `BITS`, for 2^BITS levels (default: a level's index)")
	c.Flags().BoolVar(&o.Testbench, "testbench", false, "also write a self-checking test bench, beside the -o file")
	complete(c, "format", export.Names())
	complete(c, "structure", hardware.Structures())
	formFlag(c, &o.Form)
	return a.onDesign(c, func(ctx context.Context, j job) error {
		if o.Path == standardOutput {
			o.Path = ""
		}
		if o.Format == "" {
			var known []string
			for _, f := range export.Formats() {
				known = append(known, f.Name+" ("+f.Extension+")")
				if strings.EqualFold(f.Extension, filepath.Ext(o.Path)) {
					o.Format = f.Name
				}
			}
			if o.Format == "" {
				return invalid.Key("format", "missing; give it, or its extension with -o: %s", text.List(known, "or"))
			}
		}
		format, err := export.Lookup(o.Format)
		if err := cmp.Or(err, o.CheckForm(), j.checkOutput(o.Paths()...)); err != nil {
			return err
		}
		for _, flag := range []string{"structure", "input-bits", "coef-bits", "output-bits"} {
			if !format.IsModulator() && c.Flags().Changed(flag) {
				a.warn("--" + flag + " applies to c, verilog and vhdl; " + format.Name + " keeps all digits")
			}
		}
		d, err := a.solve(ctx, j)
		if err != nil {
			return err
		}
		r, err := export.Make(progress.With(ctx, a.status.step("exporting")), d, o)
		if err != nil {
			return err
		}
		out := exportJSON{
			Format:   format.Name,
			Files:    []string{},
			Warnings: append([]string{}, slices.Concat(d.Warnings, r.Warnings)...),
		}
		a.warn(r.Warnings...)
		out.Realisation = a.reportRealisation(r.Realisation)
		if r.Fixed != nil {
			out.HardwareJSON = hardwareOf(r.Fixed)
			a.note(export.Headline(r.Fixed))
		}
		for _, line := range r.Report {
			a.note(line)
		}
		if o.Path == "" {
			out.Content = r.Files[0].Content
		} else if err := r.Write(); err != nil {
			return err
		} else {
			for _, f := range r.Files {
				out.Files = append(out.Files, f.Path)
				a.note("wrote " + f.Path)
			}
		}
		if a.json {
			return writeJSON(a, out)
		}
		a.write(out.Content)
		return nil
	})
}
