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
	declare("nestedap", "An allpass loop with none, one or two shorter ones inside it, for building reverberators. "+
		"As in Csound, the inner loops are fed from the start of the outer one, so they colour the sound.", `
			imode: 1 for a plain loop, 2 for one loop inside it, 3 for two
			imaxdel: not used, as in Csound
			idel1, idel2, idel3: the times round the loops in seconds; idel1 is longer than the others together
			igain1, igain2, igain3: their gains, between -1 and 1`,
		ping+"out nestedap(aping, 3, 1, .035, .25, .022, .3, .0083, .2)",
		builtin.Form{
			Signature: "ares <- asig, imode, imaxdel, idel1, igain1, idel2=0, igain2=0, idel3=0, igain3=0, iskip=0",
			New:       ugens.New[nested],
		})
}

// nested is y = inner - g1 x. The outer line and the second are both fed with x + g1 y; their lengths
// are Csound's, as measured.
type nested struct {
	lines [3]delayline.Line
	gains [3]float64
	loops int
}

func (u *nested) Init(c *ugens.Init) (err error) {
	if c.Float(9) != 0 && u.loops > 0 {
		return nil
	}
	mode := c.Float(1)
	if mode != 1 && mode != 2 && mode != 3 {
		return fmt.Errorf("imode is %g, but must be 1, 2 or 3", mode)
	}
	var lengths [3]float64
	for i := range lengths {
		lengths[i], u.gains[i] = math.Floor(c.Float(3+2*i)*c.SR), c.Float(4+2*i)
	}
	if mode > 1 {
		lengths[0] -= lengths[1] + lengths[2] + 1
	}
	if mode == 2 {
		lengths[1] += lengths[2]
	} else {
		lengths[1]--
	}
	for i, length := range lengths[:int(mode)] {
		if !(length >= 1) {
			return fmt.Errorf("idel%d is too short: each loop needs a few samples, and idel1 more than the others together", i+1)
		}
		if u.lines[i], err = reuse.Line(c, u.lines[i], length, false); err != nil {
			return err
		}
	}
	u.loops = int(mode)
	return nil
}

func (u *nested) Process(b *ugens.Block) {
	out, g := b.Out(0), u.gains
	for i, x := range b.In(0) {
		y, second := u.lines[0].Oldest(), 0.0
		if u.loops > 1 {
			second = u.lines[1].Oldest() - float64(g[1]*y)
			y = second
		}
		if u.loops > 2 {
			y = u.lines[2].Oldest() - float64(g[2]*second)
			u.lines[2].Push(second + float64(g[2]*y))
		}
		y -= float64(g[0] * x)
		fed := x + float64(g[0]*y)
		if u.lines[0].Push(fed); u.loops > 1 {
			u.lines[1].Push(fed + float64(g[1]*second))
		}
		out[i] = y
	}
}
