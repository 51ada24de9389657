package main

import (
	"os/exec"
	"strconv"
	"time"

	"ntflab/internal/base/files"
)

// version names what is packaged.
type version struct {
	// number rises with the commit's time, as a package manager needs. It is under any release's.
	number string
	// words are what --version prints, or "" to leave that to the program.
	words string
	time  time.Time
}

func git(args ...string) string {
	out, _ := output(exec.Command("git", args...)) // with no answer the version says that it is not known
	return out
}

func findVersion() version {
	const shortCommit = 7
	seconds, err := strconv.ParseInt(git("show", "-s", "--format=%ct"), 10, 64)
	if err != nil || !files.Exists(".git") { // a repository around the source is another project's
		return version{number: "0.0.source", time: time.Now()}
	}
	commit := git("rev-parse", "HEAD")
	v := version{words: "commit " + commit, time: time.Unix(seconds, 0).UTC()}
	v.number = "0.0." + v.time.Format("20060102.150405") + "+g" + commit[:shortCommit]
	if git("status", "--porcelain") != "" {
		v.number += ".changed"
		v.words += ", with changes"
	}
	v.words += ", version " + v.number
	return v
}
