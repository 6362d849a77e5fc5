package filter

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "rbjeq", Family: family, Resumes: "imode",
		Doc: "The seven filters of Bristow-Johnson's cookbook: low-pass, high-pass, band-pass, notch, peak and two shelves.",
		Params: `
			kfco: the cutoff, the centre or the corner in Hz, between 0 and sr/2
			klvl: the gain of the peak or the shelf, as a factor above 0
			kQ: the quality, above 0; a band is kfco / kQ wide, which must be less than sr/2
			kS: the slope of a shelf, above 0; 1 is the steepest without a bump
			imode: 0 low-pass, 2 high-pass, 4 band-pass, 6 notch, 8 peak, 10 low shelf, 12 high shelf; add 1 to keep the state` + sharedParams,
		Example: saw + "out rbjeq(asaw, expon:k(300, p3, 3000), 4, 3, 1, 8) / 2",
		Forms: []builtin.Form{
			recipe{modes: 14, trig: halfAngle, design: designCookbook}.form("ares <- asig, kfco, klvl, kQ, kS, imode=0"),
		},
	})
}

// The filters of rbjeq, as half of imode.
const (
	cookbookLow = iota
	cookbookHigh
	cookbookBand
	cookbookNotch
	cookbookPeak
	cookbookLowShelf
	cookbookHighShelf
)

func designCookbook(s *section) {
	sin, cos := 2*s.sin*s.cos, float64((s.cos-s.sin)*(s.cos+s.sin))
	kind, root, q := s.mode/2, math.Sqrt(s.control[1]), s.control[2]
	if kind >= cookbookLowShelf {
		designShelf(s, sin, cos, root)
		return
	}
	alpha := sin / (2 * q)
	if kind >= cookbookBand {
		alpha = biquad.Warp(s.control[0] * s.perCycle / q)
	}
	var b [3]float64
	switch kind {
	case cookbookLow:
		b = [...]float64{(1 - cos) / 2, 1 - cos, (1 - cos) / 2}
	case cookbookHigh:
		b = [...]float64{(1 + cos) / 2, -1 - cos, (1 + cos) / 2}
	case cookbookBand:
		b = [...]float64{alpha, 0, -alpha}
	case cookbookNotch:
		b = [...]float64{1, -2 * cos, 1}
	case cookbookPeak:
		b = [...]float64{1 + float64(alpha*root), -2 * cos, 1 - float64(alpha*root)}
		alpha /= root
	}
	s.normalise(b[0], b[1], b[2], 1+alpha, -2*cos, 1-alpha)
}

// designShelf takes the square root a of the gain. A high shelf is a low one mirrored about sr/4.
func designShelf(s *section, sin, cos, a float64) {
	mirror := 1.0
	if s.mode/2 == cookbookHighShelf {
		mirror, cos = -1, -cos
	}
	slope := float64(sin * math.Sqrt((float64(a*a)+1)/s.control[3]-float64((a-1)*(a-1))))
	less, more := float64((a-1)*cos), float64((a+1)*cos)
	s.normalise(a*(a+1-less+slope), 2*mirror*a*(a-1-more), a*(a+1-less-slope),
		a+1+less+slope, -2*mirror*(a-1+more), a+1+less-slope)
}
