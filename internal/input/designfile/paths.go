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

// mapPaths replaces the path of every file that a design names: in its given NTF, in its stages, and in its corners'
// changes. It writes to the stages and the corners of s, so s must be a clone or must be new.
func mapPaths(s *model.Spec, replace func(path string) string) {
	paths := []*string{&s.Given.File}
	for i := range s.Filter {
		paths = append(paths, &s.Filter[i].File)
	}
	for _, path := range paths {
		if *path != "" {
			*path = replace(*path)
		}
	}
	for i := range s.Corners {
		changes := slices.Clone(s.Corners[i].Set)
		for k := range changes {
			key, path := SplitChange(changes[k])
			if unquoted, err := strconv.Unquote(path); err == nil {
				path = unquoted
			}
			if strings.HasSuffix(key, ".file") && path != "" {
				changes[k] = key + "=" + replace(path)
			}
		}
		s.Corners[i].Set = changes
	}
}

// Paths returns the path of each response, coefficient and NTF file that a design reads.
func Paths(s model.Spec) (paths []string) {
	s = s.Clone()
	mapPaths(&s, func(path string) string {
		paths = append(paths, path)
		return path
	})
	return paths
}

// resolvePathsFrom makes the paths of a design file absolute, given the folder that the file is in.
func resolvePathsFrom(s *model.Spec, folder string) {
	mapPaths(s, func(path string) string {
		path = files.Expand(path)
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(folder, path)
	})
}

// makePathsRelativeTo makes each path relative to a folder, with forward slashes, so that a design file can move to
// another place or system together with its files. A path on another Windows drive stays absolute.
func makePathsRelativeTo(s *model.Spec, folder string) {
	mapPaths(s, func(path string) string {
		// Links to folders are followed, so that ".." leads where it should. A link to the file keeps its own name.
		resolved := filepath.Join(files.Real(filepath.Dir(path)), filepath.Base(path))
		relative, err := filepath.Rel(folder, resolved)
		if err != nil {
			return path
		}
		return filepath.ToSlash(relative)
	})
}

// resolvePathsFromWorkingDir makes the paths that a user has typed absolute.
func resolvePathsFromWorkingDir(s *model.Spec) (err error) {
	mapPaths(s, func(path string) string {
		absolute, absErr := filepath.Abs(files.Expand(path))
		err = cmp.Or(err, absErr)
		return absolute
	})
	return err
}
