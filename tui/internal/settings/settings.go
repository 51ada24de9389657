// Package settings remembers, from one session to the next, how the user likes the terminal to be used.
package settings

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/pelletier/go-toml/v2"

	"ntflab/internal/base/files"
	"ntflab/internal/input/source"
)

// Settings are those that keys change.
type Settings struct {
	// Glyphs is empty until they have been chosen.
	Glyphs string `toml:"glyphs,omitempty"`
	Mouse  bool   `toml:"mouse"`
}

func path() string { return filepath.Join(source.StateFolder(), "settings.toml") }

// Load returns the settings, or the defaults if there are none that can be read: two keys set them again.
func Load() (s Settings) {
	data, err := files.Read(path(), "settings", 1)
	if err != nil || toml.Unmarshal(data, &s) != nil {
		return Settings{}
	}
	return s
}

// Save writes the settings.
func (s Settings) Save() error {
	data, err := toml.Marshal(s)
	if err == nil {
		err = os.MkdirAll(source.StateFolder(), 0o700)
	}
	if err == nil {
		err = files.Write(path(), data)
	}
	if err != nil {
		return fmt.Errorf("this holds only until you quit, as it cannot be remembered: %w", err)
	}
	return nil
}
