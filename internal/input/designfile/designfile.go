// Package designfile reads and writes design files, and changes a design by their keys.
//
// One table of keys serves the reader, the writer, the --set flag and the
// workbench's typed entry, so that none of them can know a key that another does not.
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

const designLimitMB = 4

// Document is a design with the place that it came from.
type Document struct {
	// Spec names its files by absolute paths. [LoadFiles] reads them.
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

// Parse reads a design file's bytes. The path goes into errors, and the files that it names are relative to it.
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
	fromFolder(&d.Spec, filepath.Dir(files.Real(path)))
	d.fillInNTF()
	if err := resolveCorners(&d.Spec); err != nil {
		return nil, d.Locate(err)
	}
	return d, nil
}

// fillInNTF sets the method and the order that follow from other keys, where the file names none.
func (d *Document) fillInNTF() {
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

// Format returns s as a design file that is to be kept at path. With no path, the files that it names stay absolute.
func Format(s model.Spec, path string) string {
	s = s.Clone()
	if path != "" {
		toFolder(&s, filepath.Dir(files.Real(path)))
	}
	sections := []string{strings.Join(assignments(topFields(&s)), "\n")}
	add := func(header string, fields []field) {
		sections = append(sections, header+"\n"+strings.Join(assignments(fields), "\n"))
	}
	add("[ntf]", ntfFields(&s))
	add("[signal]", signalFields(&s))
	for i := range s.Filter {
		add("[[filter]]", stageFields(&s.Filter[i]))
	}
	for _, corner := range StatedCorners(s) {
		add("[[corner]]", cornerFields(&corner))
	}
	return strings.Join(sections, "\n\n") + "\n"
}

// Save writes s to path, atomically. A stream may end anywhere, so there the files that it names stay absolute.
func Save(s model.Spec, path string) error {
	keptAt := path
	if files.IsStream(path) {
		keptAt = ""
	}
	return files.Write(path, []byte(Format(s, keptAt)))
}
