package maths

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		bounded  = " If low is not below high, the result is their mean."
		ranged   = "xres: the value within the range\nxsig: the value or the signal\nxlow, xhigh: the ends of the range"
		mapped   = "xres: the value at x\nxx: the value to map\nxy0, xy1: the results at x0 and x1\nxx0, xx1: the range of x"
		curved   = "kres: the curve's value, from 0 to 1\nkindex: the place on the curve, from 0 to 1\nksteepness: 1 for a straight line, or more"
		atInit   = "ires <- isig, ilow, ihigh"
		control  = "kres <- ksig, klow, khigh"
		audio    = "ares <- asig, klow, khigh"
		mapsInit = "ires <- ix, iy0, iy1, ix0=0, ix1=1"
		maps     = "kres <- kx, ky0, ky1, kx0=0, kx1=1"
	)
	builtin.Declare(
		builtin.Opcode{
			Name: "limit", Family: family, Doc: "Holds a value between two limits." + bounded,
			Params:  ranged,
			Example: shapes("limit(asine, -0.3, 0.5)"),
			Forms:   append(formula(limit).forms(atInit), kernel(limits).form(control), kernel(limits).form(audio)),
		},
		builtin.Opcode{
			Name: "wrap", Family: family, Doc: "Wraps a value that leaves a range round to its other end." + bounded,
			Params:  ranged,
			Example: shapes("wrap(asine, -0.4, 0.4)"), Forms: formula(wrap).forms(atInit, control, audio),
		},
		builtin.Opcode{
			Name: "mirror", Family: family, Doc: "Reflects a value that leaves a range back into it." + bounded,
			Params:  ranged,
			Example: shapes("mirror(asine, -0.4, 0.4)"), Forms: formula(mirror).forms(atInit, control, audio),
		},
		builtin.Opcode{
			Name: "ntrpol", Family: family,
			Doc: "Crossfades in a straight line from the first value to the second as point goes from min to max.",
			Params: `
				xres: the mix
				xsig1, xsig2: what it gives at imin and at imax
				xpoint: the place of the fader
				imin, imax: the range of that place`,
			Example: "kpoint line 0, p3, 1\nout ntrpol(poscil:a(0.5, 220), poscil:a(0.5, 330), kpoint)",
			Forms: append(formula(crossfade).forms("ires <- isig1, isig2, ipoint, imin=0, imax=1", "kres <- ksig1, ksig2, kpoint, imin=0, imax=1"),
				kernel(crossfadeAudio).form("ares <- asig1, asig2, kpoint, imin=0, imax=1")),
		},
		builtin.Opcode{
			Name: "linlin", Family: family, Doc: "Maps x0 to y0 and x1 to y1 along a straight line, which goes on beyond them.",
			Params:  mapped,
			Example: tunes("0", "10", "linlin(kx, 220, 440, 0, 10)"), Forms: formula(straight).forms(mapsInit, maps),
		},
		builtin.Opcode{
			Name: "lincos", Family: family, Doc: "Maps x0 to y0 and x1 to y1 along half a cosine.",
			Params:  mapped,
			Example: tunes("0", "10", "lincos(kx, 220, 440, 0, 10)"), Forms: formula(eased).forms(mapsInit, maps),
		},
		builtin.Opcode{
			Name: "xyscale", Family: family, Doc: "Blends the values at the four corners of a square, in straight lines, for a point in it.",
			Params: `
				kres: the value at the point
				kx, ky: the point, each from 0 to 1
				kx0y0, kx0y1, kx1y0, kx1y1: the values at the corners`,
			Example: tunes("0", "1", "xyscale(kx, 0.3, 220, 330, 440, 880)"),
			Forms:   []builtin.Form{kernel(blendCorners).form("kres <- kx, ky, kx0y0, kx0y1, kx1y0, kx1y1")},
		},
		builtin.Opcode{
			Name: "scale", Family: family, Doc: "Maps the range from imin to imax onto that from min to max.",
			Params: `
				kres: the mapped value
				kinput: the value to map
				kmax, kmin: the results at kimax and kimin
				kimax, kimin: the range of the input`,
			Example: tunes("0", "1", "scale(kx, 440, 220)"),
			Forms: formula(func(x, y1, y0, x1, x0 float64) float64 { return straight(x, y0, y1, x0, x1) }).
				forms("kres <- kinput, kmax, kmin, kimax=1, kimin=0"),
		},
		builtin.Opcode{
			Name: "scale2", Family: family,
			Doc: "Limits a value to the range from imin to imax, maps that onto min to max, and smooths it with a half-time.",
			Params: `
				kres: the mapped value
				kinput: the value to map
				kmin, kmax: the results at kimin and kimax
				kimin, kimax: the range of the input
				ihtime: seconds in which the smoothing halves a distance; 0 for none`,
			Example: tunes("0", "2", "scale2(kx, 220, 440, 0, 1, 0.05)"),
			Forms: []builtin.Form{
				{Signature: "kres <- kinput, kmin, kmax, kimin=0, kimax=1, ihtime=0", New: ugens.New[smoothScale]},
			},
		},
		builtin.Opcode{
			Name: "expcurve", Family: family, Doc: "An exponential curve from 0 to 1: (s^x - 1) / (s - 1) for a steepness s above 1.",
			Params:  curved,
			Example: tunes("0", "1", "220 + 220 * expcurve(kx, 20)"), Forms: formula(expCurve).forms("kres <- kindex, ksteepness"),
		},
		builtin.Opcode{
			Name: "logcurve", Family: family, Doc: "A logarithmic curve from 0 to 1: log(x (s - 1) + 1) / log(s) for a steepness s.",
			Params:  curved,
			Example: tunes("0", "1", "220 + 220 * logcurve(kx, 20)"), Forms: formula(logCurve).forms("kres <- kindex, ksteepness"),
		},
	)
}

