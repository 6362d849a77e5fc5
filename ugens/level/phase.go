package level

import (
	"cmp"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		params = `
			ares: the bent signal
			asig: the signal to bend, as a rule a phasor
			ibipolar: 0 for a signal from 0 to ifullscale, 1 for one from -ifullscale
			ifullscale: the top of the range of the input and the result; 0 for 1`
		amount = "kamount: how far the bend lies from the middle, from -1 to 1"
		heard  = "\nout tablei:a(aphase, -1, 1, .25, 1) / 2"
	)
	builtin.Declare(
		builtin.Opcode{
			Name: "pdhalf", Family: family, Params: amount + params,
			Doc:     "Phase distortion as in the Casio CZ: bends a phase so that it reaches the middle of its range early or late.",
			Example: "aphase pdhalf phasor:a(220), line:k(0, p3, -.9)" + heard,
			Forms:   []builtin.Form{{Signature: "ares <- asig, kamount, ibipolar=0, ifullscale=1", New: ugens.New[bend]}},
		},
		builtin.Opcode{
			Name: "pdhalfy", Family: family, Params: amount + params,
			Doc:     "Phase distortion that bends a phase so that half way through its cycle it is above or below the middle of its range.",
			Example: "aphase pdhalfy phasor:a(220), line:k(0, p3, -.9)" + heard,
			Forms: []builtin.Form{{
				Signature: "ares <- asig, kamount, ibipolar=0, ifullscale=1", New: func() ugens.Unit { return &bend{vertical: true} },
			}},
		},
		builtin.Opcode{
			Name: "pdclip", Family: family,
			Doc: "Stretches a part of a signal's range over all of it, and clips the rest.",
			Params: `
				kwidth: the share of the range that is clipped, from 0 to 1
				kcentre: how far the stretched part lies from the middle, from -kwidth to kwidth` + params,
			Example: "aphase pdclip phasor:a(220), line:k(0, p3, .9), 0" + heard,
			Forms:   []builtin.Form{{Signature: "ares <- asig, kwidth, kcentre, ibipolar=0, ifullscale=1", New: ugens.New[stretch]}},
		},
	)
}

// span is the range of a signal.
type span struct{ middle, half float64 }

// Init reads the last two arguments.
func (s *span) Init(c *ugens.Init) error {
	last := len(builtin.Setup(c).Args) - 1
	top := cmp.Or(c.Float(last), 1)
	if *s = (span{top / 2, top / 2}); c.Float(last-1) != 0 {
		*s = span{0, top}
	}
	return nil
}

// bend is two straight lines from the corners of the range, which meet on one of its middle lines.
type bend struct {
	span
	vertical bool
}

func (u *bend) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	inverse := func(x float64) float64 {
		if x == 0 {
			return 0
		}
		return 1 / x
	}
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		amount := min(max(b.At(1, lo), -1), 1)
		x, y, below, above := u.middle, u.middle+float64(amount*u.half), 1+amount, 1-amount
		if !u.vertical {
			x, y, below, above = y, x, inverse(below), inverse(above)
		}
		for i := lo; i < hi; i++ {
			slope := above
			if in[i] < x {
				slope = below
			}
			out[i] = y + float64(slope*(in[i]-x))
		}
	}
}

type stretch struct{ span }

func (u *stretch) Process(b *ugens.Block) {
	out, in, bottom, top := b.Out(0), b.In(0), u.middle-u.half, u.middle+u.half
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		width := min(max(b.At(1, lo), 0), 1)
		centre, reach := u.middle+float64(u.half*min(max(b.At(2, lo), -width), width)), float64(u.half*(1-width))
		for i := lo; i < hi; i++ {
			switch x := in[i] - centre; {
			case x <= -reach:
				out[i] = bottom
			case x >= reach:
				out[i] = top
			default:
				out[i] = u.middle + x/(1-width)
			}
		}
	}
}
