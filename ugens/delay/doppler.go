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
	sound, places   delayline.Line
	perMetre, share float64 // samples to a metre, and the step of the smoothing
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
	*u = doppler{perMetre: c.SR / speed, share: w / (1 + w)}
	length := math.Ceil(dopplerSeconds*c.SR) + 4
	if u.sound, err = reuse.Line(c, u.sound, length, false); err == nil {
		u.places, err = reuse.Line(c, u.places, length, false)
	}
	return err
}

func (u *doppler) Process(b *ugens.Block) {
	out, sources, microphones := b.Out(0), b.In(1), b.In(2)
	for i, x := range b.In(0) {
		u.sound.Push(x)
		u.places.Push(sources[i])
		u.played = min(u.played+1, u.places.Len())
		distance := u.places.At(min(max(u.heard, 1), u.played)) - microphones[i]
		if u.heard == 0 {
			u.distance = distance
		}
		u.distance += float64(u.share * (distance - u.distance))
		age := float64(math.Abs(u.distance)*u.perMetre) + 2
		if !(age < float64(u.sound.Len()-2)) {
			b.Fail("the source is %g m from the microphone, but can be at most %d s of sound away", math.Abs(u.distance), dopplerSeconds)
			return
		}
		out[i], u.heard = u.sound.LinearAt(age), min(int(math.Ceil(age)), u.played+1)
	}
}
