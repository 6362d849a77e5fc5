package engine

// spares keeps things for use again, so that a cloud of short notes makes little garbage.
type spares[T any] []*T

// take returns the latest spare as it was left, or else a new value.
func (s *spares[T]) take() *T {
	last := len(*s) - 1
	if last < 0 {
		return new(T)
	}
	x := (*s)[last]
	*s = (*s)[:last]
	return x
}

func (s *spares[T]) put(x *T) { *s = append(*s, x) }

// slab cuts small slices out of larger ones.
type slab[T any] []T

func (s *slab[T]) take(n int) []T {
	const size = 256
	if len(*s) < n {
		*s = make([]T, max(n, size))
	}
	x := (*s)[:n:n]
	*s = (*s)[n:]
	return x
}
