package delay

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

const movingParams = `
	xdel: the delay in milliseconds, from 0 to imaxdel
	imaxdel: the longest delay in milliseconds`

func init() {
	const tone = "asaw = phasor:a(220) - .5\n"
	declare("vdelay", "A delay of xdel milliseconds that can move, with linear interpolation. From imaxdel on it folds round to 0.", movingParams,
		tone+"out (asaw + vdelay(asaw, line:a(1, p3, 9), 10)) / 2", movingForm(delayline.TwoPoint))
	declare("vdelay3", "The moving delay vdelay with cubic interpolation.", movingParams,
		tone+"out (asaw + vdelay3(asaw, line:a(1, p3, 9), 10)) / 2", movingForm(delayline.FourPoint))
	declare("flanger", "A moving delay of adel seconds that feeds back into itself.", `
			adel: the delay in seconds, from 0 to imaxd
			kfeedback: the share of the output that is fed back, between -1 and 1
			imaxd: the longest delay in seconds`,
		tone+"out flanger(asaw, line:a(.001, p3, .008), .7) / 3",
		builtin.Form{Signature: "ares <- asig, adel, kfeedback, imaxd=0.5, iskip=0", New: ugens.New[flanger]})

	declareKept("delayk", "Delays a control signal by idel seconds, to the nearest period.", `
			idel: the delay in seconds, from 0 up
			imode: the sum of 1 to keep the line, and 2 to pass the input until the delay is over`,
		tone+"out asaw * delayk(expon:k(1, .2, .01), .1)",
		builtin.Form{Signature: "kres <- ksig, idel, imode=0", New: ugens.New[controlDelay]})
	declareKept("vdel_k", "A delay for a control signal that can move up to imdel seconds.", `
			kdel: the delay in seconds, from 0 to imdel; a longer one folds round
			imdel: the longest delay in seconds
			imode: the sum of 1 to keep the line, and 2 to start with it full of the first value`,
		tone+"out asaw * vdel_k(phasor:k(8), line:k(0, p3, .3), .3)",
		builtin.Form{Signature: "kres <- ksig, kdel, imdel, imode=0", New: ugens.New[controlDelay]})
	declare("vdelayk", "A delay for a control signal that can move, with linear interpolation. From imaxdel on it folds round to 0.", `
			kdel: the delay in seconds, from 0 to imaxdel
			imaxdel: the longest delay in seconds
			imode: if not 0, the delay is raised to whole periods, as triggers need`,
		tone+"out asaw * vdelayk(phasor:k(8), line:k(0, p3, .29), .3)",
		builtin.Form{Signature: "kres <- ksig, kdel, imaxdel, iskip=0, imode=0", New: ugens.New[movingControl]})
}

// declareKept adds a delay whose imode can ask for the old line.
func declareKept(name, doc, params, example string, form builtin.Form) {
	builtin.Declare(builtin.Opcode{
		Name: name, Family: family, Doc: doc, Params: params + sharedParams, Example: example, Resumes: "imode", Forms: []builtin.Form{form},
	})
}

// openMoving opens the loop of a moving delay, whose argument arg is the longest delay.
func (l *loop) openMoving(c *ugens.Init, arg int, scale float64, keep bool) error {
	if keep && l.length > 0 {
		return nil
	}
	if !(c.Float(arg) >= 0) {
		return fmt.Errorf("the longest delay is %g, but cannot be negative", c.Float(arg))
	}
	return l.open(c, max(math.Floor(c.Float(arg)*scale), 1), false)
}

// moving is vdelay and vdelay3.
type moving struct {
	reader
	loop loop
}

func movingForm(how delayline.Interpolation) builtin.Form {
	return builtin.Form{
		Signature: "ares <- asig, xdel, imaxdel, iskip=0",
		New:       func() ugens.Unit { return &moving{reader: reader{how: how}} },
	}
}

func (u *moving) Init(c *ugens.Init) error {
	u.scale = c.SR / 1000
	return u.loop.openMoving(c, 2, u.scale, c.Float(3) != 0)
}

func (u *moving) Process(b *ugens.Block) {
	u.loop.Write(b.In(0))
	u.read(&u.loop, b, 1, b.N())
}

