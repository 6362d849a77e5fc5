package mp3

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/simd"
)

// separate turns the two spectra of joint stereo into left and right. g and f are of the second channel.
func separate(left, right *[lines]float64, h Header, g *granule, bands []band, f *factors) {
	if !h.intensity() {
		if h.midSide() {
			fromMidSide(left[:], right[:])
		}
		return
	}
	// Intensity coding holds above the last band that has a line in the second channel, in each window by itself.
	var coded [wholeGranule + 1]int
	for i, b := range bands {
		if slices.ContainsFunc(right[b.start:b.end], nonzero) {
			coded[b.window], coded[wholeGranule] = i+1, i+1
		}
	}
	top := 1 // bands at the top that have no factor, and take the position of those below
	if g.kind != longBlock {
		top = 3
	}
	for i, b := range bands {
		l, r := left[b.start:b.end], right[b.start:b.end]
		at := i
		if i >= len(bands)-top {
			at -= top
		}
		if toLeft, toRight, valid := pan(h, g, f.values[at], f.widths[at]); valid && i >= coded[b.window] {
			simd.MulConst(r, l, toRight)
			simd.MulConst(l, l, toLeft)
		} else if h.midSide() {
			fromMidSide(l, r)
		}
	}
}

func nonzero(x float64) bool { return x != 0 }

func fromMidSide(mid, side []float64) {
	for i, s := range side[:len(mid)] {
		mid[i], side[i] = (mid[i]+s)*(1/math.Sqrt2), (mid[i]-s)*(1/math.Sqrt2)
	}
}

// pan returns the gains for an intensity position of some bits. The greatest position turns intensity coding off.
func pan(h Header, g *granule, position, width int) (left, right float64, valid bool) {
	if h.mpeg1() { // left / right = tan(position pi / 12)
		angle := float64(position) * math.Pi / 12
		sin, cos := simd.SinOf(angle), simd.CosOf(angle)
		return sin / (sin + cos), cos / (sin + cos), position < 7
	}
	left, right = 1, quarterOctaves(-(position+1)/2<<(g.compress&1))
	if position%2 == 1 {
		left, right = right, left
	}
	return left, right, width == 0 || position != 1<<width-1
}
