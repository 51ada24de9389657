// Package specfile reads the response, coefficient and NTF files that a [model.Spec] names.
//
// Packages model, filter and solver never open a file. A program that sets the File of a [filter.Stage] or of a
// [model.Given] must call [ReadFiles] before it uses the Spec.
package specfile

import (
	"fmt"
	"slices"

	"ntflab/internal/base/invalid"
	"ntflab/internal/input/designfile"
	"ntflab/model"
	"ntflab/model/filter"
)

// ReadFiles returns a copy of s with its files read, ready for [model.NewWeight] and [ntflab/solver.Design]. It never
// changes s. Relative paths start from the working directory, and the formats are those that a design file accepts.
//
//   - A "response" stage gets its Table, and a "digital" stage with a File gets its Coefficients.
//   - A Given NTF with a File gets its Contents. Only the method "given" uses that NTF, so set s.Method too. The
//     Order then becomes the NTF's.
//   - A corner that has changes in Set gets the nominal filter with those changes as its Filter. A corner without
//     changes keeps its own Filter. Either way, the files of the corner's stages are read.
//   - A stage whose Run is [filter.AllRuns] adds a corner for each run after the first, following the corners of s.
//
// Every call reads the files again, so a result may be changed and passed back in. A Table, Coefficients or Contents
// that has no File beside it is kept.
//
// There are no warnings: a file that is damaged or ambiguous gives an error, which starts with the key at fault, such
// as "filter.1.column". The result records how each file was understood, in the Label of a [filter.Table] and in the
// Format, Column and Unscaled of [filter.Coefficients]. Integer taps with no stated scale are Unscaled, and are
// normalized to a peak gain of 1 unless the stage's Normalize is false.
func ReadFiles(s model.Spec) (model.Spec, error) {
	// LoadFiles would drop a corner that has no changes, which no design file can have. So it gets no corners, and adds
	// only those of a stepped file.
	corners := slices.DeleteFunc(slices.Clone(s.Corners), func(c model.Corner) bool { return isRunCorner(c, s.Filter) })
	s.Corners = nil
	s.Filter = unreadCopy(s.Filter)
	if s.Given.File != "" {
		s.Given.Contents = nil
	}
	s = s.Clone()
	if err := designfile.LoadFiles(&s); err != nil {
		return model.Spec{}, err
	}
	for i, c := range corners {
		c.Filter = unreadCopy(c.Filter)
		stages, err := designfile.LoadCorner(s, c)
		if err != nil {
			return model.Spec{}, invalid.Under(fmt.Sprint("corner.", i+1), err)
		}
		corners[i].Filter = stages
	}
	s.Corners = slices.Concat(corners, s.Corners)
	return s, nil
}

// unreadCopy returns a copy of the stages, without whatever they have read from their files.
func unreadCopy(stages []filter.Stage) []filter.Stage {
	stages = slices.Clone(stages)
	for i := range stages {
		if stages[i].File != "" {
			designfile.MarkUnread(&stages[i])
		}
	}
	return stages
}

// isRunCorner reports whether an earlier call of [ReadFiles] added c for a later run of a stage of the nominal filter.
// Such a corner has no changes, holds that run's table, and bears its name.
func isRunCorner(c model.Corner, nominal []filter.Stage) bool {
	for _, stepped := range nominal {
		holdsLaterRun := func(stage filter.Stage) bool {
			return slices.Contains(stepped.LaterRuns, stage.Table) && c.Name == stage.Table.Step
		}
		if len(c.Set) == 0 && slices.ContainsFunc(c.Filter, holdsLaterRun) {
			return true
		}
	}
	return false
}
