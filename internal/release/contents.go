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

// file is a member of a package, or a package itself. Its path has slashes.
type file struct {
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

// extras returns all that goes with the program, by its paths in an archive.
func extras(scratch string, v version) (all []file, err error) {
	root := cli.Commands()
	pages := filepath.Join(scratch, "man")
	header := &doc.GenManHeader{Section: "1", Date: &v.time, Source: "ntflab " + v.number, Manual: "ntflab"}
	var bash, zsh, fish, powerShell bytes.Buffer
	err = errors.Join(
		os.Mkdir(pages, 0o777),
		doc.GenManTree(forManual(cli.Commands()), header, pages),
		root.GenBashCompletionV2(&bash, true),
		root.GenZshCompletion(&zsh),
		root.GenFishCompletion(&fish, true),
		root.GenPowerShellCompletionWithDesc(&powerShell),
	)
	if err != nil {
		return nil, err
	}
	manual, errManual := read(scratch, "man")
	readme, errReadme := read(".", "README.md")
	docs, errDocs := read(".", "docs")
	completions := []file{
		{path: "completions/ntflab.bash", data: bash.Bytes()},
		{path: "completions/_ntflab", data: zsh.Bytes()},
		{path: "completions/ntflab.fish", data: fish.Bytes()},
		{path: "completions/ntflab.ps1", data: powerShell.Bytes()},
	}
	return slices.Concat(readme, docs, manual, completions), errors.Join(errManual, errReadme, errDocs)
}

// forManual gives each flag the name of its value, where a page would show only the default.
func forManual(root *cobra.Command) *cobra.Command {
	root.DisableAutoGenTag = true
	root.InitDefaultVersionFlag()
	root.Long += "\n\nIn the workbench, ? explains the keys, the knobs and the plots. " +
		"The whole manual is the README and the folder docs that come with the program; " +
		"Debian has them in /usr/share/doc/ntflab."
	for _, c := range append(root.Commands(), root) {
		c.Long = strings.ReplaceAll(c.Long, "\n  ", "\n    ") // Markdown keeps such lines as they are
		c.Flags().VisitAll(func(f *pflag.Flag) {
			if f.NoOptDefVal != "" {
				f.DefValue = "false" // it is a switch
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

// read returns a file within a folder, or all those under it.
func read(folder, name string) (all []file, err error) {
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