func limit(x, low, high, _, _ float64) float64 {
	switch {
	case low >= high:
		return (low + high) / 2
	case x < low:
		return low
	case x > high:
		return high
	}
	return x
}

func limits(b *ugens.Block) {
	out := b.Out(0)
	x, low, high := b.In(0)[:len(out)], b.In(1)[:len(out)], b.In(2)[:len(out)]
	for i := range out {
		out[i] = limit(x[i], low[i], high[i], 0, 0)
	}
}

func wrap(x, low, high, _, _ float64) float64 {
	switch {
	case low >= high:
		return (low + high) / 2
	case x >= low:
		return low + simd.ModOf(x-low, high-low)
	}
	return high - simd.ModOf(high-x, high-low)
}

func mirror(x, low, high, _, _ float64) float64 {
	switch {
	case low >= high:
		return (low + high) / 2
	case x >= low && x <= high:
		return x
	}
	width := high - low
	return high - math.Abs(simd.ModOf(math.Abs(x-low), 2*width)-width)
}

// position says where x lies from x0 to x1. An empty range is a step.
func position(x, x0, x1 float64) float64 {
	if x0 == x1 {
		return max(signum(x-x0), 0)
	}
	return (x - x0) / (x1 - x0)
}

func straight(x, y0, y1, x0, x1 float64) float64 {
	return y0 + float64((y1-y0)*position(x, x0, x1))
}

func crossfade(y0, y1, x, x0, x1 float64) float64 { return straight(x, y0, y1, x0, x1) }

func crossfadeAudio(b *ugens.Block) {
	out, from := b.Out(0), b.In(0)
	simd.Sub(out, b.In(1), from)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 2)
		simd.MulConst(out[lo:hi], out[lo:], position(b.At(2, lo), b.At(3, lo), b.At(4, lo)))
	}
	simd.Add(out, from, out)
}

func blendCorners(b *ugens.Block) {
	out := b.Out(0)
	for k, x := range b.In(0) {
		out[k] = straight(b.At(1, k), straight(x, b.At(2, k), b.At(4, k), 0, 1), straight(x, b.At(3, k), b.At(5, k), 0, 1), 0, 1)
	}
}

func eased(x, y0, y1, x0, x1 float64) float64 {
	return straight((1-math.Cos(math.Pi*position(x, x0, x1)))/2, y0, y1, 0, 1)
}

func expCurve(x, steepness, _, _, _ float64) float64 {
	if steepness <= 1 {
		return x
	}
	return (simd.PowOf(steepness, x) - 1) / (steepness - 1)
}

func logCurve(x, steepness, _, _, _ float64) float64 {
	if steepness == 1 {
		return x
	}
	return math.Log(float64(x*(steepness-1))+1) / math.Log(steepness)
}

type smoothScale struct{ pole, last float64 }

func (u *smoothScale) Init(c *ugens.Init) error {
	*u = smoothScale{}
	if halfTime := c.Float(5); halfTime > 0 {
		u.pole = simd.Exp2Of(-1 / (halfTime * c.KR()))
	}
	return nil
}

func (u *smoothScale) Process(b *ugens.Block) {
	out, y0, y1, x0, x1 := b.Out(0), b.In(1), b.In(2), b.In(3), b.In(4)
	for i, x := range b.In(0) {
		y := straight(min(max(position(x, x0[i], x1[i]), 0), 1), y0[i], y1[i], 0, 1)
		u.last = float64((1-u.pole)*y) + float64(u.pole*u.last)
		out[i] = u.last
	}
}
