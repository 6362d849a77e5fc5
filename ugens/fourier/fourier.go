// Package fourier has the transforms and conversions on arrays, from which a piece can build its own
// spectral processing, and the buffers that cut a sound into arrays and join them again.
//
// A result gets its size when the note starts, and may be its own argument.
package fourier

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const family = "fourier"

// mapping fills out from in, the first argument. The two share no memory.
type mapping func(call *step.Call, out, in []float64)

// design returns the mapping for an argument of n elements, and the size of its result.
type design func(c *ugens.Init, n int) (m mapping, size int, err error)

// playing returns the form that maps in every period.
func playing(signature string, d design) []builtin.Form {
	return []builtin.Form{{Signature: signature, New: func() ugens.Unit { return &mapper{design: d} }}}
}

// bothRates adds the form that maps when the note starts, in which every k-value is an i-value.
func bothRates(signature string, d design) []builtin.Form {
	once := builtin.Form{Signature: "i" + strings.ReplaceAll(signature[1:], " k", " i"), Once: func(c *ugens.Init) error {
		m := mapper{design: d}
		if err := m.Init(c); err != nil {
			return err
		}
		return m.run(&m.call)
	}}
	return append([]builtin.Form{once}, playing(signature, d)...)
}

// remembered spares a costly mapping of one argument while that stays the same, as a spectrum does
// between hops. While it keeps changing, it is only looked at now and then.
func remembered(d design) design {
	return func(c *ugens.Init, n int) (mapping, int, error) {
		m, size, err := d(c, n)
		if err != nil || workspace.Argument(c, 0) == workspace.Result(c, 0) || builtin.Setup(c).Results[0].Type.Kind == wire.I {
			return m, size, err
		}
		const patience, rest = 4, 32 // periods
		var argument, result []float64
		known, misses := false, 0
		return func(call *step.Call, out, in []float64) {
			if known && sameBits(in, argument) {
				copy(out, result)
				misses = 0
				return
			}
			m(call, out, in)
			if known, misses = misses < patience, (misses+1)%rest; known {
				copy(argument, in)
				copy(result, out)
			}
		}, size, cmp.Or(workspace.Zeros(c, n, &argument), workspace.Zeros(c, size, &result))
	}
}

func sameBits(a, b []float64) bool {
	asBytes := func(x []float64) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x)) }
	return bytes.Equal(asBytes(a), asBytes(b))
}

type mapper struct {
	design      design
	call        step.Call
	mapping     mapping
	count, size int       // of the arguments and of the result
	copied      []float64 // takes the first argument, where that is also the result
}

func (m *mapper) Init(c *ugens.Init) (err error) {
	in, out := workspace.Argument(c, 0), workspace.Result(c, 0)
	m.call.Start(c)
	if m.count = len(in.Numbers); m.count == 0 {
		return errors.New("the array is empty: give it a size with init")
	}
	if m.mapping, m.size, err = m.design(c, m.count); err != nil {
		return err
	}
	if m.copied = nil; in == out {
		if err := workspace.Zeros(c, m.count, &m.copied); err != nil {
			return err
		}
		m.size = max(m.size, m.count) // the argument keeps its size
	}
	return workspace.Size(c, out, m.size)
}

func (m *mapper) Process(b *ugens.Block) { m.call.Play(b, m.run) }

func (m *mapper) run(call *step.Call) (err error) {
	for i, arg := range call.Args {
		if arg.Type.Array && len(call.Array(i).Numbers) < m.count {
			return fmt.Errorf("an array has %d elements, but %d are needed", len(call.Array(i).Numbers), m.count)
		}
	}
	in, out := call.Array(0).Numbers[:m.count], &call.Result().Array
	if m.copied != nil {
		in = m.copied[:copy(m.copied, in)]
	}
	if len(out.Numbers) < m.size { // another statement has shortened it
		if out.Numbers, err = step.Resized(call.Host, out.Numbers, float64(m.size)); err != nil {
			return err
		}
		out.Dims = append(out.Dims[:0], m.size)
	}
	m.mapping(call, out.Numbers[:m.size], in)
	return nil
}

// needPairs refuses an array that is not made of pairs.
func needPairs(n int) error {
	if n%2 != 0 {
		return fmt.Errorf("the array has %d elements, but must have an even number", n)
	}
	return nil
}

func isPowerOfTwo(n int) bool { return n&(n-1) == 0 }

// heard wraps statements that make kout[] from the 64 samples in kin[] into an example, which plays one element.
func heard(statements string) string {
	return "kin[] framebuffer poscil:a(0.3, 1000) + poscil:a(0.2, 5), 64\n" + statements + "\nout poscil:a(tanh(kout[2]) / 2, 440)"
}

func numbers(b *ugens.Block, i int) *wire.Array { return &builtin.Wires(b).Args[i].Object.Array }
