package designfile

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/files"
	"ntflab/model"
)

// mapPaths changes the path of every file that a design names: its stages', its NTF's, and those that its corners set.
// The design must be the caller's own clone.
func mapPaths(s *model.Spec, change func(path string) string) {
	paths := []*string{&s.Given.File}
	for i := range s.Filter {
		paths = append(paths, &s.Filter[i].File)
	}
	for _, path := range paths {
		if *path != "" {
			*path = change(*path)
		}
	}
	for i := range s.Corners {
		changes := slices.Clone(s.Corners[i].Set)
		for k := range changes {
			key, path := SplitChange(changes[k])
			if plain, err := strconv.Unquote(path); err == nil {
				path = plain
			}
			if strings.HasSuffix(key, ".file") && path != "" {
				changes[k] = key + "=" + change(path)
			}
		}
		s.Corners[i].Set = changes
	}
}

// Paths returns those of all the files that a design reads.
func Paths(s model.Spec) (paths []string) {
	s = s.Clone()
	mapPaths(&s, func(path string) string {
		paths = append(paths, path)
		return path
	})
	return paths
}

// fromFolder makes each path absolute, as one that was written in a folder.
func fromFolder(s *model.Spec, folder string) {
	mapPaths(s, func(path string) string {
		path = files.Expand(path)
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(folder, path)
	})
}

// toFolder makes each path relative to a folder, where it can be.
func toFolder(s *model.Spec, folder string) {
	mapPaths(s, func(path string) string {
		resolved := filepath.Join(files.Real(filepath.Dir(path)), filepath.Base(path))
		relative, err := filepath.Rel(folder, resolved)
		if err != nil {
			return path
		}
		return filepath.ToSlash(relative)
	})
}

// fromWorkingFolder makes each path absolute, as one that was typed.
func fromWorkingFolder(s *model.Spec) (err error) {
	mapPaths(s, func(path string) string {
		absolute, failure := filepath.Abs(files.Expand(path))
		err = cmp.Or(err, failure)
		return absolute
	})
	return err
}
