package designfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"ntflab/internal/base/files"
	"ntflab/internal/base/invalid"
	"ntflab/internal/base/text"
	"ntflab/internal/input/coefficient"
	"ntflab/internal/input/response"
	"ntflab/internal/method"
	"ntflab/model"
	"ntflab/model/filter"
)

// A file is read into memory whole, so these limits keep a wrong file from exhausting it.
const (
	// maxResponseFileMB is generous because a simulator's file may hold many nodes for each of many runs.
	maxResponseFileMB = 64
	// maxCoefficientFileMB is also the limit for an NTF. It allows 256 bytes for each of a stage's 65,536 coefficients.
	maxCoefficientFileMB = 16
)

// AmbiguousFileError is the error for a file that can be read in more than one way. The workbench asks the user to
// choose.
type AmbiguousFileError struct {
	// Key is the dotted key that settles the choice, such as "filter.1.column".
	Key string
	// Choice lists the values that the key may have.
	Choice *invalid.Choice
	error
}

func (u *AmbiguousFileError) Unwrap() error { return u.error }

// LoadFiles makes a design ready for use, and must be called after any change to it. It reads the response, coefficient
// and NTF files that have not been read yet, sets the order of a given NTF, and rebuilds the corners (the filter's
// other states, described in corners.go) from the nominal filter. It writes to the stages of s, so s must not share
// them with another Spec.
func LoadFiles(s *model.Spec) error {
	if err := loadStages(s.Filter); err != nil {
		return err
	}
	if g := &s.Given; g.File != "" && g.Contents == nil {
		var err error
		g.Contents, err = readNTF(*g)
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

// LoadCorner returns the filter of one corner of s, with its files read. It is for a corner that a program has built,
// which has not been checked by [Parse] or [Set], and which may have a Filter in place of changes. The files of s
// itself must have been read. LoadCorner changes neither s nor c.
func LoadCorner(s model.Spec, c model.Corner) (stages []filter.Stage, err error) {
	for k, change := range c.Set {
		if err := checkChange(change); err != nil {
			return nil, invalid.Under(fmt.Sprint("set.", k+1), err)
		}
	}
	if len(c.Set) > 0 {
		stages, err = changedFilter(s, c.Set)
		if err != nil {
			return nil, err
		}
	} else {
		stages = slices.Clone(c.Filter)
	}
	for i, stage := range stages {
		if stage.Run == filter.AllRuns {
			return nil, invalid.Under(fmt.Sprintf("filter.%d.run", i+1), errCornerOfAllRuns)
		}
	}
	return stages, loadStages(stages)
}

// loadStages reads the file of each response or digital stage that has not been read yet.
func loadStages(stages []filter.Stage) error {
	for i := range stages {
		stage := &stages[i]
		key := fmt.Sprint("filter.", i+1)
		var err error
		switch {
		case stage.Type == "response" && stage.Table == nil && stage.File == "":
			return invalid.Key(key+".file", "missing; name the file that holds the response")
		case stage.Type == "response" && stage.Table == nil:
			err = loadResponse(stage)
		case stage.Type == "digital" && stage.Coefficients == nil && stage.File != "":
			stage.Coefficients, err = readCoefficients(*stage)
		}
		if err != nil {
			return fileError(key, stage.File, err)
		}
	}
	return nil
}

// fileError turns an error in reading the file at path into an error about a key of the table that names the file,
// such as "filter.1" or "ntf". A choice that the user must make becomes an [AmbiguousFileError].
func fileError(tableKey, path string, err error) error {
	name := text.Clean(filepath.Base(path))
	if choice, ok := errors.AsType[*invalid.Choice](err); ok {
		key := tableKey + "." + choice.Key
		return &AmbiguousFileError{Key: key, Choice: choice, error: invalid.Key(key, "%s: %v", name, err)}
	}
	if invalid.Is(err) { // The error is from files.Read, which names the file already.
		return invalid.Under(tableKey+".file", err)
	}
	return invalid.Key(tableKey+".file", "%s: %v", name, err)
}

// loadResponse reads a response stage's file into its Table and LaterRuns. This and the two readers below it recognise
// a file of one of the other kinds, and say where that file should be given.
func loadResponse(stage *filter.Stage) error {
	data, err := files.Read(stage.File, "response file", maxResponseFileMB)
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

// readCoefficients returns the contents of a digital stage's file.
func readCoefficients(stage filter.Stage) (*filter.Coefficients, error) {
	data, err := files.Read(stage.File, "coefficient file", maxCoefficientFileMB)
	if err != nil {
		return nil, err
	}
	c, err := coefficient.Read(data, stage.Column)
	switch {
	case err == nil:
		return c, nil
	case coefficient.IsExport(data):
		return nil, errors.New("this is the export of an NTF, not a filter's coefficients; give it to --ntf")
	case stage.Column == "" && looksLikeResponse(data):
		return nil, errors.New("this is a frequency response, not a filter's coefficients; " +
			"give it to --response, or to a response stage")
	}
	return nil, err
}

// exportExtensions are the file extensions of ntflab's other outputs, which a user may well try to give back as an NTF.
var exportExtensions = []string{".py", ".m", ".h", ".v", ".json", ".toml"}

// readNTF returns the contents of a given NTF's file.
func readNTF(g model.Given) (*model.Given, error) {
	data, err := files.Read(g.File, "NTF file", maxCoefficientFileMB)
	if err != nil {
		return nil, err
	}
	contents, err := coefficient.ReadNTF(data, g.Column)
	_, needsChoice := errors.AsType[*invalid.Choice](err)
	switch {
	case err == nil:
		return contents, nil
	case g.Column == "" && !coefficient.IsExport(data) && looksLikeResponse(data):
		return nil, errors.New("this is a frequency response, and an NTF takes coefficients; " +
			"give its taps, its sections, or the CSV export of a design")
	case !needsChoice && slices.Contains(exportExtensions, filepath.Ext(g.File)):
		return nil, fmt.Errorf("%w. Give lists of numbers, b and a or z and p, or ntflab's export as csv", err)
	}
	return nil, err
}

// looksLikeResponse reports whether a file can be read as a frequency response, and is not certainly coefficients.
func looksLikeResponse(data []byte) bool {
	return !coefficient.Recognised(data) && response.Recognised(data)
}

// HoldsNTF reports whether the file at path is ntflab's CSV export of a design.
func HoldsNTF(path string) bool {
	data, err := files.Read(path, "NTF file", maxCoefficientFileMB)
	return err == nil && coefficient.IsExport(data)
}

// HoldsCoefficients reports whether the file at path is more likely to hold coefficients than a frequency response.
func HoldsCoefficients(path string) bool {
	data, err := files.Read(path, "coefficient file", maxCoefficientFileMB)
	if err != nil {
		return false
	}
	if coefficient.Recognised(data) {
		return true
	}
	const noColumn = ""
	_, err = coefficient.Read(data, noColumn)
	if _, needsChoice := errors.AsType[*invalid.Choice](err); needsChoice {
		// A table of several columns holds coefficients if none of its columns could be frequencies.
		_, err = response.Read(data, response.Options{})
		return errors.Is(err, response.ErrList)
	}
	return err == nil && !response.Recognised(data)
}
