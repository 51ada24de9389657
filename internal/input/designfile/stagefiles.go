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
	"ntflab/model"
	"ntflab/model/filter"
)

const responseLimitMB, coefficientLimitMB = 64, 16

// Undecided is the error for a stage's file that can be read in more than one way.
type Undecided struct {
	// Key is the design's key that settles it.
	Key    string
	Choice *invalid.Choice
	error
}

func (u *Undecided) Unwrap() error { return u.error }

// LoadFiles reads each stage's response or coefficients, unless the stage has them already.
func LoadFiles(s *model.Spec) error {
	for i := range s.Filter {
		stage := &s.Filter[i]
		key := fmt.Sprint("filter.", i+1)
		var err error
		switch {
		case stage.Type == "response" && stage.Table == nil && stage.File == "":
			return invalid.Key(key+".file", "missing; name the file that holds the response")
		case stage.Type == "response" && stage.Table == nil:
			stage.Table, err = readResponse(*stage)
		case stage.Type == "digital" && stage.Coefficients == nil && stage.File != "":
			stage.Coefficients, err = readCoefficients(*stage)
		}
		name := text.Clean(filepath.Base(stage.File))
		if choice, ok := errors.AsType[*invalid.Choice](err); ok {
			key += "." + choice.Key
			return &Undecided{Key: key, Choice: choice, error: invalid.Key(key, "%s: %v", name, err)}
		}
		if invalid.Is(err) { // it names the file already
			return invalid.Under(key+".file", err)
		}
		if err != nil {
			return invalid.Key(key+".file", "%s: %v", name, err)
		}
	}
	return nil
}

func readResponse(stage filter.Stage) (*filter.Table, error) {
	data, err := files.Read(stage.File, "response file", responseLimitMB)
	if err != nil {
		return nil, err
	}
	const hint = "give it to --coefficients, or to a digital stage"
	if coefficient.Recognised(data) {
		return nil, errors.New("these are a filter's coefficients, not a frequency response; " + hint)
	}
	table, err := response.Read(data, response.Options{Column: stage.Column, Run: stage.Run, Unit: stage.Unit})
	if errors.Is(err, response.ErrList) {
		err = fmt.Errorf("%w; if it holds a filter's taps, %s", err, hint)
	}
	return table, err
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
