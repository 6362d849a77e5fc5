package sample

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "lphasor", Family: family,
		Doc: "Gives an index that runs through a table and then round a loop, for the table opcodes to play a sound with.",
		Params: `
			ares: the index, in points
			xtrns: the points that it moves in a sample
			ilps, ilpe: the ends of the loop in points; there is none unless the second is greater
			imode: 0 for no loop, 1 forward, 2 backward, 3 forward and back
			istrt: the first index
			istor: unless 0, the index of the last note goes on`,
		Example: soundTable + "out 0.5 * tablei:a(lphasor(1.25, 4000, 9000, 3), isound)",
		Resumes: "istor",
		Forms:   []builtin.Form{{Signature: "ares <- xtrns, ilps=0, ilpe=0, imode=0, istrt=0, istor=0", New: ugens.New[lphasor]}},
	})
}

// The bits of the mode of lphasor and loscilx: the directions in which the loop is played.
const (
	loopsForward = 1 << iota
	loopsBackward
)

func loopDirections(name string, mode float64) (int, error) {
	if !(mode > -0.5 && mode < 3.5) {
		return 0, fmt.Errorf("%s is %g, but must be 0, 1, 2 or 3", name, mode)
	}
	return int(mode + 0.5), nil
}

// reflects reports whether a head that leaves a loop turns round, where otherwise it jumps to the other end.
func reflects(mode int, rising bool) bool {
	return rising && mode&loopsBackward != 0 || !rising && mode&loopsForward != 0
}

type lphasor struct {
	loop
	position, direction float64
}

func (l *lphasor) Init(c *ugens.Init) (err error) {
	if l.direction != 0 && c.Float(5) != 0 {
		return nil
	}
	*l = lphasor{loop: loop{start: c.Float(1), end: c.Float(2)}, position: c.Float(4), direction: 1}
	if l.end > l.start {
		l.mode, err = loopDirections("imode", c.Float(3))
	}
	return err
}

func (l *lphasor) Process(b *ugens.Block) {
	out, position := b.Out(0), l.position
	for n, speed := range b.In(0) {
		step := float64(speed * l.direction)
		out[n], position = position, position+step
		if rising := step >= 0; l.mode != noLoop && (rising && position >= l.end || !rising && position <= l.start) {
			position = l.reenter(position, rising)
		}
	}
	l.position = position
}

func (l *lphasor) reenter(position float64, rising bool) float64 {
	beyond := around(l.start-position, l.end-l.start)
	if rising {
		beyond = around(position-l.end, l.end-l.start)
	}
	if reflects(l.mode, rising) {
		l.direction, rising = -l.direction, !rising
	}
	if rising {
		return l.start + beyond
	}
	return l.end - beyond
}
