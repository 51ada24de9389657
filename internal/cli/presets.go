package cli

import (
	"github.com/spf13/cobra"

	"ntflab/internal/input/designfile"
	"ntflab/presets"
)

// presetJSON is one preset in the output of the presets command.
type presetJSON struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	// DesignFile is the text of the preset as a design file.
	DesignFile string `json:"design_file"`
}

func (a *app) presetsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:       "presets [NAME]",
		Short:     "List the presets, or print one as a design file to start from",
		Example:   "  ntflab presets\n  ntflab presets class-d > amp.toml",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: presets.Names(),
	}
	a.addJSONFlag(c)
	c.RunE = func(_ *cobra.Command, args []string) error {
		names := args
		if len(args) == 0 {
			names = presets.Names()
		}
		var all []presetJSON
		var rows []string
		for _, name := range names {
			s, err := presets.Load(name)
			if err != nil {
				return err
			}
			all = append(all, presetJSON{
				Name:        s.Name,
				Description: s.Description,
				DesignFile:  designfile.Format(s, designfile.KeepPaths),
			})
			rows = append(rows, tableRow(s.Name, s.Description))
		}
		switch {
		case a.json && len(args) > 0:
			return writeJSON(a, all[0])
		case a.json:
			return writeJSON(a, all)
		case len(args) > 0:
			a.write(all[0].DesignFile)
		default:
			a.printTable(rows...)
		}
		return nil
	}
	return c
}
