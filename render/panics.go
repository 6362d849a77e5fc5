package render

import (
	"errors"
	"io"
	"sync/atomic"
)

// relay carries a panic in the caller's own function from the goroutine that ran it to the caller's.
type relay struct {
	cause  atomic.Pointer[any]
	cancel func()
}

// catch, when deferred, keeps a panic and ends the render.
func (r *relay) catch(err *error) {
	if cause := recover(); cause != nil {
		r.cause.CompareAndSwap(nil, &cause)
		*err = errors.New("the caller's function panicked")
		r.cancel()
	}
}

func (r *relay) rethrow() {
	if cause := r.cause.Load(); cause != nil {
		panic(*cause)
	}
}

// relayed is a Read or a Write of the caller's.
type relayed struct {
	*relay
	call func([]byte) (int, error)
}

func (r relayed) Write(p []byte) (int, error) { return r.Read(p) }

func (r relayed) Read(p []byte) (_ int, err error) {
	defer r.catch(&err)
	return r.call(p)
}

func (r *relay) reader(from io.Reader) io.Reader {
	if from == nil {
		return nil
	}
	return relayed{r, from.Read}
}

func (r *relay) writer(to io.Writer) io.Writer {
	if to == nil {
		return nil
	}
	return relayed{r, to.Write}
}
