package files

import (
	"os"
	"path/filepath"
	"strings"

	"ntflab/internal/base/text"
)

// maxLinks is how many symbolic links in a row are followed, so that a cycle ends. Linux has the same limit.
const maxLinks = 40

// descriptorPath matches the path of an open file descriptor, such as /proc/123/fd/1, to which /dev/stdout links.
var descriptorPath = text.Pattern(`^/(?:dev|proc/\d+(?:/task/\d+)?)/fd/(\d+)$`)

// Real returns the absolute form of path, with its symbolic links followed. Unlike [filepath.EvalSymlinks], it follows
// a link to a file that does not exist yet, and it stops at the path of an open file descriptor.
func Real(path string) string {
	if !filepath.IsAbs(path) {
		if workingFolder, err := os.Getwd(); err == nil {
			// filepath.Join would shorten "link/.." to nothing, but it means the parent of the link's target.
			path = workingFolder + string(filepath.Separator) + path
		}
	}
	for range maxLinks {
		folder, name := filepath.Split(path)
		if realFolder, err := filepath.EvalSymlinks(folder); err == nil {
			folder = realFolder
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil || descriptorPath().MatchString(path) {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return path
}

// Expand replaces a leading ~/ with the home folder. It is for a path that has not passed through a shell.
func Expand(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return home + string(filepath.Separator) + rest
		}
	}
	return path
}

// Exists reports whether anything is at path, even a dangling symbolic link.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// IsStream reports whether path is a pipe, a device, or the name of an open file descriptor, such as /dev/stdout.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	isPipeOrDevice := err == nil && !info.Mode().IsRegular() && !info.IsDir()
	return isPipeOrDevice || descriptorPath().MatchString(Real(path))
}

// Same reports whether two paths lead to the same plain file, whatever their spelling and the links on the way.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}
