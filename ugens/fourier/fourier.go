// Package fourier has the transforms and conversions on arrays, from which a piece can build its own
// spectral processing, and the buffers that cut a sound into arrays and join them again.
//
// A result gets its size when the note starts, and may be its own argument.
package fourier

import (
	"errors"
	"fmt"
	"strings"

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
