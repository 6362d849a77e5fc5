package note

import "github.com/fmrender/fmrender/internal/builtin"

// ofPiece returns the state that all notes share under key. Only forms that declare Conducts may
// touch it: they run on the scheduler's thread, in order.
func ofPiece[T any](host builtin.Host, key string, build func() *T) *T {
	state, _ := host.Shared(key, func() (any, error) { return build(), nil })
	return state.(*T)
}
