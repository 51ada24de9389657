package designfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
	"ntflab/model/filter"
)

// field is one key of a TOML table.
type field struct {
	key   string
	value binding
	// required makes it an error to leave the key out of the table.
	required bool
}

// bindTable binds a table with the given keys, and refuses any other key. It writes the table inline, in braces.
func bindTable(fields ...field) binding {
	return binding{
		read: func(n *node) error {
			if n.kind != tableNode {
				return fmt.Errorf("expected a table here, with keys such as %s", fields[0].key)
			}
			for i, key := range n.keys {
				value, err := findField(fields, key)
				if err == nil {
					err = value.read(n.items[i])
				}
				if err != nil {
					return invalid.Under(key, err)
				}
			}
			for _, f := range fields {
				if f.required && n.get(f.key) == nil {
					return invalid.Key(f.key, "missing; this key is required")
				}
			}
			return nil
		},
		write: func() string { return "{ " + strings.Join(assignments(fields), ", ") + " }" },
		child: func(key string) (binding, error) { return findField(fields, key) },
	}
}

// assignments returns "key = value" for each field that is not to be left out of a file.
func assignments(fields []field) (lines []string) {
	for _, f := range fields {
		if f.value.write == nil {
			continue
		}
		if written := f.value.write(); written != "" {
			lines = append(lines, f.key+" = "+written)
		}
	}
	return lines
}

// findField returns the binding of a key. For an unknown key, the error suggests what the user may have meant.
func findField(fields []field, key string) (binding, error) {
	var known []string
	for _, f := range fields {
		if f.key == key {
			return f.value, nil
		}
		known = append(known, f.key)
	}
	return binding{}, fmt.Errorf("unknown key; did you mean %s? The keys here are %s",
		suggestKey(key, known), text.List(known, "and"))
}

// suggestKey returns, in quotes, what a key that is not among a table's known keys most likely stands for. That is the
// same key in the table where it belongs, or else the known key with the most similar spelling.
func suggestKey(key string, known []string) string {
	s := model.NewSpec()
	isIn := func(fields []field) bool {
		return slices.ContainsFunc(fields, func(f field) bool { return f.key == key })
	}
	isStageKey := isIn(stageFields(new(filter.Stage)))
	tableIsStage := known[0] == "type"
	switch {
	case isStageKey && tableIsStage:
		// The key is in the right table, but belongs to another type of stage.
	case isStageKey && IsGivenKey("ntf."+key):
		return fmt.Sprintf(`"filter.1.%s" or "ntf.%[1]s"`, key)
	case isIn(topLevelFields(&s)):
		return fmt.Sprintf("%q, above the first table", key)
	case isIn(ntfFields(&s)):
		return fmt.Sprintf(`"ntf.%s"`, key)
	case isIn(signalFields(&s)):
		return fmt.Sprintf(`"signal.%s"`, key)
	case isIn(outputFields(&s.Output)):
		return fmt.Sprintf(`"output.%s"`, key)
	case isStageKey:
		return fmt.Sprintf(`"filter.1.%s"`, key)
	}
	return strconv.Quote(text.Nearest(key, known))
}
