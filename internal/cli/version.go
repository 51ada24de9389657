package cli

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// archivedCommit is replaced with the commit's hash by git archive (see export-subst in .gitattributes). A build from
// such an archive has no repository from which Go could record the commit.
const archivedCommit = "$Format:%H$"

// packaged is the version of a released package. Package release sets it through the linker, by this name.
var packaged string

func init() { cobra.AddTemplateFunc("commit", version) }

// version returns the text of --version, from the most reliable source that this build has.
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
	case !strings.HasPrefix(archivedCommit, "$"):
		return "commit " + archivedCommit
	}
	// The command go run records no commit, but the source that it has just built is still there to ask git about.
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) {
		head, err := exec.Command("git", "-C", filepath.Dir(file), "rev-parse", "HEAD").Output()
		if err == nil {
			return "commit " + strings.TrimSpace(string(head)) +
				" (where its source stands now; the build recorded none)"
		}
	}
	return "commit unknown (go build -buildvcs=true records it)"
}