// flanger is y[n] = w[n - delay], with w[n] = x[n] + feedback y[n-1].
type flanger struct {
	line     delayline.Line
	sr, last float64
}

func (u *flanger) Init(c *ugens.Init) (err error) {
	keep := c.Float(4) != 0
	if u.sr = c.SR; !keep {
		u.last = 0
	}
	u.line, err = reuse.Line(c, u.line, max(math.Floor(math.Abs(c.Float(3))*c.SR), 1), keep)
	return err
}

func (u *flanger) Process(b *ugens.Block) {
	out, times, feedback, y := b.Out(0), b.In(1), b.In(2), u.last
	ring, next := u.line.Ring()
	for i, x := range b.In(0) {
		ring[next] = x + float64(feedback[i]*y)
		delay := float64(times[i] * u.sr)
		whole := int(delay)
		newer := next - whole
		if next++; next == len(ring) {
			next = 0
		}
		if newer < 0 {
			newer += len(ring)
		}
		if delay >= 0 && delay < float64(len(ring)) && newer > 0 {
			y = delayline.Linear(ring[newer], ring[newer-1], delay-float64(whole))
		} else {
			u.line.Seek(next)
			y = u.line.Folded(delay)
		}
		out[i] = y
	}
	u.line.Seek(next)
	u.last = y
}

// controlDelay is delayk and vdel_k. In both, the last two arguments are the longest delay and imode.
type controlDelay struct {
	line    delayline.Line
	rate    float64
	priming bool // the first value is still to fill the line
	empty   int  // the periods until the line has been written once round
	passing int  // the periods for which the input still passes undelayed
}

func (u *controlDelay) Init(c *ugens.Init) (err error) {
	const keep, holdFirst = 1, 2
	longest, mode := c.Float(len(builtin.Setup(c).Args)-2), int(c.Float(len(builtin.Setup(c).Args)-1)+0.5)
	if mode&keep != 0 && u.line.Len() > 0 {
		return nil
	}
	if !(longest >= 0) {
		return fmt.Errorf("the delay is %g s, but cannot be negative", longest)
	}
	u.rate, u.priming = c.KR(), mode&holdFirst != 0
	u.line, err = reuse.Line(c, u.line, math.RoundToEven(longest*u.rate)+1, false)
	if u.passing, u.empty = 0, u.line.Len(); u.priming && len(builtin.Setup(c).Args) == 3 { // delayk
		u.priming, u.passing = false, u.line.Len()-1
	}
	return err
}

func (u *controlDelay) Process(b *ugens.Block) {
	out, in, times := b.Out(0), b.In(0), b.In(1)
	if u.priming {
		for range u.line.Len() {
			u.line.Push(in[0])
		}
		u.priming = false
	}
	for i, x := range in {
		age := math.RoundToEven(times[i]*u.rate) + 1
		if !(age >= 1 && age < math.MaxInt32) {
			b.Fail("the delay is %g s, but must be from 0 to imdel", times[i])
			return
		}
		u.line.Push(x)
		if u.empty--; age > float64(u.line.Len()) {
			if age = math.Mod(age-1, float64(u.line.Len())) + 1; u.empty >= 0 {
				out[i] = 0
				continue
			}
		}
		if out[i] = u.line.At(int(age)); u.passing > 0 {
			out[i] = x
			u.passing--
		}
	}
}

// movingControl is vdelayk.
type movingControl struct {
	line  delayline.Line
	rate  float64
	whole bool
}

func (u *movingControl) Init(c *ugens.Init) (err error) {
	u.rate, u.whole = c.KR(), c.Float(4) != 0
	u.line, err = reuse.Line(c, u.line, max(math.Floor(c.Float(2)*u.rate), 1), c.Float(3) != 0)
	return err
}

func (u *movingControl) Process(b *ugens.Block) {
	out, times := b.Out(0), b.In(1)
	for i, x := range b.In(0) {
		delay := times[i] * u.rate
		if u.whole {
			delay = math.Ceil(delay)
		}
		u.line.Push(x)
		out[i] = u.line.Folded(delay)
	}
}
