// Package model holds the physical models: strings, wind instruments, bars, shakers and the voice.
package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

const family = "models"

// form returns the forms of a model, which has only one.
func form(signature string, unit func() ugens.Unit) []builtin.Form {
	return []builtin.Form{{Signature: signature, New: unit}}
}

// Lines of Params that Cook's instruments share.
const (
	playedParams = `
		ares: the instrument
		kamp: how hard it is played, from 0 to 0dbfs; the level follows roughly
		kfreq: the pitch in Hz`
	vibratoParams = `
		kvibf: the frequency of the vibrato in Hz, usually up to 12
		ifn, ivfn: a table with one cycle of the vibrato; -1 for a sine`
	lowestParam = `
		iminfreq: the lowest pitch that the note will reach, in Hz; 0 for its first pitch; if negative, the sound goes on from the note before`
)

// lowestPeriod returns the samples in one period of the lowest pitch, and one more. That pitch is
// the given argument, or else argument 1, or else 50 Hz.
func lowestPeriod(c *ugens.Init, lowest int) float64 {
	for _, hz := range []float64{math.Abs(c.Float(lowest)), c.Float(1)} {
		if hz > 0 {
			return max(math.Floor(c.SR/hz+1), 2)
		}
	}
	return math.Floor(c.SR/50 + 1)
}

// framesBeforeEnd returns the frame of the note that lies lead periods before its end. As in Csound,
// that is one more period early, and never comes if the note is held or too short.
func framesBeforeEnd(c *ugens.Init, lead float64) int {
	duration, _ := builtin.HostOf(c).P(3)
	if periods := math.Floor(float64(duration*c.KR())-lead) - 1; periods >= 0 && periods < math.MaxInt32 {
		return int(periods) * c.Ksmps
	}
	return math.MaxInt
}

// extend lets the note sound on for some seconds after its end.
func extend(c *ugens.Init, seconds float64) {
	host := builtin.HostOf(c)
	host.ExtendRelease(int(seconds * c.SR / float64(host.Orchestra().Ksmps)))
}

// vibrate fills dst with a vibrato, whose rate and depth are the arguments from first on. As in
// Csound, it stands still unless the depth is above least.
func vibrate(dst []float64, b *ugens.Block, wave *voicing.Wave, first int, scale, least float64) {
	for lo, hi := 0, 0; lo < len(dst); lo = hi {
		hi = b.Steady(lo, first, first+1)
		if depth := b.At(first+1, lo); depth > least && depth != 0 {
			wave.Play(dst[lo:hi], []float64{b.At(first, lo)}, scale, []float64{depth})
		} else {
			clear(dst[lo:hi])
		}
	}
}

// eitherWay lets a vibrato have a negative depth.
const eitherWay = -math.MaxFloat64
