package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"ntflab/internal/cli"
)

// file is a file held in memory: either a member of a package, or a finished package.
type file struct {
	// path is relative, and uses forward slashes on every system.
	path       string
	data       []byte
	executable bool
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

// supportFiles returns the files that accompany the program, with the paths that they have in an archive: the README,
// the docs, the manual pages and the shell completions. It generates the manual pages under the folder scratch.
func supportFiles(scratch string, v version) (all []file, err error) {
	root := cli.Commands()
	pages := filepath.Join(scratch, "man")
	header := &doc.GenManHeader{Section: "1", Date: &v.time, Source: "ntflab " + v.number, Manual: "ntflab"}
	const withDescriptions = true
	var bash, zsh, fish, powerShell bytes.Buffer
	err = errors.Join(
		os.Mkdir(pages, 0o777),
		// adaptForManPages changes the commands, so it gets a separate copy from the one for the completions.
		doc.GenManTree(adaptForManPages(cli.Commands()), header, pages),
		root.GenBashCompletionV2(&bash, withDescriptions),
		root.GenZshCompletion(&zsh),
		root.GenFishCompletion(&fish, withDescriptions),
		root.GenPowerShellCompletionWithDesc(&powerShell),
	)
	if err != nil {
		return nil, err
	}
	manual, errManual := readTree(scratch, "man")
	readme, errReadme := readTree(".", "README.md")
	docs, errDocs := readTree(".", "docs")
	completions := []file{
		{path: "completions/ntflab.bash", data: bash.Bytes()},
		{path: "completions/_ntflab", data: zsh.Bytes()},
		{path: "completions/ntflab.fish", data: fish.Bytes()},
		{path: "completions/ntflab.ps1", data: powerShell.Bytes()},
	}
	return slices.Concat(readme, docs, manual, completions), errors.Join(errManual, errReadme, errDocs)
}

// adaptForManPages changes a tree of commands so that Cobra makes good manual pages of it, and returns its root.
//
// Cobra's pages show a flag as --flag=DEFAULT. To get --orders=LIST instead, each flag's default is moved into its
// description, and the name of its value takes the default's place.
func adaptForManPages(root *cobra.Command) *cobra.Command {
	root.DisableAutoGenTag = true
	root.InitDefaultVersionFlag()
	root.Long += "\n\nIn the workbench, ? explains the keys, the knobs and the plots. " +
		"The whole manual is the README and the folder docs that come with the program; " +
		"Debian has them in /usr/share/doc/ntflab."
	for _, c := range append(root.Commands(), root) {
		// The pages are made through Markdown, which keeps the layout of lines that are indented by four spaces.
		c.Long = strings.ReplaceAll(c.Long, "\n  ", "\n    ")
		c.Flags().VisitAll(func(f *pflag.Flag) {
			if isSwitch := f.NoOptDefVal != ""; isSwitch {
				f.DefValue = "false" // A switch has no value to name.
				return
			}
			name, _ := pflag.UnquoteUsage(f)
			if f.DefValue != "" && f.DefValue != "0" {
				f.Usage += " (default " + f.DefValue + ")"
			}
			f.DefValue = name
		})
	}
	return root
}

// readTree reads the file called name in folder or, if name is a folder, every file under it. The paths of the results
// are relative to folder.
func readTree(folder, name string) (all []file, err error) {
	tree := os.DirFS(folder)
	err = fs.WalkDir(tree, name, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(tree, path)
		all = append(all, file{path: path, data: data})
		return err
	})
	return all, err
}
