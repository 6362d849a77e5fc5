package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/printf"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// A render must give the same bytes on any machine and any day. So clocks run with the piece, from a
// fixed date, and questions about the machine have fixed answers.

// firstSecond is the date on which every piece starts, in seconds since 1970: 9 September 2001.
const firstSecond = 1e9

func init() {
	const tone = "\nout oscili:a(0.3, 440)"
	zeros := func(c *step.Call) error {
		for i := range c.Results {
			c.Set(i, 0)
		}
		return nil
	}
	declare := func(names, doc, params, example string, forms ...builtin.Form) {
		all := strings.Fields(names)
		builtin.Declare(builtin.Opcode{Name: all[0], Aliases: all[1:], Family: offline, Doc: doc, Params: params, Example: example, Forms: forms})
	}
	declare("date", "Reads the calendar. Here every piece starts at second 1,000,000,000, and the date moves on with its time.",
		"xseconds: seconds since 1970\nxnano: the fraction of those, in nanoseconds", "inow date\nprints \"%d\\n\", inow",
		wallClock("iseconds, inano... <-", "kseconds, knano... <-", firstSecond)...)
	declare("rtclock systime", "Reads the machine's clock. Here that is the time of the piece.", "xseconds: seconds since the piece began",
		"out oscili:a(0.3, 220 + 220 * rtclock:k())", wallClock("iseconds <-", "kseconds <-", 0)...)
	declare("dates", "Writes a date and a time, in UTC and with a line end.", "Sdate: such as \"Sun Sep  9 01:46:40 2001\"\niseconds: seconds since 1970; negative for what date gives",
		"prints dates(86400 * 400)", step.Once("Sdate <- iseconds=-1", 0, giveText(func(c *step.Call) string {
			seconds := c.Float(0)
			if !(seconds >= 0) {
				seconds = firstSecond + float64(c.Host.Start())/c.Orchestra().SR
			}
			return time.Unix(int64(min(seconds, 1<<37)), 0).UTC().Format(time.ANSIC) + "\n"
		})))
	declare("clockon clockoff", "Starts or stops a stopwatch for the processor's time. Here it has no effect.", "iclock: which stopwatch",
		"clockon 1"+tone+"\nclockoff 1", ignored("<- iclock")...)
	declare("readclock", "Reads a stopwatch for the processor's time. Here no work takes any.", "imilliseconds: 0\niclock: which stopwatch",
		"out oscili:a(0.3, 440 + readclock(1))", step.Once("imilliseconds <- iclock", 0, zeros))
	declare("cpumeter", "Measures the load on the processors. Here they are idle.", "ktotal, kcore: 0 per cent\niperiod: seconds between readings",
		"kload cpumeter 0.1\nout oscili:a(0.3, 440 + kload)", step.Playing("ktotal, kcore... <- iperiod", 0, zeros))
	declare("nchnls_hw", "Counts the channels of the sound card. There is none here.", "ioutputs, iinputs: 0",
		"iouts, iins nchnls_hw\nprint iouts, iins", step.Once("ioutputs, iinputs <-", 0, zeros))
	declare("pwd", "Names the working folder. Here that is the piece's own, by a name that is the same everywhere.", `Sfolder: "."`,
		"Sfolder pwd\nputs Sfolder, 1", step.Once("Sfolder <-", 0, giveText(func(*step.Call) string { return "." })))
	declare("getcfg", "Asks how Csound is set up. The answers here are fixed: those of an offline render on Linux, without the names of its files.",
		"Sanswer: the setting, as a string\niwhich: 1 the longest string, 2 and 3 the input and output files, 4 real time, 5 beat mode, 6 the system, 7 host channels",
		"puts getcfg(4), 1", step.Once("Sanswer <- iwhich", 0, func(c *step.Call) error {
			answers := [...]string{1: strconv.Itoa(printf.MaxLength), 4: "0", 5: "0", 6: "Linux", 7: "0"}
			if c.Int(0) < 1 || c.Int(0) >= len(answers) {
				return fmt.Errorf("getcfg knows the settings 1 to 7, not %g", c.Float(0))
			}
			c.Result().Text = answers[c.Int(0)]
			return nil
		}))
	declare("tempoval", "Gives the tempo at which the score's times pass. They are seconds by the time that notes play, so it is always 60.",
		"ktempo: beats a minute", "out oscili:a(0.3, 6 * tempoval())", step.Playing("ktempo <-", 0, func(c *step.Call) error {
			c.Set(0, 60)
			return nil
		}))
}

func wallClock(atInit, playing string, origin float64) []builtin.Form {
	return []builtin.Form{
		{Signature: atInit, Once: func(c *ugens.Init) error { return (&calendar{origin: origin}).Init(c) }},
		{Signature: playing, New: func() ugens.Unit { return &calendar{origin: origin} }},
	}
}

type calendar struct{ origin, sr float64 }

// reading returns result i at a frame of the piece.
func (u *calendar) reading(i int, frame int64) float64 {
	seconds := float64(frame) / u.sr
	if i == 0 {
		return u.origin + seconds
	}
	return math.Round(1e9 * (seconds - math.Floor(seconds)))
}

func (u *calendar) Init(c *ugens.Init) error {
	u.sr = c.SR
	for i := range builtin.Setup(c).Results {
		c.Set(i, u.reading(i, builtin.HostOf(c).Start()))
	}
	return nil
}

func (u *calendar) Process(b *ugens.Block) {
	for i := range builtin.Wires(b).Results {
		for k := range b.Periods() {
			lo, _ := b.Period(k)
			b.Out(i)[k] = u.reading(i, b.Frame()+int64(lo))
		}
	}
}
