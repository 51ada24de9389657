package designfile

import (
	"errors"
	"fmt"
	"path/filepath"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/coefficient"
	"ntflab/internal/input/response"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
)

const responseLimitMB, coefficientLimitMB = 64, 16

// Undecided is the error for a file that can be read in more than one way.
type Undecided struct {
	// Key is the design's key that settles it.
	Key    string
	Choice *invalid.Choice
	error
}

func (u *Undecided) Unwrap() error { return u.error }

// LoadFiles completes a design: it reads the files that it has not read yet, and then
// gives it the corners' filters and the order that follow from its keys.
func LoadFiles(s *model.Spec) error {
	if err := loadStages(s.Filter); err != nil {
		return err
	}
	if g := &s.Given; g.File != "" && g.Contents == nil {
		var err error
		g.Contents, err = readGiven(*g)
		if err != nil {
			return fileError("ntf", g.File, err)
		}
	}
	s.Order = method.OrderOf(*s)
	if err := resolveCorners(s); err != nil {
		return err
	}
	for i, corner := range s.Corners {
		if err := loadStages(corner.Filter); err != nil {
			return invalid.Key(fmt.Sprint("corner.", i+1), "%v", err)
		}
	}
	return nil
}

func loadStages(stages []filter.Stage) error {
	for i := range stages {
		stage := &stages[i]
		key := fmt.Sprint("filter.", i+1)
		var err error
		switch {
		case stage.Type == "response" && stage.Table == nil && stage.File == "":
			return invalid.Key(key+".file", "missing; name the file that holds the response")
		case stage.Type == "response" && stage.Table == nil:
			err = readResponse(stage)
		case stage.Type == "digital" && stage.Coefficients == nil && stage.File != "":
			stage.Coefficients, err = readCoefficients(*stage)
		}
		if err != nil {
			return fileError(key, stage.File, err)
		}
	}
	return nil
}

// fileError puts an error in reading a file under the table that names it.
func fileError(table, path string, err error) error {
	name := text.Clean(filepath.Base(path))
	if choice, ok := errors.AsType[*invalid.Choice](err); ok {
		key := table + "." + choice.Key
		return &Undecided{Key: key, Choice: choice, error: invalid.Key(key, "%s: %v", name, err)}
	}
	if invalid.Is(err) { // it names the file already
		return invalid.Under(table+".file", err)
	}
	return invalid.Key(table+".file", "%s: %v", name, err)
}

func readResponse(stage *filter.Stage) error {
	data, err := files.Read(stage.File, "response file", responseLimitMB)
	if err != nil {
		return err
	}
	const hint = "give it to --coefficients, or to a digital stage"
	if coefficient.IsExport(data) {
		return errors.New("this is the export of an NTF, not a frequency response; give it to --ntf")
	}
	if coefficient.Recognised(data) {
		return errors.New("these are a filter's coefficients, not a frequency response; " + hint)
	}
	runs, err := response.ReadRuns(data, response.Options{Column: stage.Column, Run: stage.Run, Unit: stage.Unit})
	if errors.Is(err, response.ErrList) {
		err = fmt.Errorf("%w; if it holds a filter's taps, %s", err, hint)
	}
	if err != nil {
		return err
	}
	stage.Table = runs[0]
	if len(runs) > 1 {
		stage.LaterRuns = runs[1:]
	}
	return nil
}

func readCoefficients(stage filter.Stage) (*filter.Coefficients, error) {
	data, err := files.Read(stage.File, "coefficient file", coefficientLimitMB)
	if err != nil {
		return nil, err
	}
	c, err := coefficient.Read(data, stage.Column)
	if err != nil && stage.Column == "" && !coefficient.Recognised(data) && response.Recognised(data) {
		return nil, errors.New("this is a frequency response, not a filter's coefficients; " +
			"give it to --response, or to a response stage")
	}
	return c, err
}

// HoldsCoefficients reports whether the file at path is better tried as coefficients than as a response.
func HoldsCoefficients(path string) bool {
	data, err := files.Read(path, "coefficient file", coefficientLimitMB)
	if err != nil {
		return false
	}
	if coefficient.Recognised(data) {
		return true
	}
	_, err = coefficient.Read(data, "")
	if _, undecided := errors.AsType[*invalid.Choice](err); undecided {
		_, err = response.Read(data, response.Options{})
		return errors.Is(err, response.ErrList)
	}
	return err == nil && !response.Recognised(data)
}
