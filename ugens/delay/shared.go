package delay

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const tapParams = `
	xdlt: the delay in seconds, from one control period to the length of the line
	xsamples: the delay in samples, from ksmps to the length of the line
	iindx: the line: 0 for the latest delayr's, or the second result of another`

func init() {
	const (
		echoes = ping + "aecho delayr .15\ndelayw aping + aecho * .6\nout aping + aecho"
		open   = ping + "aend delayr .2\natap "
		finish = "\ndelayw aping + atap * .7\nout aping + atap"
	)
	declare("delayr", "Opens a delay line of idlt seconds and reads its far end. Taps may follow, and a delayw must. "+
		"A second result, an i-variable, names the line for the iindx of a tap.",
		"idlt: the length of the line in seconds, at least one control period",
		echoes, builtin.Form{Signature: "ares <- idlt, iskip=0", Effects: builtin.OpensLine, New: ugens.New[farEnd]})
	declare("delayw", "Writes into the earliest delay line that a delayr has opened and no delayw has closed.",
		"asig: the signal to write",
		echoes, builtin.Form{Signature: " <- asig", Effects: builtin.ClosesLine, New: ugens.New[writer]})
	declare("deltap", "Taps the latest delayr's line at kdlt seconds, to the nearest sample. The delay is at least one control period.", tapParams,
		open+"deltap .07"+finish, tapForm("kdlt", delayline.Nearest))
	declare("deltapn", "Taps the latest delayr's line at a whole number of samples.", tapParams,
		open+"deltapn 3000"+finish, tapForm("xsamples", delayline.Truncated))
	declare("deltapi", "Taps the latest delayr's line with linear interpolation, for a delay that moves.", tapParams,
		open+"deltapi line:a(.03, p3, .1)"+finish, tapForm("xdlt", delayline.TwoPoint))
	declare("deltap3", "Taps the latest delayr's line with cubic interpolation.", tapParams,
		open+"deltap3 line:a(.03, p3, .1)"+finish, tapForm("xdlt", delayline.FourPoint))
}

// sharedLoop is the line of one delayr, its taps and its delayw.
type sharedLoop struct {
	loop
	end int64 // the frame of the piece on which the last write ended
}

// lead returns how many of the frames from b's first on are written already.
func (l *sharedLoop) lead(b *ugens.Block) int { return int(max(l.end-b.Frame(), 0)) }

// opened returns the line that the statement's delayr has opened.
func opened(c *ugens.Init) (*sharedLoop, error) {
	if builtin.Setup(c).Line != nil {
		if l, ok := (*builtin.Setup(c).Line).(*sharedLoop); ok {
			return l, nil
		}
	}
	return nil, errors.New("no delayr has opened a delay line before this statement")
}

// farEnd is delayr.
type farEnd struct{ line sharedLoop }

func (u *farEnd) Init(c *ugens.Init) error {
	if c.Float(1) == 0 || u.line.length == 0 {
		length := math.RoundToEven(c.Float(0) * c.SR)
		if !(length >= float64(c.Ksmps)) {
			return fmt.Errorf("the delay is %g s, but must be at least one control period (%.3g s); a smaller ksmps allows less",
				c.Float(0), 1/c.KR())
		}
		if err := u.line.open(c, length, false); err != nil {
			return err
		}
	}
	*builtin.Setup(c).Line = &u.line
	return nil
}

func (u *farEnd) Reach(*ugens.Block) int { return u.line.length }

func (u *farEnd) Process(b *ugens.Block) { u.line.Read(b.Out(0), u.line.length+u.line.lead(b)) }

// writer is delayw.
type writer struct{ line *sharedLoop }

func (u *writer) Init(c *ugens.Init) (err error) {
	u.line, err = opened(c)
	return err
}

func (u *writer) Process(b *ugens.Block) {
	u.line.Write(b.In(0))
	u.line.end = b.Frame() + int64(b.N())
}

// tap is deltap and its relatives.
type tap struct {
	reader
	line *sharedLoop
}

func tapForm(delay string, how delayline.Interpolation) builtin.Form {
	return builtin.Form{
		Signature: "ares <- " + delay + ", iindx=0",
		Effects:   builtin.ReadsLine,
		New:       func() ugens.Unit { return &tap{reader: reader{how: how, early: true}} },
	}
}

func (u *tap) Init(c *ugens.Init) (err error) {
	if u.scale = c.SR; u.how == delayline.Truncated {
		u.scale = 1
	}
	u.line, err = opened(c)
	return err
}

// Reach is the shortest delay in b, once folded, less the points that interpolation adds.
func (u *tap) Reach(b *ugens.Block) int {
	if p, ok := u.steadyPlace(&u.line.loop, b, 0); ok {
		return p.whole - 1
	}
	var times []float64
	if builtin.Wires(b).Args[0].Type.Kind == wire.A {
		times = b.In(0)
	} else {
		times = b.Control(0)
	}
	shortest, longest := u.safe(&u.line.loop, b)
	least := longest
	for _, t := range times {
		delay := float64(t * u.scale)
		if !(delay >= shortest && delay < longest) {
			whole, _ := u.how.Split(delay)
			delay = float64(min(u.line.fold(whole-1, 1), u.line.fold(whole+2, 1)-3) + 1)
		}
		if delay < least {
			least = delay
		}
	}
	return max(int(least)-1, 0)
}

func (u *tap) Process(b *ugens.Block) { u.read(&u.line.loop, b, 0, u.line.lead(b)) }
