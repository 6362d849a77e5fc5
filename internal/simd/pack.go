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
	packIntsPlain(dst, x, width)
}

func packIntsPlain(dst []byte, x []float64, width int) {
	scale := float64(uint32(1) << (8*width - 1))
	for i, v := range x {
		switch v *= scale; {
		case v > scale-1:
			v = scale - 1
		case v < -scale:
			v = -scale
		case v != v:
			v = 0
		}
		// Adding 1.5 * 2^52 leaves the rounded value in the low bits.
		binary.LittleEndian.PutUint32(dst[i*width:], uint32(math.Float64bits(float64(v)+0x1.8p52)))
	}
}

// PackFloats stores x as little-endian 32-bit floats.
func PackFloats(dst []byte, x []float64) {
	packFloatsPlain(dst, x)
}

func packFloatsPlain(dst []byte, x []float64) {
	for i, v := range x {
		binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
	}
}

// Interleave sets dst to left[0], right[0], left[1] and so on.
func Interleave(dst, left, right []float64) {
	interleavePlain(dst, left, right)
}

func interleavePlain(dst, left, right []float64) {
	for i, v := range left {
		dst[2*i], dst[2*i+1] = v, right[i]
	}
}
