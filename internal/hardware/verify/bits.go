package verify

import (
	"cmp"
	"math/bits"

	"ntflab/internal/base/invalid"
	"ntflab/internal/hardware/structure"
)

// Bits are the word lengths that the user chooses.
type Bits struct {
	// Input is the length of the signed input.
	Input int
	// Coef is the length of the coefficients, or 0 to let the builder choose the shortest that keep the NTF.
	Coef int
	// Output is the length of a signed PCM code, or 0 if the output is a level's index.
	Output int
}

const (
	// MinBits is the shortest input or coefficient: a sign and one more bit.
	MinBits = 2
	// MaxBits is the longest input or coefficient that a user may ask for. The generated C takes its input as int32_t.
	MaxBits = 32
	// maxOutputBits is the longest PCM code, which is the longest usual word of audio.
	maxOutputBits = 24
)

// Check returns an error if a length is out of range, or if the PCM code does not suit the input or the number of
// levels.
func (b Bits) Check(levels int) error {
	err := cmp.Or(
		invalid.Range("input-bits", b.Input, MinBits, MaxBits),
		invalid.Range("coef-bits", cmp.Or(b.Coef, MaxBits), MinBits, MaxBits),
		invalid.Range("output-bits", cmp.Or(b.Output, 1), 1, maxOutputBits),
	)
	switch {
	case err != nil || b.Output == 0:
		return err
	case levels != 1<<b.Output && bits.OnesCount(uint(levels)) == 1:
		return invalid.Key("output-bits",
			"%d takes levels = %d, and the design has %d; use --levels %[2]d, or --output-bits %[4]d",
			b.Output, 1<<b.Output, levels, structure.IndexBits(levels))
	case levels != 1<<b.Output:
		return invalid.Key("output-bits", "%d takes levels = %d, and the design has %d; use --levels %[2]d",
			b.Output, 1<<b.Output, levels)
	case b.Output > b.Input:
		return invalid.Key("output-bits", "%d is more than the input's %d; use --input-bits %[1]d or more",
			b.Output, b.Input)
	}
	return nil
}
