package dense

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// populate asks Linux to map all the pages of a new block in one system call. Otherwise each page faults when it is
// first touched, and those faults slow a process's first solve, above all in a virtual machine.
func populate(block []float64) {
	// The call is only an optimisation, so its error is ignored. It fails on an old kernel, and for a small block that
	// does not start on a page boundary.
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(block))), 8*len(block)),
		unix.MADV_POPULATE_WRITE)
}
