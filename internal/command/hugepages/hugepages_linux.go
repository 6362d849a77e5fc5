package hugepages

import (
	"syscall"
	"unsafe"
)

const (
	hugePage  = 2 << 20
	heapBytes = 64 << 20
	collapse  = 25 // MADV_COLLAPSE, since Linux 6.1
)

var frontier *[40 << 10]byte // too large to share its pages, so it shows how far the heap has come

// The runtime maps each new part of its heap afresh, which drops any advice. So it has to map a large part
// now, and take it back at once. The stack of a goroutine does that, and needs no collection.
func init() {
	if !onRequest() {
		return
	}
	frontier = new([40 << 10]byte)
	first, done := uintptr(unsafe.Pointer(frontier))&^(hugePage-1), make(chan struct{})
	go func() {
		growStack(nil)
		close(done)
	}()
	<-done
	// Advice changes no data, and may fail without harm.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, first, heapBytes, syscall.MADV_HUGEPAGE)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, first, hugePage, collapse) // the heap has begun on small pages
	frontier = nil
}

// ballast lies twice in the frame of growStack, whose stack is rounded up to heapBytes. It is never touched.
type ballast [heapBytes * 3 / 8]byte

//go:noinline
func growStack(never *ballast) {
	if never != nil {
		weigh(*never)
	}
}

//go:noinline
func weigh(ballast) {}

func onRequest() bool {
	file, err := syscall.Open("/sys/kernel/mm/transparent_hugepage/enabled", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	defer syscall.Close(file)
	const chosen = "always [madvise]"
	var text [len(chosen)]byte
	n, _ := syscall.Read(file, text[:])
	return n == len(text) && string(text[:]) == chosen
}
