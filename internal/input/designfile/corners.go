package designfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/limits"
	"ntflab/internal/base/text"
	"ntflab/model"
	"ntflab/model/filter"
)

// A corner is another state of the filter, such as another load. The design's own filter is called the nominal one. A
// design has two kinds of corner. A stated corner is a list of changes to the nominal filter, each written KEY=VALUE,
// and is saved as a [[corner]] table. A run corner is one run, after the first, of a stepped simulation that a response
// stage reads with run = "all". It has no changes and is never saved. Spec.Corners holds the stated corners first.

// changeExample ends the errors that show how to write a change.
const changeExample = `such as "filter.1.r=8"`

// StatedCorners returns the corners that are saved in the design file, which are all but the runs of a stepped file.
func StatedCorners(s model.Spec) []model.Corner {
	return slices.DeleteFunc(slices.Clone(s.Corners), func(c model.Corner) bool { return len(c.Set) == 0 })
}

// changeSeparator matches a comma or a semicolon between two changes, and captures the "KEY=" after it.
var changeSeparator = text.Pattern(`[,;]\s*([A-Za-z_][\w.]*\s*=)`)

// SplitChanges splits "KEY=VALUE,KEY=VALUE" into its changes. A comma that no key follows is part of a value.
func SplitChanges(typed string) (changes []string) {
	start := 0
	for _, match := range changeSeparator().FindAllStringSubmatchIndex(typed, -1) {
		changes = append(changes, strings.TrimSpace(typed[start:match[0]]))
		start = match[2]
	}
	return append(changes, strings.TrimSpace(typed[start:]))
}

// SplitChange splits one "KEY=VALUE" into its key and its value, and trims the spaces around each.
func SplitChange(change string) (key, typed string) {
	key, typed, _ = strings.Cut(change, "=")
	return strings.TrimSpace(key), strings.TrimSpace(typed)
}

// checkChange returns an error unless a change has the form KEY=VALUE, with a key of the filter.
func checkChange(change string) error {
	key, _ := SplitChange(change)
	switch {
	case !strings.Contains(change, "="):
		return fmt.Errorf("%s has no value; write KEY=VALUE, %s", text.Quote(change), changeExample)
	case !Within(key, "filter"):
		return fmt.Errorf("%s is no key of the filter, and a corner changes nothing else; set one %s",
			text.Quote(key), changeExample)
	}
	return nil
}

// cornerFields returns the keys of a [[corner]] table.
func cornerFields(c *model.Corner) []field {
	return []field{
		{key: "name", value: bindString(&c.Name)},
		{key: "set", value: bindChanges(&c.Set), required: true},
	}
}

// bindChanges binds a corner's changes, which are a list of strings, or one string with commas between the changes.
func bindChanges(p *[]string) binding {
	changes := bindList(p, func(change *string) binding {
		return bindScalar(func(typed string) error {
			*change = typed
			return checkChange(typed)
		}, func() string { return quote(*change) })
	})
	readList := changes.read
	changes.read = func(n *node) error {
		if n.kind == scalarNode {
			typed := n.text
			n = &node{kind: listNode}
			for _, change := range SplitChanges(typed) {
				n.items = append(n.items, &node{text: change})
			}
		}
		if len(n.items) == 0 {
			return errors.New("this corner sets no key of the filter; give it one, " + changeExample)
		}
		return readList(n)
	}
	return changes
}

// bindCorners binds the list of stated corners. It has no write, since [Format] gives each corner a table of its own.
func bindCorners(s *model.Spec) binding {
	list := bindList(&s.Corners, func(c *model.Corner) binding { return bindTable(cornerFields(c)...) })
	return binding{
		read: func(n *node) error {
			if n.kind == scalarNode {
				return errors.New("expected corners here, each as a [[corner]] table, or [] for none")
			}
			return list.read(n)
		},
		child: func(key string) (binding, error) {
			s.Corners = StatedCorners(*s) // Run corners have no keys. LoadFiles will add them again.
			return list.child(key)
		},
	}
}

// AddCorner returns s with one more stated corner, whose changes are typed as "KEY=VALUE,KEY=VALUE". It also returns
// the new corner's key, such as "corner.2".
func AddCorner(s model.Spec, typed string) (changed model.Spec, key string, err error) {
	s.Corners = append(StatedCorners(s), model.Corner{Set: []string{typed}})
	key = fmt.Sprint("corner.", len(s.Corners))
	changed, err = Set(s, key+".set", typed)
	return changed, key, err
}

// CornerName returns a corner's name or, if it has none, its changes.
func CornerName(c model.Corner) string { return cmp.Or(c.Name, strings.Join(c.Set, ", ")) }

// resolveCorners rebuilds s.Corners from the nominal filter. It gives each stated corner its filter, and then adds the
// run corners if a stepped file has been read. It reads no file, but keeps what the old corners had read.
func resolveCorners(s *model.Spec) error {
	var oldStages []filter.Stage
	for _, c := range s.Corners {
		oldStages = append(oldStages, c.Filter...)
	}
	stated := StatedCorners(*s)
	for i := range stated {
		stages, err := changedFilter(*s, stated[i].Set)
		if err != nil {
			return invalid.Under(fmt.Sprint("corner.", i+1), err)
		}
		for k := range stages {
			reuseFileContents(&stages[k], oldStages)
		}
		stated[i].Filter = stages
	}
	runs, err := runCorners(s.Filter)
	if err != nil {
		return err
	}
	s.Corners = append(stated, runs...)
	if count := len(s.Corners); count > limits.MaxCorners {
		return invalid.Key("corner", "there are %d corners; use at most %d", count, limits.MaxCorners)
	}
	return nil
}

