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
	"ntflab/internal/output/export"
)

// exportJSON is the output of the export command.
type exportJSON struct {
	Format string `json:"format"`
	// Files holds the paths that were written. Without -o it is empty, and Content holds the export itself.
	Files   []string `json:"files"`
	Content string   `json:"content,omitempty"`
	*HardwareJSON
	*TopModuleJSON
	Warnings []string `json:"warnings"`
	// Lifetime appears for a modulator's code, and with --form. It is that of the NTF as it was built.
	Lifetime *lifetimeJSON `json:"lifetime,omitempty"`
	// Realisation appears only with --form.
	Realisation *realisationJSON `json:"realisation,omitempty"`
}

func (a *app) exportCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "export DESIGN --format F",
		Short: "Write the design as C, Verilog, VHDL or coefficients",
		Long:  "Write the design as C, Verilog, VHDL or coefficients. The formats are:\n",
		Example: `  ntflab export pwm-dac --input-bits 16 --input-rate 48k -o dsm.v --testbench
  ntflab export rc-dac --input-bits 16 --input-rate 48k --interpolate linear -o dsm.vhd
  ntflab export class-d --structure compact --name amp --input-bits 16 -o amp.h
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
		for _, flag := range modulatorFlags {
			if !format.IsModulator() && c.Flags().Changed(flag) {
				a.warn("--" + flag + " applies to c, verilog and vhdl; " + format.Name + " holds only coefficients")
			}
		}
		return a.export(ctx, j, format, o)
	})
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
		out.HardwareJSON = newHardwareJSON(result)
	}
	if result.HasTopModule {
		out.TopModuleJSON = newTopModuleJSON(result.Pins)
	}
	if result.Lifetime != nil {
		out.Lifetime = new(newLifetimeJSON(*result.Lifetime))
	}
	for _, line := range result.Lines() {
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
