package delay

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	declare("doppler", "Delays a sound by the time that it takes from a moving source to a microphone, which shifts its pitch.", `
			ksource, kmicrophone: their places on a line, in metres; at most 4 s of sound apart
			ispeed: the speed of sound in metres a second; -1 for 340.29
			icutoff: the cutoff in Hz of the filter that smooths the distance; -1 for 6`,
		"out doppler(poscil:a(.5, 440), line:k(-20, p3, 20), 0)",
		builtin.Form{Signature: "ares <- asig, ksource, kmicrophone, ispeed=-1, icutoff=-1", New: ugens.New[doppler]})
}

const dopplerSeconds = 4

// doppler measures the distance from where the source was when it made the sound that is now heard.
type doppler struct {
	sound           delayline.Line
	places          []float64 // of the source in each period, as a ring
	ksmps, now      int       // now counts samples from the start of the first period
	perMetre, share float64   // samples to a metre, and the step of the smoothing
	distance        float64
	heard           int // the age of the sample last heard, as of the next one; 0 before the first
	played          int // samples so far, up to the length of the lines
}

func (u *doppler) Init(c *ugens.Init) (err error) {
	speed, cutoff := c.Float(3), c.Float(4)
	if speed == -1 {
		speed = 340.29
	}
	if cutoff == -1 {
		cutoff = 6
	}
	if !(speed > 0 && cutoff >= 0) {
		return fmt.Errorf("ispeed is %g and icutoff %g, but they must be above 0, or -1", speed, cutoff)
	}
	w := 2 * math.Pi * cutoff / c.SR
	*u = doppler{perMetre: c.SR / speed, share: w / (1 + w), ksmps: c.Ksmps}
	length := math.Ceil(dopplerSeconds*c.SR) + 4
	if u.sound, err = reuse.Line(c, u.sound, length, false); err == nil {
		u.places, err = c.Alloc(length/float64(c.Ksmps)+3, "the delay line")
	}
	return err
}

func (u *doppler) Process(b *ugens.Block) {
	out, in, microphones := b.Out(0), b.In(0), b.Control(2)
	if u.played == 0 {
		u.now = int(b.Frame() % int64(u.ksmps))
	}
	now, played, heard, distance, length := u.now, u.played, u.heard, u.distance, u.sound.Len()
	for k, source := range b.Control(1) {
		u.places[now/u.ksmps%len(u.places)] = source
		from, place := math.MaxInt/2, 0.0 // the period last looked up; that spares each sample the wait for the one before
		lo, hi := b.Period(k)
		for i := lo; i < hi; i++ {
			u.sound.Push(in[i])
			now, played = now+1, min(played+1, length)
			if then := now - min(max(heard, 1), played); uint(then-from) >= uint(u.ksmps) {
				from, place = then-then%u.ksmps, u.places[then/u.ksmps%len(u.places)]
			}
			if heard == 0 {
				distance = place - microphones[k]
			}
			distance += float64(u.share * (place - microphones[k] - distance))
			age := float64(math.Abs(distance)*u.perMetre) + 2
			if !(age < float64(length-2)) {
				b.Fail("the source is %g m from the microphone, but can be at most %d s of sound away", math.Abs(distance), dopplerSeconds)
				return
			}
			out[i], heard = u.sound.LinearAt(age), min(int(math.Ceil(age)), played+1)
		}
	}
	u.now, u.played, u.heard, u.distance = now, played, heard, distance
}
