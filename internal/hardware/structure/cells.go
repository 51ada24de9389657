package structure

// These counts of logic cells are fitted to what Yosys and nextpnr make of the generated Verilog on an iCE40.
// The program internal/bench/ice40 checks the fit.
const (
	// cellsPerSumBit is the cost of one adder bit in a [Sum] that has no tree, and so is split up by synthesis.
	cellsPerSumBit = 1.35
	// cellsPerProductBit is the cost of one adder bit in the constant multipliers of a [Dot].
	cellsPerProductBit = 2.7
	// cellsPerPartialProduct is the cost of a [Product], for each pair of a bit of one operand and a bit of the other.
	cellsPerPartialProduct = 2.7
	// cellsPerTableBit is the cost of one bit of a [Table]'s result, for each bit of its index after the first.
	cellsPerTableBit = 0.7
	// cellsPerExtraInput is what one bit of a large [Table] costs for each input that does not fit in a lookup table.
	cellsPerExtraInput = 2
	// comparisonCells is the cost of a [Clamp]'s comparison. Each bit of its result takes a cell too.
	comparisonCells = 3
	// controlCells is the fixed cost of the reset, the enable and the output.
	controlCells = 6
)

// PlacedCells estimates the logic cells that the whole modulator takes on an iCE40, with a register for its input.
func (s *Structure) PlacedCells() float64 {
	cells := float64(controlCells + s.InputBits())
	trees, _ := s.chooseTrees()
	for i, step := range s.Steps {
		switch operation := step.Operation.(type) {
		case *Sum:
			if trees[i] != nil {
				cells += float64(max(trees[i].cells, s.Words[step.Result].Bits) + 1)
			} else {
				cells += cellsPerSumBit * float64(s.roughAdderBits(operation))
			}
		case *Dot:
			cells += cellsPerProductBit * float64(s.roughAdderBits(operation.Sum()))
		case *Product:
			cells += cellsPerPartialProduct * float64(s.partialProducts(operation))
		case *Table:
			cells += s.tableCells(operation, s.Words[step.Result].Bits)
		case *Clamp:
			cells += float64(s.Words[step.Result].Bits + comparisonCells)
		case *LFSR:
			cells += float64(operation.Steps) // Each new bit takes one XNOR gate.
		}
	}
	for _, r := range s.AllRegisters() {
		// A cell has one lookup table and one flip-flop, so a register that follows an adder or a limiter shares its
		// cells.
		if _, isClamp := s.StepOf(r.Next).(*Clamp); !s.IsSum(r.Next) && !isClamp {
			cells += float64(s.Words[r.Signal].Bits)
		}
	}
	return cells
}

// TableCells estimates the logic cells of all the tables, which a [Cost] leaves out.
func (s *Structure) TableCells() (cells float64) {
	for _, step := range s.Steps {
		if table, isTable := step.Operation.(*Table); isTable {
			cells += s.tableCells(table, s.Words[step.Result].Bits)
		}
	}
	return cells
}

// tableCells estimates the logic cells of a table whose result has that many bits.
func (s *Structure) tableCells(table *Table, bits int) float64 {
	if !table.IsLarge {
		return cellsPerTableBit * float64(bits*(s.Words[table.Of].Bits-1))
	}
	var cells float64
	for bit := range bits {
		cells += lookupCells(table.Values, bit)
	}
	return cells
}

// lookupCells estimates the logic cells for one bit of a table that has an entry for every pattern of its index. The
// bit takes none if it depends on at most one bit of the index, and one if it depends on at most lookupInputs of them.
func lookupCells(values []int64, bit int) float64 {
	inputs := 0
	for mask := 1; mask < len(values); mask *= 2 {
		for index, value := range values {
			if (value^values[index^mask])>>bit&1 == 1 {
				inputs++
				break
			}
		}
	}
	if inputs <= 1 {
		return 0
	}
	return 1 + cellsPerExtraInput*float64(max(inputs-lookupInputs, 0))
}
