package main

import (
	"os/exec"
	"strconv"
	"time"

	"ntflab/internal/base/files"
)

// version identifies the source from which the packages are built.
type version struct {
	// number is the packages' version, 0.0.DATE.TIME+gCOMMIT. It rises with the commit's time, so that a package
	// manager takes a later build for an upgrade, and it sorts before any numbered release such as 0.1.
	number string
	// description is the text that --version prints. If it is "", the program describes itself.
	description string
	// time is the commit's time, which the packaged files are given. Outside a repository it is the present time.
	time time.Time
}

// git returns the output of a git command, or "" if git is missing or fails.
func git(args ...string) string {
	out, _ := commandOutput(exec.Command("git", args...))
	return out
}

// findVersion returns the version of the checkout in the working folder. Source that is not a git checkout gets the
// number 0.0.source.
func findVersion() version {
	// shortHashDigits is the length to which git abbreviates a commit's hash in a small repository.
	const shortHashDigits = 7
	seconds, err := strconv.ParseInt(git("show", "-s", "--format=%ct"), 10, 64)
	// Without a .git here, any answer from git is about another project's repository that encloses this source.
	if err != nil || !files.Exists(".git") {
		return version{number: "0.0.source", time: time.Now()}
	}
	commit := git("rev-parse", "HEAD")
	v := version{description: "commit " + commit, time: time.Unix(seconds, 0).UTC()}
	v.number = "0.0." + v.time.Format("20060102.150405") + "+g" + commit[:shortHashDigits]
	if git("status", "--porcelain") != "" {
		v.number += ".changed"
		v.description += ", with changes"
	}
	v.description += ", version " + v.number
	return v
}
