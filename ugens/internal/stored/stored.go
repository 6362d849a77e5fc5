// Package stored serves the opcodes that play analysis files. It loads each file once for a render,
// and lets one statement hand its data to those that are initialised after it.
package stored

import (
	"fmt"
	"io"
	"math"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Load decodes the file that argument i names: a string, a number that strset has given a name, or
// the N of stem.N. Files of one stem and variant are decoded alike. The result must not be changed.
func Load[T any](c *ugens.Init, i int, stem, variant string, decode func([]byte) (T, error)) (file T, err error) {
	host, name := builtin.HostOf(c), nameOf(c, i, stem)
	shared, err := host.Shared(fmt.Sprintf("analysis %q %q %q", stem, variant, name), func() (any, error) {
		data, err := read(host, name)
		if err != nil {
			return nil, err
		}
		decoded, err := decode(data)
		if err != nil {
			return nil, fmt.Errorf("cannot read %q: %w", name, err)
		}
		return decoded, nil
	})
	if err != nil {
		return file, err
	}
	return shared.(T), nil
}

// PVOC loads a PVOC-EX file.
func PVOC(c *ugens.Init, i int) (*analysis.PVOC, error) {
	return Load(c, i, "pvoc", "", analysis.ReadPVOC)
}

func nameOf(c *ugens.Init, i int, stem string) string {
	if builtin.Setup(c).Kind(i) == wire.S {
		return c.Text(i)
	}
	number := math.Round(c.Float(i))
	if name, ok := builtin.HostOf(c).Strget(int(number)); ok {
		return name
	}
	return fmt.Sprintf("%s.%g", stem, number)
}

func read(host builtin.Host, name string) ([]byte, error) {
	file, err := host.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %q: %w", name, err)
	}
	if err := host.Reserve(float64(size)*(1+analysis.Growth), "the analysis file"); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, fmt.Errorf("cannot read %q: %w", name, err)
	}
	return data, nil
}

// Board returns the one T of a render, on which a unit leaves its data for later ones. Only forms
// that declare Conducts may use it, since that keeps them on one thread and in order.
func Board[T any](c *ugens.Init) *T {
	board, _ := builtin.HostOf(c).Shared(fmt.Sprintf("board %T", (*T)(nil)), func() (any, error) { return new(T), nil })
	return board.(*T)
}
