package cli

import (
	_ "embed"
	"fmt"

	"github.com/spf13/cobra"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
)

// starterDesign is the commented design file that the new command prints.
//
//go:embed new.toml
var starterDesign string

func (a *app) newCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "new [-o FILE]",
		Short:   "Print a commented design file to start from; in the workbench, n asks for one",
		Example: "  ntflab new -o mine.toml\n  ntflab mine.toml",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return invalid.Input("new takes no %s; use -o FILE to name the file, or presets NAME to start from one",
					text.Quote(args[0]))
			}
			return nil
		},
	}
	path := c.Flags().StringP("output", "o", stdoutPath, "write it as `FILE`, which must not exist yet")
	c.RunE = func(*cobra.Command, []string) error {
		switch {
		case *path == stdoutPath:
			a.write(starterDesign)
			return nil
		case *path == "":
			return invalid.Key("output", "empty; name a file, such as mine.toml")
		case files.IsStream(*path): // a pipe or a device exists, but has no content to lose
			return files.Write(*path, []byte(starterDesign))
		case files.Exists(*path):
			return invalid.Key("output", "%s exists, and would be lost; name another file", text.Quote(*path))
		}
		if err := files.Write(*path, []byte(starterDesign)); err != nil {
			return err
		}
		a.print(fmt.Sprintf("wrote %s; edit it, or open it in the workbench\n", text.Clean(*path)))
		return nil
	}
	return c
}
