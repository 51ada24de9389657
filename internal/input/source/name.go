package source

import (
	"path/filepath"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/model"
	"ntflab/presets"
)

// NameAt returns the name that a design takes when it is saved at a path: the file's, unless it goes back to its own
// file with a name that the user gave it there.
func (o *Origin) NameAt(s model.Spec, path string) string {
	_, err := presets.Load(s.Name)
	if files.Same(o.Path, path) && err != nil {
		return s.Name
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}
