package simd

import "unsafe"

// place is an address within a buffer whose length has been checked. Checking each of a
// butterfly's sixteen values would take as long as computing them.
type place struct{ p unsafe.Pointer }

func placeOf(x []float64, n int) place {
	_ = x[n-1]
	return place{unsafe.Pointer(&x[0])}
}

func (p place) at(i int) *float64 { return (*float64)(unsafe.Add(p.p, 8*i)) }
func (p place) plus(i int) place  { return place{unsafe.Add(p.p, 8*i)} }

// lanesFor returns the widest vector, of 8, 4 or 1 values, that n values fill.
func lanesFor(n int) int {
	switch {
	case !useAVX2 || n < 4:
		return 1
	case useAVX512 && n >= 8:
		return 8
	}
	return 4
}

// wholeVectors returns how many of n values go to a kernel, and in how many lanes.
func wholeVectors(n int) (count, lanes int) {
	if lanes = lanesFor(n); lanes > 1 {
		count = n &^ (lanes - 1)
	}
	return count, lanes
}
