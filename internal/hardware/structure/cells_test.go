package structure

import "testing"

func TestALargeTableCostsWhatEachOfItsBitsDependsOn(t *testing.T) {
	const indexBits = 5
	values := make([]int64, 1<<indexBits)
	for index := range int64(len(values)) {
		// Bit 0 is a constant, and bit 1 is a bit of the index. Bit 2 depends on four bits, and bit 3 on all five.
		values[index] = 1 | index&2 | (index&15+1)>>4<<2 | (index+1)>>5<<3
	}
	s := New(2, indexBits, nil)
	index := s.AddUnsigned("index", indexBits, &Field{Of: s.Input})
	s.Output = s.AddUnsigned("y", 4, &Table{Of: index, Values: values, IsLarge: true})
	if got, want := s.TableCells(), 1.0+(1+cellsPerExtraInput); got != want {
		t.Errorf("the table takes %g cells, want %g", got, want)
	}
}
