package bus

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// choice is the buses or cells that a control-rate argument picks from: one if the argument is
// fixed, and otherwise all that it could name.
type choice[T any] struct {
	arg, first int
	bias       float64 // is added before the argument is truncated, so 0.5 rounds it
	settled    bool    // the argument is fixed, and picks only
	only       T
	options    []T
}

// open prepares for argument arg to pick an index from lo up to, but without, hi.
func (ch *choice[T]) open(c *ugens.Init, arg, lo, hi int, open func(index int, sometimes builtin.Access) T) {
	sometimes := builtin.Sometimes
	if index := c.Float(arg) + ch.bias; builtin.Setup(c).Args[arg].Fixed {
		if sometimes = 0; index > float64(lo-1) && index < float64(hi) {
			lo, hi = int(index), int(index)+1
		} else {
			hi = lo
		}
	}
	ch.arg, ch.first, ch.options = arg, lo, ch.options[:0]
	for index := lo; index < hi; index++ {
		ch.options = append(ch.options, open(index, sometimes))
	}
	if ch.settled = sometimes == 0 && hi > lo; ch.settled {
		ch.only = ch.options[0]
	}
}

func (ch *choice[T]) pick(index float64) (option T, ok bool) {
	index += ch.bias
	if i := int(index) - ch.first; index > float64(ch.first-1) && uint(i) < uint(len(ch.options)) {
		return ch.options[i], true
	}
	return option, false
}

// each calls use for each run of samples in which the argument stays the same, with b narrowed to that run.
func (ch *choice[T]) each(b *ugens.Block, use func(option T, ok bool, lo, hi int)) {
	if index, constant := b.Const(ch.arg); constant {
		option, ok := ch.pick(index)
		use(option, ok, 0, b.N())
		return
	}
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		hi = b.Steady(lo, ch.arg)
		option, ok := ch.pick(b.At(ch.arg, lo))
		whole := builtin.Wires(b).Narrow(lo, hi)
		use(option, ok, lo, hi)
		builtin.Wires(b).Widen(whole)
	}
}
