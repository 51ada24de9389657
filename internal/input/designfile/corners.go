package designfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/model"
	"ntflab/model/filter"
)

// A design's corners are those that it states, and after them one for each later run of a stepped file.

const mostCorners = 64

// StatedCorners returns the corners that the design file has.
func StatedCorners(s model.Spec) []model.Corner {
	return slices.DeleteFunc(slices.Clone(s.Corners), func(c model.Corner) bool { return len(c.Set) == 0 })
}

var nextChange = text.Pattern(`[,;]\s*([A-Za-z_][\w.]*\s*=)`)

// SplitChanges divides KEY=VALUE,KEY=VALUE. A comma that no key follows is part of a value.
func SplitChanges(typed string) (changes []string) {
	from := 0
	for _, match := range nextChange().FindAllStringSubmatchIndex(typed, -1) {
		changes = append(changes, strings.TrimSpace(typed[from:match[0]]))
		from = match[2]
	}
	return append(changes, strings.TrimSpace(typed[from:]))
}

// SplitChange divides one KEY=VALUE.
func SplitChange(change string) (key, typed string) {
	key, typed, _ = strings.Cut(change, "=")
	return strings.TrimSpace(key), strings.TrimSpace(typed)
}

const cornerExample = `such as "filter.1.r=8"`

// checkChange refuses what is no change to the filter.
func checkChange(change string) error {
	key, _ := SplitChange(change)
	switch {
	case !strings.Contains(change, "="):
		return fmt.Errorf("%s has no value; write KEY=VALUE, %s", text.Quote(change), cornerExample)
	case !Within(key, "filter"):
		return fmt.Errorf("%s is no key of the filter, and a corner changes nothing else; set one %s",
			text.Quote(key), cornerExample)
	}
	return nil
}

func cornerFields(c *model.Corner) []field {
	one := func(p *string) value {
		return single(func(typed string) error {
			*p = typed
			return checkChange(typed)
		}, func() string { return quote(*p) })
	}
	changes := sequence(&c.Set, one)
	readList := changes.read
	changes.read = func(n *node) error {
		if n.shape == scalar {
			typed := n.text
			n = &node{shape: list}
			for _, change := range SplitChanges(typed) {
				n.items = append(n.items, &node{text: change})
			}
		}
		if len(n.items) == 0 {
			return errors.New("this corner sets no key of the filter; give it one, " + cornerExample)
		}
		return readList(n)
	}
	return []field{{key: "name", value: words(&c.Name)}, {key: "set", value: changes, required: true}}
}

// corners makes a value of the stated corners.
func corners(s *model.Spec) value {
	v := sequence(&s.Corners, func(c *model.Corner) value { return record(cornerFields(c)...) })
	readList, childOf := v.read, v.child
	v.write = nil
	v.read = func(n *node) error {
		if n.shape == scalar {
			return errors.New("expected corners here, each as a [[corner]] table, or [] for none")
		}
		return readList(n)
	}
	v.child = func(key string) (value, error) {
		s.Corners = StatedCorners(*s)
		return childOf(key)
	}
	return v
}

// AddCorner returns s with one more corner, typed as KEY=VALUE,KEY=VALUE, and that corner's key.
func AddCorner(s model.Spec, typed string) (more model.Spec, key string, err error) {
	s.Corners = append(StatedCorners(s), model.Corner{Set: []string{typed}})
	key = fmt.Sprint("corner.", len(s.Corners))
	more, err = Set(s, key+".set", typed)
	return more, key, err
}

// CornerName returns a corner's name, or else what it sets.
func CornerName(c model.Corner) string { return cmp.Or(c.Name, strings.Join(c.Set, ", ")) }

