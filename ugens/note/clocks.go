package note

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare := func(name, doc, example string, model clock) {
		forms := []builtin.Form{{Signature: "kres <-", New: func() ugens.Unit { return new(model) }}}
		if model.ofPiece {
			forms = append(forms, builtin.Form{Signature: "ires <-", Once: func(c *ugens.Init) error {
				if frame := max(builtin.HostOf(c).Start()-model.behind*int64(c.Ksmps), 0); model.seconds {
					c.Set(0, float64(frame)/c.SR)
				} else {
					c.Set(0, float64(frame/int64(c.Ksmps)))
				}
				return nil
			}})
		}
		params := "xres: the time in control periods"
		if model.seconds {
			params = "xres: the time in seconds"
		}
		builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Params: params, Forms: forms, Example: "out oscili:a(.2, 220 + " + example + ")"})
	}
	declare("timeinstk", "Counts the periods of the note, from 1.", "timeinstk()", clock{})
	declare("timeinsts", "Gives the seconds from the start of the note to the end of the period.", "440 * timeinsts()", clock{seconds: true})
	declare("timek", "Counts the periods of the piece, from 1; at init time, those before the note.", "timek:k()", clock{ofPiece: true})
	declare("times", "Gives the seconds from the start of the piece to the end of the period; at init time, to the note.",
		"440 * times:k()", clock{ofPiece: true, seconds: true})
	declare("eventcycles", "Counts the periods of the note, from 0.", "eventcycles()", clock{behind: 1})
	declare("eventtime", "Gives the seconds from the start of the note to the start of the period.", "440 * eventtime()", clock{seconds: true, behind: 1})
	declare("elapsedcycles", "Counts the periods of the piece, from 0; at init time it gives the one before the note.",
		"elapsedcycles:k()", clock{ofPiece: true, behind: 1})
	declare("elapsedtime", "Gives the seconds from the start of the piece to the start of the period; at init time, of the one before the note.",
		"440 * elapsedtime:k()", clock{ofPiece: true, seconds: true, behind: 1})
}

// clock reads the time from the block, so it keeps running while a branch skips it.
type clock struct {
	ofPiece, seconds bool
	behind           int64 // 1 to count from the start of the period, and 0 from its end
	zero             int64 // the period that counts as 0
	kr               float64
}

func (t *clock) Init(c *ugens.Init) error {
	t.kr, t.zero = c.KR(), 0
	if !t.ofPiece {
		t.zero = builtin.HostOf(c).Start() / int64(c.Ksmps)
	}
	return nil
}

func (t *clock) Process(b *ugens.Block) {
	first := b.Frame()/int64(builtin.Wires(b).Clock.Ksmps) + 1 - t.behind - t.zero
	out := b.Out(0)
	for k := range out {
		if out[k] = float64(first + int64(k)); t.seconds {
			out[k] /= t.kr
		}
	}
}
