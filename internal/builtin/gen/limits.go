package gen

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"
	"time"

	"github.com/fmrender/fmrender/internal/dsp/fft"
)

// MaxPoints is the size of the largest table.
const MaxPoints = 1 << 27

// ErrTooLarge marks a table that the render cannot afford, unlike a faulty one: its size is above
// MaxPoints, its work passes the memory limit, or the render is cancelled before it is done.
var ErrTooLarge = errors.New("too large")

// overLimit gives an error that mark.
type overLimit struct{ error }

var errCancelled = overLimit{context.Canceled}

func (e overLimit) Unwrap() error { return e.error }

func (overLimit) Is(target error) bool { return target == ErrTooLarge }

// reserve counts bytes against the memory limit until the table is built. Its installer counts the table from then on.
func (r *request) reserve(bytes float64, what string) error {
	const trifle = 1 << 18 // so that the built-in sine is never refused
	if bytes < trifle {
		return nil
	}
	if err := r.host.Reserve(bytes, what); err != nil {
		return overLimit{err}
	}
	r.reserved += bytes
	return nil
}

func (r *request) release() {
	if r.reserved > 0 {
		_ = r.host.Reserve(-r.reserved, "") // giving back cannot fail
	}
	r.reserved = 0
}

// allocate gives the table its points.
func (r *request) allocate(points float64) error {
	if !(points <= MaxPoints) {
		return fmt.Errorf("a table of %.0f points is %w; the most is %d", points, ErrTooLarge, MaxPoints)
	}
	if err := r.reserve(8*points, "the table"); err != nil {
		return err
	}
	r.table.Data = withArguments(int(points)+1, r.args)
	r.data = r.table.Data
	return nil
}

// scratch gives each buffer n zeros.
func (r *request) scratch(n int, buffers ...*[]float64) error {
	if err := r.reserve(8*float64(n*len(buffers)), "the work space"); err != nil {
		return err
	}
	for _, buffer := range buffers {
		*buffer = make([]float64, n)
	}
	return nil
}

// upTo counts from 0 to n - 1, and breaks off if the render is cancelled. finish then fails.
func (r *request) upTo(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range n {
			if i%64 == 0 && r.host.Halted() || !yield(i) {
				return
			}
		}
	}
}

// points is upTo for every point of the table and its guard point.
func (r *request) points() iter.Seq[int] { return r.upTo(len(r.data)) }

// lastPlan keeps a transform for the next table, which often has the same size. It costs more to make than to use.
var lastPlan sync.Pool

// transform hands work the FFT of a size. An FFT cannot be interrupted, so a long one runs
// on a goroutine of its own, which a cancelled render leaves to finish alone.
func (r *request) transform(size int, work func(*fft.Real)) error {
	const long = 1 << 19
	before := r.reserved
	if err := r.reserve(8*float64(fft.RealMemory(size)), "the Fourier transform"); err != nil {
		return err
	}
	defer func() {
		_ = r.host.Reserve(before-r.reserved, "") // giving back cannot fail
		r.reserved = before
	}()
	if size < long {
		plan, _ := lastPlan.Get().(*fft.Real)
		if plan == nil || plan.Size() != size {
			plan = fft.NewReal(size)
		}
		work(plan)
		lastPlan.Put(plan)
		return nil
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		work(fft.NewReal(size))
	}()
	for !r.host.Halted() {
		select {
		case <-done:
			return nil
		case <-time.After(10 * time.Millisecond):
		}
	}
	return errCancelled
}
