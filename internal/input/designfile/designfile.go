// Package designfile reads and writes design files, and changes a design by their keys.
//
// One table of keys serves the reader, the writer, the --set flag and the
// workbench's typed entry, so that none of them can know a key that another does not.
package designfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
)

const designLimitMB = 4

// Document is a design with the place that it came from.
type Document struct {
	// Spec names its stages' files by absolute paths. [LoadFiles] reads them.
	Spec model.Spec
	path string
	tree *node
}

// Load reads the design file at path.
func Load(path string) (*Document, error) {
	data, err := files.Read(path, "design file", designLimitMB)
	if err != nil {
		return nil, err
	}
	return Parse(data, path)
}

// Parse reads a design file's bytes. The path goes into errors, and the stages' files are relative to it.
func Parse(data []byte, path string) (*Document, error) {
	d := &Document{Spec: model.NewSpec(), path: path}
	source, err := text.Decode(data)
	if err == nil {
		d.tree, err = parseTree(source)
	}
	if err != nil {
		return nil, invalid.Input("%s: %v", text.Clean(path), err)
	}
	// A newer format's keys would be unknown, so its version is the thing to report.
	spec := root(&d.Spec)
	if n := d.tree.get("version"); n != nil {
		v, _ := spec.child("version")
		err = invalid.Under("version", v.read(n))
	}
	if err == nil {
		err = spec.read(d.tree)
	}
	if err != nil {
		return nil, d.Locate(err)
	}
	for i := range d.Spec.Filter {
		if file := &d.Spec.Filter[i].File; *file != "" {
			*file = files.Expand(*file)
			if !filepath.IsAbs(*file) {
				*file = filepath.Join(filepath.Dir(files.Real(path)), *file)
			}
		}
	}
	return d, nil
}

// Locate puts the file, and the line of the key at fault, before an error.
func (d *Document) Locate(err error) error {
	bad, ok := errors.AsType[*invalid.Error](err)
	if !ok || bad.Key == "" {
		return err
	}
	n := d.tree
	for _, key := range strings.Split(bad.Key, ".") {
		if child := n.get(key); child != nil {
			n = child
		} else if i, err := index(key, len(n.items)); err == nil && n.shape == list {
			n = n.items[i]
		} else if key != "1" || n.shape != table { // a lone [filter] is stage 1
			break
		}
	}
	if n == d.tree {
		return fmt.Errorf("%s: %w", text.Clean(d.path), err)
	}
	return fmt.Errorf("%s: line %d: %w", text.Clean(d.path), n.line, err)
}

// Format returns s as a design file that is to be kept at path. With no path, the stages' files stay absolute.
func Format(s model.Spec, path string) string {
	s = s.Clone()
	sections := []string{strings.Join(assignments(topFields(&s)), "\n")}
	add := func(header string, fields []field) {
		sections = append(sections, header+"\n"+strings.Join(assignments(fields), "\n"))
	}
	add("[ntf]", ntfFields(&s))
	add("[signal]", signalFields(&s))
	for i := range s.Filter {
		stage := &s.Filter[i]
		if stage.File != "" && path != "" {
			file := filepath.Join(files.Real(filepath.Dir(stage.File)), filepath.Base(stage.File))
			if relative, err := filepath.Rel(filepath.Dir(files.Real(path)), file); err == nil {
				stage.File = filepath.ToSlash(relative)
			}
		}
		add("[[filter]]", stageFields(stage))
	}
	return strings.Join(sections, "\n\n") + "\n"
}

// Save writes s to path, atomically. A stream may end anywhere, so there the stages' files stay absolute.
func Save(s model.Spec, path string) error {
	keptAt := path
	if files.IsStream(path) {
		keptAt = ""
	}
	return files.Write(path, []byte(Format(s, keptAt)))
}
