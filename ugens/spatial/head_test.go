package spatial

import (
	"bytes"
	"testing"

	"github.com/fmrender/fmrender/internal/simd"
)

// The input is repeated to the size of a file, since any other size is refused at once.
func FuzzReadEar(f *testing.F) {
	const size = 4
	f.Add([]byte{0, 0, 0x80, 0x3f})
	f.Add([]byte{0, 0, 0xc0, 0x7f, 1})
	f.Fuzz(func(t *testing.T, data []byte) {
		file := bytes.Repeat(data[:min(len(data), 256)], 4*size*measurements)
		ear, err := readEar(bytes.NewReader(file[:min(len(file), 4*size*measurements)]), size, 1)
		for _, m := range ear {
			for _, x := range [][]float64{m.magnitude, m.phase.re, m.phase.im} {
				if _, finite := simd.Peak(x); !finite || err != nil {
					t.Fatalf("it gives %v, with the error %v", x, err)
				}
			}
		}
	})
}
