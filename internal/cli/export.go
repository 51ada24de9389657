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
	"ntflab/internal/base/text"
	"ntflab/internal/output/export"
)

func (a *app) exportCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "export DESIGN --format F", Short: "Write the design as C, Verilog or coefficients",
		Long: "Write the design as C, Verilog or coefficients. The formats are:\n",
		Example: "  ntflab export bp --format c -o dsm.h --testbench\n" +
			"  ntflab export class-d --format verilog --name amp --input-bits 16 -o amp.v\n" +
			"  ntflab export lp --format python > lp_ntf.py",
	}
	for _, f := range export.Formats() {
		c.Long += fmt.Sprintf("\n  %-8s %s", f.Name, f.Summary)
	}
	o := export.Options{InputBits: export.DefaultInputBits}
	c.Flags().StringVar(&o.Format, "format", "", "the format `F` (default: by the extension of -o)")
	c.Flags().StringVarP(&o.Path, "output", "o", "", "write to `FILE` (default: -, standard output)")
	c.Flags().StringVar(&o.Name, "name", export.DefaultName, "the modulator's `NAME` in C and Verilog")
	wholeFlag(c, &o.InputBits, "input-bits", "the input's width in `BITS`, 2 to 32")
	wholeFlag(c, &o.CoefBits, "coef-bits",
		"the coefficients' width in `BITS`, 2 to 32 (default: the fewest that serve)")
	c.Flags().BoolVar(&o.Testbench, "testbench", false, "also write a self-checking test bench, beside the -o file")
	complete(c, "format", export.Names())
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
		if !format.IsModulator() && (c.Flags().Changed("input-bits") || c.Flags().Changed("coef-bits")) {
			a.warn("--input-bits and --coef-bits apply to c and verilog; " + format.Name + " keeps all digits")
		}
		d, err := a.solve(ctx, j)
		if err != nil {
			return err
		}
		a.status.step("exporting")
		r, err := export.Make(ctx, d, o)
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
		if f := r.Fixed; f != nil {
			out.Fixed = &fixedJSON{
				InputBits:       f.InputBits,
				CoefBits:        f.CoefBits,
				CoefFraction:    f.CoefFraction,
				StateBits:       f.StateBits,
				AccumulatorBits: f.SumBits,
				NoiseChangeDB:   f.NoiseChangeDB,
				PeakChange:      f.PeakChange,
				Simulated:       runOf(f.Run),
				Ideal:           runOf(f.Ideal),
			}
			a.note(fmt.Sprintf("%d-bit coefficients, %d-bit states, %d-bit accumulator",
				f.CoefBits, f.StateBits, f.SumBits))
			a.note(export.Simulated(f))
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
