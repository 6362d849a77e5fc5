package filter

import "github.com/fmrender/fmrender/internal/dsp/biquad"

func init() {
	declare("butterlp", "A second-order Butterworth low-pass filter: flat, then falling 12 dB an octave from xfreq.",
		"xfreq: the cutoff in Hz, from 0 to sr/2",
		saw+"out butterlp(asaw, expon:k(4000, p3, 200))",
		recipe{structure: direct2, trig: halfAngle, design: designButterlp}.form("ares <- asig, xfreq, iskip=0"), "butlp")
	declare("butterhp", "A second-order Butterworth high-pass filter.",
		"xfreq: the cutoff in Hz, from 0 to sr/2",
		saw+"out butterhp(asaw, expon:k(200, p3, 4000))",
		recipe{structure: direct2, trig: halfAngle, design: designButterhp}.form("ares <- asig, xfreq, iskip=0"), "buthp")
	declare("butterbp", "A second-order Butterworth band-pass filter at xfreq, xband hertz wide.", `
			xfreq: the centre in Hz, from 0 to sr/2
			xband: the width between the 3 dB points, in Hz; above 0`,
		saw+"out butterbp(asaw, expon:k(300, p3, 3000), 200)",
		butterworthBand(biquad.BandPass, 0).form("ares <- asig, xfreq, xband, iskip=0"), "butbp")
	declare("butterbr", "A second-order Butterworth notch at xfreq, xband hertz wide.", `
			xfreq: the centre in Hz, from 0 to sr/2
			xband: the width between the 3 dB points, in Hz; above 0`,
		saw+"out butterbr(asaw, expon:k(300, p3, 3000), 400)",
		butterworthBand(biquad.BandReject, 1).form("ares <- asig, xfreq, xband, iskip=0"), "butbr")
}

// The Butterworth filters rest while the cutoff or the bandwidth is not above 0. They then pass
// their input times a gain of 0 or 1.

func designButterlp(s *section) {
	s.bypass, s.gain = s.control[0] <= 0, 0
	s.second.SetLowPass(s.sin, s.cos)
}

func designButterhp(s *section) {
	s.bypass, s.gain = s.control[0] <= 0, 1
	s.second.SetHighPass(s.sin, s.cos)
}

func butterworthBand(design func(centre, width float64) biquad.Coefficients, closedGain float64) recipe {
	return recipe{structure: direct2, design: func(s *section) {
		s.bypass, s.gain = s.control[1] <= 0, closedGain
		s.second.Coefficients = design(s.control[0]*s.perCycle, s.control[1]*s.perCycle)
	}}
}
