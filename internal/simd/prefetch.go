package simd

import "unsafe"

const mostPrefetched = 2048 // bytes

// Prefetch asks the processor to bring the start of x into its cache, and does not wait for it.
func Prefetch[T any](x []T) {
	if useAVX2 && len(x) > 0 {
		prefetchAVX2(uintptr(unsafe.Pointer(&x[0])), min(len(x)*int(unsafe.Sizeof(x[0])), mostPrefetched))
	}
}
