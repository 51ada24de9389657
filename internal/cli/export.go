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
	"ntflab/internal/hardware/toolbox"
	"ntflab/internal/output/export"
)

// exportJSON is the output of the export command.
type exportJSON struct {
	Format string `json:"format"`
	// Files holds the paths that were written. Without -o it is empty, and Content holds the export itself.
	Files   []string `json:"files"`
	Content string   `json:"content,omitempty"`
	*HardwareJSON
	Warnings []string `json:"warnings"`
	// Realisation appears only with --form.
	Realisation *realisationJSON `json:"realisation,omitempty"`
}

func (a *app) exportCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "export DESIGN --format F",
		Short: "Write the design as C, Verilog, VHDL or coefficients",
		Long:  "Write the design as C, Verilog, VHDL or coefficients. The formats are:\n",
		Example: `  ntflab export bp --format c -o dsm.h --testbench
  ntflab export class-d --structure compact --name amp --input-bits 16 -o amp.v
  ntflab export cd-audio --dither 1 --output-bits 16 -o shaper.h
  ntflab export lp --format python > lp_ntf.py`,
	}
	for _, f := range export.Formats() {
		c.Long += fmt.Sprintf("\n  %-8s %s", f.Name, f.Summary)
	}
	const notGiven = "" // the flags supply the format and the path
	o := export.NewOptions(notGiven, notGiven)
	addExportFlags(c, &o)
	return a.runOnDesign(c, func(ctx context.Context, j job) (err error) {
		if o.Path == stdoutPath {
			o.Path = ""
		}
		if o.Format == "" {
			o.Format, err = exportFormatByExtension(o.Path)
			if err != nil {
				return err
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
		return a.export(ctx, j, format, o)
	})
}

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
	c.Flags().BoolVar(&o.Testbench, "testbench", false, "also write a self-checking test bench, beside the -o file")
	c.Flags().StringVar(&o.Form, "form", "",
		"add the Delta Sigma Toolbox's circuit `FORM` to python, matlab or csv: "+text.List(toolbox.Forms(), "or"))
	setCompletions(c, "format", export.Names())
	setCompletions(c, "structure", hardware.Structures())
	setCompletions(c, "form", toolbox.Forms())
}

// exportFormatByExtension returns the name of the format whose extension the path has.
func exportFormatByExtension(path string) (string, error) {
	var known []string
	for _, f := range export.Formats() {
		if strings.EqualFold(f.Extension, filepath.Ext(path)) {
			return f.Name, nil
		}
		known = append(known, f.Name+" ("+f.Extension+")")
	}
	return "", invalid.Key("format", "missing; give it, or its extension with -o: %s", text.List(known, "or"))
}

// export solves the job and writes its export, to standard output if o has no path. The report on the export goes to
// standard error, so that standard output can be redirected to a file.
func (a *app) export(ctx context.Context, j job, format export.Format, o export.Options) error {
	d, err := a.solve(ctx, j)
	if err != nil {
		return err
	}
	result, err := export.Make(progress.With(ctx, a.progress.step("exporting")), d, o)
	if err != nil {
		return err
	}
	out := exportJSON{
		Format:   format.Name,
		Files:    []string{},
		Warnings: nonNil(slices.Concat(d.Warnings, result.Warnings)),
	}
	a.warn(result.Warnings...)
	if result.Realisation != nil {
		out.Realisation = newRealisationJSON(result.Realisation)
		for _, note := range result.Realisation.Notes {
			a.note(note)
		}
	}
	if result.Modulator != nil {
		out.HardwareJSON = newHardwareJSON(result.Modulator)
		a.note(export.Headline(result.Modulator))
	}
	for _, line := range result.Report {
		a.note(line)
	}
	if o.Path == "" {
		out.Content = result.Files[0].Content
	} else {
		if err := result.Write(); err != nil {
			return err
		}
		for _, f := range result.Files {
			out.Files = append(out.Files, f.Path)
			a.note("wrote " + f.Path)
		}
	}
	if a.json {
		return writeJSON(a, out)
	}
	a.write(out.Content)
	return nil
}