var errCornerOfAllRuns = errors.New("a corner is one run; give its number")

// changedFilter returns a copy of the nominal filter of s, with a corner's changes made. There must be at least one.
func changedFilter(s model.Spec, changes []string) ([]filter.Stage, error) {
	s.Corners = nil
	for k, change := range changes {
		key, typed := SplitChange(change)
		before := s.Filter
		var err error
		s, err = Set(s, key, typed)
		if err == nil && strings.HasSuffix(key, ".file") {
			keepReadOptions(s.Filter, before)
		}
		if err == nil && strings.HasSuffix(key, ".run") && strings.EqualFold(typed, allRunsWord) {
			err = errCornerOfAllRuns
		}
		if err != nil {
			return nil, invalid.Key(fmt.Sprint("set.", k+1), "%v. Mend this corner, or remove it", err)
		}
	}
	// Of a stepped file, a stated corner changes the nominal filter, which is the first run.
	for i := range s.Filter {
		if stage := &s.Filter[i]; stage.Run == filter.AllRuns {
			stage.Run = 1
			stage.LaterRuns = nil
		}
	}
	return s.Filter, nil
}

// keepReadOptions restores the column, the run and the unit, which [Set] clears when a stage's file changes. A corner's
// file is another measurement of the same circuit, so it is read in the same way as the nominal file.
func keepReadOptions(stages, before []filter.Stage) {
	for i, old := range before {
		stages[i].Column = old.Column
		stages[i].Run = old.Run
		stages[i].Unit = old.Unit
	}
}

// reuseFileContents gives an unread stage the contents from an old stage with the same file and the same options, so
// that a corner's file is not read again on every change to the design.
func reuseFileContents(stage *filter.Stage, oldStages []filter.Stage) {
	at := slices.IndexFunc(oldStages, func(old filter.Stage) bool {
		return old.Type == stage.Type && old.File == stage.File && old.Column == stage.Column &&
			old.Run == stage.Run && old.Unit == stage.Unit
	})
	if at >= 0 && stage.Table == nil && stage.Coefficients == nil {
		stage.Table = oldStages[at].Table
		stage.Coefficients = oldStages[at].Coefficients
	}
}

// runCorners returns a corner for each run after the first, if a stage reads all the runs of its file. Only one stage
// may do so.
func runCorners(stages []filter.Stage) (corners []model.Corner, err error) {
	steppedStage := -1
	for i, stage := range stages {
		key := fmt.Sprintf("filter.%d.run", i+1)
		switch {
		case stage.Run != filter.AllRuns:
			continue
		case steppedStage >= 0:
			return nil, invalid.Key(key, "stage %d takes all its runs already; give this one a run's number",
				steppedStage+1)
		case len(stage.LaterRuns) > limits.MaxCorners:
			return nil, invalid.Key(key, "the file has %d runs, and all takes at most %d; "+
				"give one run's number, and some others as corners", len(stage.LaterRuns)+1, limits.MaxCorners+1)
		}
		steppedStage = i
		for k, table := range stage.LaterRuns {
			cascade := slices.Clone(stages)
			cascade[i].Run = k + 2 // Runs count from 1, and the first is the nominal filter.
			cascade[i].Table = table
			cascade[i].LaterRuns = nil
			corners = append(corners, model.Corner{Name: table.Step, Filter: cascade})
		}
	}
	return corners, nil
}

// CornersWithout returns the stated corners of s as they must be after an element is removed from one of the filter's
// lists. The list is named by its key, such as "filter" or "filter.1.bands", and index counts from 0. Changes to the
// removed element are dropped, changes to later elements are renumbered, and a corner with no change left is dropped.
func CornersWithout(s model.Spec, listKey string, index int) (corners []model.Corner) {
	removedNumber := index + 1
	for _, c := range StatedCorners(s) {
		kept := model.Corner{Name: c.Name}
		for _, change := range c.Set {
			key, typed := SplitChange(change)
			digits, _, _ := strings.Cut(strings.TrimPrefix(key, listKey+"."), ".")
			number, _ := strconv.Atoi(digits) // A key outside the list gets the number 0, and stays as it is.
			if number > removedNumber {
				restOfKey := strings.TrimPrefix(key, listKey+"."+digits)
				change = fmt.Sprintf("%s.%d%s=%s", listKey, number-1, restOfKey, typed)
			}
			if number != removedNumber {
				kept.Set = append(kept.Set, change)
			}
		}
		if kept.Set != nil {
			corners = append(corners, kept)
		}
	}
	return corners
}

// checkNoCornerChangesStage returns an error if a corner changes the stage at an index. Such a stage must keep its
// type, since another type would not know the corner's keys, or would give them another meaning.
func checkNoCornerChangesStage(s model.Spec, index int) error {
	for _, c := range s.Corners {
		changesStage := slices.ContainsFunc(c.Set, func(change string) bool {
			key, _ := SplitChange(change)
			return Within(key, fmt.Sprint("filter.", index+1))
		})
		if changesStage {
			return fmt.Errorf("the corner %s changes this stage as it is; remove it first, with d or --set corner=[]",
				text.Quote(CornerName(c)))
		}
	}
	return nil
}
