package cli

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// archived is filled in by git archive, which leaves the build no repository to ask.
const archived = "$Format:%H$"

// packaged is set by the linker, in a package's build.
var packaged string

func init() { cobra.AddTemplateFunc("commit", version) }

func version() string {
	settings := map[string]string{}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			settings[s.Key] = s.Value
		}
	}
	switch commit := settings["vcs.revision"]; {
	case packaged != "":
		return packaged
	case commit != "" && settings["vcs.modified"] == "true":
		return "commit " + commit + ", with changes"
	case commit != "":
		return "commit " + commit
	case !strings.HasPrefix(archived, "$"):
		return "commit " + archived
	}
	// go run records nothing, but the source that it has just built is still at hand.
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) {
		head, err := exec.Command("git", "-C", filepath.Dir(file), "rev-parse", "HEAD").Output()
		if err == nil {
			return "commit " + strings.TrimSpace(string(head)) +
				" (where its source stands now; the build recorded none)"
		}
	}
	return "commit unknown (go build -buildvcs=true records it)"
}
