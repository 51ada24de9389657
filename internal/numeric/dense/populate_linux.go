package dense

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// populate has the kernel map fresh memory in one call. In a virtual machine, a
// fault for each page costs a process's first solve as much as its arithmetic does.
func populate(block []float64) {
	// It is only advice: an old kernel, or a block too small to start on a page, goes without.
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(block))), 8*len(block)),
		unix.MADV_POPULATE_WRITE)
}
