// Package crossloop plays a loop in a sound with two heads, one of which fades in as the other fades out.
package crossloop

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/ugens"
)

// Params explains the arguments that its opcodes share.
const Params = `
	kloopstart, kloopend: the ends of the loop in seconds, read once a round
	kcrossfade: the length of the crossfade in seconds, read once a round; at most the loop
	istart: where to start, in seconds; a backward loop starts at its end
	imode: 0 loops forward, 1 backward, 2 forward and back
	ifenv: a rising table that shapes the crossfade; 0 for a straight line
	iskip: unless 0, the loop of the last note goes on`

// Sound is one channel of Frames frames. Data has a further frame after those.
type Sound[T int16 | float64] struct {
	Data           []T
	Stride, Frames int
	Rate           float64
}

func (s *Sound[T]) at(position float64) float64 {
	if !(position >= 0 && position < float64(s.Frames)) {
		if position == float64(s.Frames) {
			return float64(s.Data[s.Frames*s.Stride])
		}
		return 0
	}
	i := int(position)
	x := float64(s.Data[i*s.Stride])
	return x + float64((position-float64(i))*(float64(s.Data[(i+1)*s.Stride])-x))
}

// Times are the ends of a loop and the length of its crossfade, in seconds.
type Times struct{ Start, End, Fade float64 }

// leg is a part of a round.
type leg uint8

const (
	forward leg = iota
	backward
	// A loop that runs forward and back has four.
	up
	top
	down
	bottom
)

// Loop is the state of the two heads.
type Loop struct {
	// Restarts makes a loop that runs forward and back fade in from silence after each round, as Csound's flooper2 does.
	Restarts bool

	shape            *ugens.Table
	leg              leg
	start, end, fade float64 // in frames
	main, other      float64 // the heads
	faded            float64 // how far the crossfade has come
	begun, fadingIn  bool
}

// Init reads istart, imode, ifenv and iskip from argument arg on. rate is that of the sound.
func (l *Loop) Init(c *ugens.Init, arg int, rate float64) (err error) {
	if l.shape = nil; c.Float(arg+2) != 0 {
		if l.shape, err = c.Table(c.Float(arg + 2)); err != nil {
			return err
		}
	}
	if l.begun && c.Float(arg+3) != 0 {
		return nil
	}
	mode := c.Float(arg + 1)
	if !(mode >= 0 && mode < 3) {
		return fmt.Errorf("imode is %g, but must be 0, 1 or 2", mode)
	}
	*l = Loop{Restarts: l.Restarts, shape: l.shape, leg: leg(mode), main: c.Float(arg) * rate}
	return nil
}

func whole(x, low, high float64) float64 {
	if x > low {
		return math.Floor(min(x, high))
	}
	return low
}

// bound sets the loop for the next round.
func (l *Loop) bound(t Times, rate, frames float64) {
	l.start = whole(t.Start*rate, 0, frames)
	l.end = whole(t.End*rate, l.start, frames)
	if l.fade, l.faded = whole(t.Fade*rate, 1, math.MaxInt32), 0; l.fade > l.end-l.start {
		if l.fade = l.end - l.start; l.begun {
			l.fade--
		}
		l.fade = max(l.fade, 1)
	}
	if l.other = l.start; l.leg == backward {
		l.other = l.end
	}
}

// gains returns those of the head that comes and the head that goes.
func (l *Loop) gains() (in, out float64) {
	share := l.faded / l.fade
	if l.shape == nil {
		return share, 1 - share
	}
	size := l.shape.Len()
	point := float64(min(share, 1) * float64(size))
	if l.leg <= backward {
		point = math.Floor(point)
	}
	return l.shape.Data[int(point)], l.shape.Data[int(float64(size)-point)]
}

// Play fills out from a sound, which it passes at step frames a sample. The loop takes up t when a round ends.
func Play[T int16 | float64](l *Loop, out []float64, s *Sound[T], step float64, t Times) {
	frames := float64(s.Frames)
	if !(step > 0) {
		step = 0
	}
	step = min(step, frames)
	if !l.begun {
		if l.bound(t, s.Rate, frames); l.leg == backward {
			l.main = l.end
		}
		l.begun, l.main = true, min(max(l.main, 0), frames)
	}
	for n := 0; n < len(out); {
		if n += alone(l, out[n:], s, step); n == len(out) {
			break
		}
		var roundOver bool
		if l.leg <= backward {
			out[n], roundOver = cross(l, s, step)
		} else {
			out[n], roundOver = turn(l, s, step)
		}
		if n++; roundOver {
			l.main = l.other
			faded := l.faded
			if l.bound(t, s.Rate, frames); l.leg == up && l.Restarts {
				l.main, l.fadingIn = l.start, true
			} else if l.leg == up {
				l.faded, l.fadingIn = faded, faded < l.fade
			}
		}
	}
}

// alone plays for as long as one head sounds at its full level, and returns the number of samples.
func alone[T int16 | float64](l *Loop, out []float64, s *Sound[T], step float64) int {
	n, at := 0, l.main
	switch {
	case l.fadingIn:
	case l.leg == forward || l.leg == up:
		for last := l.end - l.fade; n < len(out) && at < last; n++ {
			out[n], at = s.at(at), at+step
		}
	case l.leg == backward || l.leg == down:
		for last := l.start + l.fade; n < len(out) && at > last; n++ {
			out[n], at = s.at(at), at-step
		}
	}
	l.main = at
	return n
}

// cross plays a sample of the crossfade of a loop with one direction.
func cross[T int16 | float64](l *Loop, s *Sound[T], step float64) (y float64, roundOver bool) {
	in, out := l.gains()
	y = float64(out*s.at(l.main)) + float64(in*s.at(l.other))
	if l.faded += step; l.leg == backward {
		l.main, l.other = l.main-step, l.other-step
		return y, !(l.main > l.start)
	}
	l.main, l.other = l.main+step, l.other+step
	return y, !(l.main < l.end)
}

// turn plays a sample near an end of a loop that runs forward and back. The head that runs backward is a step ahead in its fades.
func turn[T int16 | float64](l *Loop, s *Sound[T], step float64) (y float64, roundOver bool) {
	switch l.leg {
	case up:
		if l.fadingIn && l.main < l.end-l.fade {
			in, _ := l.gains()
			y = in * s.at(l.main)
			l.main, l.faded = l.main+step, l.faded+step
			l.fadingIn = l.faded < l.fade
			return y, false
		}
		l.leg, l.other, l.faded, l.fadingIn = top, l.end-step, 0, false
	case down:
		l.leg, l.other, l.faded = bottom, l.start, 0
	}
	in, out := l.gains()
	l.faded += step
	nextIn, nextOut := l.gains()
	if l.leg == bottom {
		y = float64(nextOut*s.at(l.main)) + float64(in*s.at(l.other))
		if l.main, l.other = l.main-step, l.other+step; !(l.main > l.start) {
			l.leg = up
		}
		return y, l.leg == up
	}
	if !(l.other > l.end-l.fade) {
		l.leg, l.main = down, l.other-step
		return s.at(l.other), false
	}
	y = float64(out*s.at(l.main)) + float64(nextIn*s.at(l.other))
	l.main, l.other = l.main+step, l.other-step
	return y, false
}
