package level

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const struck = "astruck poscil expon:k(0.8, p3, 0.01), 220\n"
	builtin.Declare(
		builtin.Opcode{
			Name: "follow", Family: family, Doc: "The largest magnitude of a signal in each stretch of dt seconds, held through the next.",
			Params: `
				ares: the envelope
				asig: the signal to follow
				idt: the length of a stretch in seconds, at least one sample`,
			Example: struck + "out follow(astruck, 0.02) * poscil:a(1, 660)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, idt", New: ugens.New[follow]}},
		},
		builtin.Opcode{
			Name: "follow2", Family: family, Doc: "Follows the magnitude of a signal, rising and falling by 60 dB in att and rel seconds.",
			Params: `
				ares: the envelope
				asig: the signal to follow
				katt, krel: the seconds in which it rises and falls by 60 dB; above 0`,
			Example: struck + "out follow2(astruck, 0.01, 0.2) * poscil:a(1, 660)",
			Forms:   []builtin.Form{{Signature: "ares <- asig, katt, krel", New: ugens.New[smoothFollow]}},
		},
	)
}

type follow struct{ length, count, largest, shown float64 }

func (u *follow) Init(c *ugens.Init) error {
	*u = follow{length: math.Trunc(c.Float(1) * c.SR)}
	if !(u.length > 0) {
		c.Warn("idt is shorter than a sample, so one second is used")
		u.length = c.SR
	}
	return nil
}

func (u *follow) Process(b *ugens.Block) {
	out, s := b.Out(0), *u
	for i, x := range b.In(0) {
		if size := math.Abs(x); size > s.largest {
			s.largest = size
		}
		if s.count++; s.count >= s.length {
			s.shown, s.largest, s.count = s.largest, 0, 0
		}
		out[i] = s.shown
	}
	*u = s
}

type smoothFollow struct{ sr, level float64 }

func (u *smoothFollow) Init(c *ugens.Init) error {
	*u = smoothFollow{sr: c.SR}
	return nil
}

// pole shrinks a distance by 60 dB in so many seconds, or in 0.1 s if they are not positive.
func (u *smoothFollow) pole(seconds float64) float64 {
	if !(seconds > 0) {
		seconds = 0.1
	}
	return simd.ExpOf(-3 * math.Ln10 / (seconds * u.sr))
}

func (u *smoothFollow) Process(b *ugens.Block) {
	out, in, level := b.Out(0), b.In(0), u.level
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		rising, falling := u.pole(b.At(1, lo)), u.pole(b.At(2, lo))
		for i := lo; i < hi; i++ {
			size, pole := math.Abs(in[i]), falling
			if size > level {
				pole = rising
			}
			level = size + float64(pole*(level-size))
			out[i] = level
		}
	}
	u.level = level
}
