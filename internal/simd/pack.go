package simd

import (
	"encoding/binary"
	"math"
)

// PackSlack is how many bytes past the last sample the packing kernels may overwrite.
const PackSlack = 16

// PackInts stores x, at full scale 1, as little-endian integers of 1 to 4 bytes. It rounds to the
// nearest, with ties to even, and clips; NaN gives 0.
func PackInts(dst []byte, x []float64, width int) {
	n := 0
	if vector(len(x)) {
		n = len(x) &^ 3
		_ = dst[n*width+PackSlack-1]
		packIntsAVX2(&dst[0], &x[0], n, width, float64(uint32(1)<<(8*width-1)), &lowBytes[width][0])
	}
	packIntsPlain(dst[n*width:], x[n:], width)
}

// lowBytes picks, for each width, the bytes to keep of four 32-bit integers.
var lowBytes = [5][16]byte{
	1: {0, 4, 8, 12},
	2: {0, 1, 4, 5, 8, 9, 12, 13},
	3: {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14},
	4: {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
}

func packIntsPlain(dst []byte, x []float64, width int) {
	scale := float64(uint32(1) << (8*width - 1))
	for i, v := range x {
		switch v *= scale; {
		case v > scale-1:
			v = scale - 1
		case v < -scale:
			v = -scale
		case math.IsNaN(v):
			v = 0
		}
		// Adding 1.5 * 2^52 leaves the rounded value in the low bits.
		binary.LittleEndian.PutUint32(dst[i*width:], uint32(math.Float64bits(float64(v)+0x1.8p52)))
	}
}

// PackFloats stores x as little-endian 32-bit floats.
func PackFloats(dst []byte, x []float64) {
	n := 0
	if vector(len(x)) {
		n = len(x) &^ 3
		_ = dst[4*n-1]
		packFloatsAVX2(&dst[0], &x[0], n)
	}
	packFloatsPlain(dst[4*n:], x[n:])
}

func packFloatsPlain(dst []byte, x []float64) {
	for i, v := range x {
		binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
	}
}

// Interleave sets dst to left[0], right[0], left[1] and so on.
func Interleave(dst, left, right []float64) {
	n := 0
	if vector(len(left)) {
		n = len(left) &^ 3
		_, _ = dst[2*n-1], right[n-1]
		interleaveAVX2(&dst[0], &left[0], &right[0], n)
	}
	interleavePlain(dst[2*n:], left[n:], right[n:])
}

func interleavePlain(dst, left, right []float64) {
	for i, v := range left {
		dst[2*i], dst[2*i+1] = v, right[i]
	}
}

// Deinterleave undoes Interleave, for as many pairs as left is long.
func Deinterleave(left, right, x []float64) {
	done := 0
	if right, x = right[:len(left)], x[:2*len(left)]; vector(len(left)) {
		done = len(left) &^ 3
		deinterleaveAVX2(&left[0], &right[0], &x[0], done)
	}
	for i := done; i < len(left); i++ {
		left[i], right[i] = x[2*i], x[2*i+1]
	}
}