// resolveCorners gives each stated corner its filter, and adds the corners of a stepped file that has been read.
// A stage keeps what it has read before, if it names the same file.
func resolveCorners(s *model.Spec) error {
	var known []filter.Stage
	for _, c := range s.Corners {
		known = append(known, c.Filter...)
	}
	resolved := StatedCorners(*s)
	for i := range resolved {
		stages, err := cornerFilter(*s, resolved[i].Set)
		if err != nil {
			return invalid.Under(fmt.Sprint("corner.", i+1), err)
		}
		for k := range stages {
			recall(&stages[k], known)
		}
		resolved[i].Filter = stages
	}
	runs, err := runCorners(s.Filter)
	if err != nil {
		return err
	}
	s.Corners = append(resolved, runs...)
	if count := len(s.Corners); count > mostCorners {
		return invalid.Key("corner", "there are %d corners; use at most %d", count, mostCorners)
	}
	return nil
}

func cornerFilter(s model.Spec, changes []string) ([]filter.Stage, error) {
	s.Corners = nil
	for k, change := range changes {
		key, typed := SplitChange(change)
		var err error
		s, err = Set(s, key, typed)
		if err == nil && strings.HasSuffix(key, ".run") && strings.EqualFold(typed, allRuns) {
			err = errors.New("a corner is one run; give its number")
		}
		if err != nil {
			return nil, invalid.Key(fmt.Sprint("set.", k+1), "%v. Mend this corner, or remove it", err)
		}
	}
	for i := range s.Filter {
		stage := &s.Filter[i]
		if stage.Run == filter.AllRuns { // the changes are to the nominal filter, which is the first run
			stage.Run = 1
			stage.LaterRuns = nil
		}
	}
	return s.Filter, nil
}

// recall fills in an unread stage from one that has read the same file in the same way.
func recall(stage *filter.Stage, known []filter.Stage) {
	at := slices.IndexFunc(known, func(other filter.Stage) bool {
		return other.Type == stage.Type && other.File == stage.File && other.Column == stage.Column &&
			other.Run == stage.Run && other.Unit == stage.Unit
	})
	if at >= 0 && stage.Table == nil && stage.Coefficients == nil {
		stage.Table = known[at].Table
		stage.Coefficients = known[at].Coefficients
	}
}

// runCorners returns a corner for each run after the first.
func runCorners(stages []filter.Stage) (all []model.Corner, err error) {
	stepped := -1
	for i, stage := range stages {
		key := fmt.Sprintf("filter.%d.run", i+1)
		switch {
		case stage.Run != filter.AllRuns:
			continue
		case stepped >= 0:
			return nil, invalid.Key(key, "stage %d takes all its runs already; give this one a run's number", stepped+1)
		case len(stage.LaterRuns) > mostCorners:
			return nil, invalid.Key(key, "the file has %d runs, and all takes at most %d; "+
				"give one run's number, and some others as corners", len(stage.LaterRuns)+1, mostCorners+1)
		}
		stepped = i
		for k, table := range stage.LaterRuns {
			own := slices.Clone(stages)
			own[i].Run = k + 2
			own[i].Table = table
			own[i].LaterRuns = nil
			all = append(all, model.Corner{Name: table.Step, Filter: own})
		}
	}
	return all, nil
}

// RemoveStage returns s without stage i, counted from 0, and without what its corners change in that.
func RemoveStage(s model.Spec, i int) model.Spec {
	stated := StatedCorners(s)
	s = s.Clone()
	s.Filter = slices.Delete(s.Filter, i, i+1)
	s.Corners = nil
	for _, c := range stated {
		kept := model.Corner{Name: c.Name}
		for _, change := range c.Set {
			number, rest, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(change), "filter."), ".")
			stage, _ := strconv.Atoi(number) // a change to the whole cascade has none, and stays
			if stage > i+1 {
				change = fmt.Sprintf("filter.%d.%s", stage-1, rest)
			}
			if stage != i+1 {
				kept.Set = append(kept.Set, change)
			}
		}
		if kept.Set != nil {
			s.Corners = append(s.Corners, kept)
		}
	}
	return s
}
