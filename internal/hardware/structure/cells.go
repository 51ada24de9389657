package structure

// These are fitted to what Yosys and nextpnr make of the printed Verilog.
const (
	// The cells for each bit of an adder, in a sum that synthesis splits by itself, and in one of products.
	cellsForSumBit, cellsForProductBit = 1.35, 2.7
	// cellsForTableBit is for each bit of a table's index past the first.
	cellsForTableBit = 0.7
	// controlCells are for the reset, the enable and the output.
	controlCells = 6
)

// PlacedCells estimates the logic cells that the whole modulator takes on an iCE40, with a register for its input.
func (s *Structure) PlacedCells() float64 {
	cells := float64(controlCells + s.InputBits())
	trees, _ := s.trees()
	for i, step := range s.Steps {
		switch operation := step.Operation.(type) {
		case *Sum:
			if trees[i] != nil {
				cells += float64(max(trees[i].cells, s.Words[step.Result].Bits) + 1)
			} else {
				cells += cellsForSumBit * float64(s.roughAdderBits(operation))
			}
		case *Dot:
			cells += cellsForProductBit * float64(s.roughAdderBits(operation.Sum()))
		case *Table:
			cells += cellsForTableBit * float64(s.Words[step.Result].Bits*(s.Words[operation.Of].Bits-1))
		case *Leap:
			cells += float64(operation.Steps)
		}
	}
	for _, r := range s.AllRegisters() {
		if !s.IsSum(r.Next) { // else it shares the cells of that adder
			cells += float64(s.Words[r.Signal].Bits)
		}
	}
	return cells
}
