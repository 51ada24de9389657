// Package designfile converts between a [model.Spec] and its TOML design file, gets and sets a design's values by
// their dotted keys (such as "filter.1.cutoff"), and reads the response, coefficient and NTF files that a design names.
//
// Every key is declared once, in keys.go, as a binding between its text and a field of the Spec. The reader, the
// writer, the --set flag and the workbench's typed entry all use those bindings, so they cannot disagree about a key.
package designfile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/method"
	"ntflab/model"
)

// maxDesignFileMB keeps a wrong file from being loaded whole. The longest list that a design may hold, 65,536
// coefficients, takes under 2 MB at full precision.
const maxDesignFileMB = 4

// Document is a design that was read from a file. It remembers the line of each key, for error messages.
type Document struct {
	// Spec names its response, coefficient and NTF files by absolute paths. They are unread until [LoadFiles].
	Spec model.Spec
	path string
	tree *node
}

// Load reads the design file at path.
func Load(path string) (*Document, error) {
	data, err := files.Read(path, "design file", maxDesignFileMB)
	if err != nil {
		return nil, err
	}
	return Parse(data, path)
}

// Parse reads a design file's bytes. The path appears in errors, and relative paths in the design start from its
// folder. Parse checks the form of each value. Ranges are checked when the design is used.
func Parse(data []byte, path string) (*Document, error) {
	d := &Document{Spec: model.NewSpec(), path: path}
	source, err := text.Decode(data)
	if err == nil {
		d.tree, err = parseTree(source)
	}
	if err != nil {
		return nil, invalid.Input("%s: %v", text.Clean(path), err)
	}
	// The version is checked first, so that a file in a newer format is reported as such, and not for an unknown key.
	if n := d.tree.get("version"); n != nil {
		if err := bindVersion().read(n); err != nil {
			return nil, d.Locate(invalid.Under("version", err))
		}
	}
	if err := bindSpec(&d.Spec).read(d.tree); err != nil {
		return nil, d.Locate(err)
	}
	resolvePathsFrom(&d.Spec, filepath.Dir(files.Real(path)))
	d.setDefaultMethodAndOrder()
	if err := resolveCorners(&d.Spec); err != nil {
		return nil, d.Locate(err)
	}
	return d, nil
}

// setDefaultMethodAndOrder applies the defaults that depend on other keys. A file that gives an NTF and names no method
// means the method that takes the NTF as it is, and the default order depends on the method.
func (d *Document) setDefaultMethodAndOrder() {
	ntf := d.tree.get("ntf")
	if ntf == nil {
		return
	}
	if ntf.get("method") == nil && method.GivenKeys(d.Spec.Given) != nil {
		d.Spec.Method = method.ForOwnNTF().Name
	}
	if ntf.get("order") == nil {
		d.Spec.Order = cmp.Or(method.Of(d.Spec).Orders.FileDefault, d.Spec.Order)
	}
	d.Spec.Order = method.OrderOf(d.Spec)
}

// Locate prefixes an error about a key with the file's path and the key's line. If the file lacks the key, the line is
// that of the nearest table or list around it. An error that is not about a key is returned unchanged.
func (d *Document) Locate(err error) error {
	bad, ok := errors.AsType[*invalid.Error](err)
	if !ok || bad.Key == "" {
		return err
	}
	n := d.tree
	for _, part := range strings.Split(bad.Key, ".") {
		// A file may have one [filter] table in place of a list of [[filter]] tables. That table is then "filter.1".
		standsForList := part == "1" && n.kind == tableNode
		if child := n.get(part); child != nil {
			n = child
		} else if i, err := parseIndex(part, len(n.items)); err == nil && n.kind == listNode {
			n = n.items[i]
		} else if !standsForList {
			break
		}
	}
	if n == d.tree {
		return fmt.Errorf("%s: %w", text.Clean(d.path), err)
	}
	return fmt.Errorf("%s: line %d: %w", text.Clean(d.path), n.line, err)
}

// KeepPaths is the path to give [Format] for text that is not saved in any known folder.
const KeepPaths = ""

// Format returns the text of a design file for s. The files that s names are written relative to path, where the design
// file is to be saved. If path is [KeepPaths], their paths are written as they are.
func Format(s model.Spec, path string) string {
	s = s.Clone()
	if path != KeepPaths {
		makePathsRelativeTo(&s, filepath.Dir(files.Real(path)))
	}
	sections := []string{strings.Join(assignments(topLevelFields(&s)), "\n")}
	addTable := func(header string, fields []field) {
		sections = append(sections, header+"\n"+strings.Join(assignments(fields), "\n"))
	}
	addTable("[ntf]", ntfFields(&s))
	addTable("[signal]", signalFields(&s))
	if s.Output != (model.Output{}) {
		addTable("[output]", outputFields(&s.Output))
	}
	for i := range s.Filter {
		addTable("[[filter]]", stageFields(&s.Filter[i]))
	}
	for _, corner := range StatedCorners(s) {
		addTable("[[corner]]", cornerFields(&corner))
	}
	return strings.Join(sections, "\n\n") + "\n"
}

// Save writes s to path, atomically. If path is a stream such as /dev/stdout, the folder in which the text will end up
// is unknown, so the files that s names keep their absolute paths.
func Save(s model.Spec, path string) error {
	relativeTo := path
	if files.IsStream(path) {
		relativeTo = KeepPaths
	}
	return files.Write(path, []byte(Format(s, relativeTo)))
}
