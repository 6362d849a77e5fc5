package sample

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	const (
		params = `
			ares, aleft, aright: the sound
			xamp: the gain
			kratio: the speed; 1 keeps the pitch
			kloop, kend: the ends of the loop in frames; a kend of 0 is the end of the table
			ifn: the table with the sound
			iphs: the frame at which to start`
		mono     = "ares <- kamp, kratio, kloop, kend, ifn=-1, iphs=0"
		audio    = " <- aamp, kratio, kloop, kend, ifn, iphs=0"
		moving   = "(0.5, 1.25, 1000, line:k(8000, p3, 1500), isound)"
		confined = " round a loop whose ends may move, with a gain at the audio rate. What lies before the loop is not played."
		stereo   = "isound ftgen 0, 0, 0, 1, \"stereo.wav\", 0, 0, 0\naleft, aright "
		mixed    = " line:a(0.4, p3, 0), 2, 1000, 5000, isound, 1000\nout aleft + aright"
	)
	form := func(signature string, kind lposcil) []builtin.Form {
		return []builtin.Form{{Signature: signature, New: func() ugens.Unit { unit := kind; return &unit }}}
	}
	builtin.Declare(builtin.Opcode{
		Name: "lposcil", Family: family, Params: params,
		Doc: "Plays a table from point iphs at the speed kratio, and loops between the points kloop and kend, " +
			"which may move. A kend of 0 is the end of the table.",
		Example: soundTable + "out lposcil:a" + moving,
		Forms:   form(mono, lposcil{channels: 1}),
	}, builtin.Opcode{
		Name: "lposcil3", Family: family, Params: params,
		Doc:     "Plays a table with cubic interpolation from point iphs, and then round a loop whose ends may move.",
		Example: soundTable + "out lposcil3:a" + moving,
		Forms:   form(mono, lposcil{channels: 1, cubic: true}),
	}, builtin.Opcode{
		Name: "lposcila", Family: family, Params: params,
		Doc:     "Plays a mono table" + confined,
		Example: soundTable + "out lposcila(line:a(0.8, p3, 0), 1.25, 1000, 5000, isound, 1000)",
		Forms:   form("ares"+audio, lposcil{channels: 1, confined: true}),
	}, builtin.Opcode{
		Name: "lposcilsa", Family: family, Params: params,
		Doc:     "Plays a stereo table" + confined,
		Example: stereo + "lposcilsa" + mixed,
		Forms:   form("aleft, aright"+audio, lposcil{channels: 2, confined: true}),
	}, builtin.Opcode{
		Name: "lposcilsa2", Family: family, Params: params,
		Doc:     "Plays a stereo table" + confined + " The speed is cut to a whole number of frames a sample, whatever the rate of the sound.",
		Example: stereo + "lposcilsa2" + mixed,
		Forms:   form("aleft, aright"+audio, lposcil{channels: 2, confined: true, wholeSteps: true}),
	})
}

type lposcil struct {
	channels                    int
	cubic, confined, wholeSteps bool

	table           *ugens.Table
	speed, position float64
}

func (l *lposcil) Init(c *ugens.Init) (err error) {
	if l.table, err = c.Table(c.Float(4)); err != nil {
		return err
	}
	l.speed, l.position = speedOf(l.table, c.SR), max(c.Float(5), 0)
	if l.wholeSteps {
		l.speed, l.position = 1, math.Floor(l.position)
	}
	if l.position > 0 && !l.confined {
		start, end := l.bounds(c.Float(2), c.Float(3))
		l.position = wrapInto(l.position, start, end)
	}
	return nil
}

// bounds returns a loop of at least one point within the table.
func (l *lposcil) bounds(start, end float64) (float64, float64) {
	size := float64(l.table.Len() / l.channels)
	if l.confined {
		size, start, end = max(size-1, 1), math.Floor(start), math.Floor(end)
	}
	if !(end > 0 && end <= size) {
		end = size
	}
	if !(start > 0) {
		start = 0
	}
	return max(min(start, end-1), 0), end
}

// wrapInto brings a position that has passed the end of the loop, or the start of the table, back into the loop.
func wrapInto(position, start, end float64) float64 {
	switch {
	case position >= end:
		return start + math.Mod(position-end, end-start)
	case position < 0:
		return end + math.Mod(position, end-start)
	}
	return position
}

func (l *lposcil) Process(b *ugens.Block) {
	places, position := b.Temp(0), l.position
	for lo, hi := 0, 0; lo < len(places); lo = hi {
		hi = b.Steady(lo, 1, 2, 3)
		step, lowest := float64(b.At(1, lo)*l.speed), 0.0
		if l.wholeSteps {
			step = math.Trunc(step)
		}
		start, end := l.bounds(b.At(2, lo), b.At(3, lo))
		if l.confined {
			lowest = start
		}
		for n := lo; n < hi; n++ {
			places[n] = position
			if position += step; position >= lowest && position < end {
				continue
			}
			if l.confined {
				position = start + around(position-start, end-start)
			} else {
				position = wrapInto(position, start, end)
			}
		}
	}
	l.position = position
	for channel := range l.channels {
		out := b.Out(channel)
		if l.cubic {
			readCubic(out, places, l.table.Data)
		} else {
			readLinear(out, places, l.table.Data[channel:], l.channels)
		}
		scan.Amplify(b, out, 0)
	}
}

// readCubic interpolates in a table that wraps round. Outside it there is silence.
func readCubic(out, places, x []float64) {
	size := len(x) - 1
	for n, p := range places {
		if out[n] = 0; p >= 0 && p < float64(size) {
			i := int(p)
			before, after := i-1, i+2
			if before < 0 {
				before += size
			}
			if after > size {
				after -= size
			}
			out[n] = simd.Cubic(x[before], x[i], x[i+1], x[after], p-float64(i))
		}
	}
}
