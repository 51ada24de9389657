package structure

// Operands returns the signals that an operation reads. For a [Sum] they are in the order of its terms.
func Operands(operation Operation) []Signal {
	switch op := operation.(type) {
	case *Sum:
		var signals []Signal
		for _, term := range op.Terms {
			signals = append(signals, term.Of)
		}
		return signals
	case *Dot:
		return Operands(op.Sum())
	case *Product:
		return []Signal{op.First, op.Second}
	case *Field:
		return []Signal{op.Of}
	case *Table:
		return []Signal{op.Of}
	case *Clamp:
		return []Signal{op.Of}
	case *Sign:
		return []Signal{op.Of}
	case *Exceeds:
		return []Signal{op.Of}
	case *Guard:
		return []Signal{op.Of}
	case *Either:
		return []Signal{op.First, op.Second}
	case *Select:
		return []Signal{op.If, op.Then, op.Else}
	case *Clear:
		return []Signal{op.If}
	case *LFSR:
		return []Signal{op.Of}
	}
	panic("structure: Operands lacks an operation")
}
