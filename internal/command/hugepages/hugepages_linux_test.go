package hugepages

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"unsafe"
)

var kept []byte

func TestFreshHeapIsAdvised(t *testing.T) {
	if !onRequest() {
		t.Skip("this system does not give huge pages on request")
	}
	kept = make([]byte, 8<<20)
	address := uintptr(unsafe.Pointer(&kept[len(kept)-1]))
	maps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if n, _ := fmt.Sscanf(line, "%x-%x", &from, &to); n == 2 {
			inside = from <= address && address < to
		} else if inside && strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			return
		}
	}
	t.Errorf("the heap at %#x lacks the advice", address)
}
