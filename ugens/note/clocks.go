package note

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare := func(name, doc, example string, ofPiece, seconds bool) {
		forms := []builtin.Form{{Signature: "kres <-", New: func() ugens.Unit { return &clock{ofPiece: ofPiece, seconds: seconds} }}}
		if ofPiece {
			forms = append(forms, builtin.Form{Signature: "ires <-", Once: func(c *ugens.Init) error {
				if seconds {
					c.Set(0, float64(builtin.HostOf(c).Start())/c.SR)
				} else {
					c.Set(0, float64(builtin.HostOf(c).Start()/int64(c.Ksmps)))
				}
				return nil
			}})
		}
		builtin.Declare(builtin.Opcode{Name: name, Family: family, Doc: doc, Forms: forms, Example: "out oscili:a(.2, 220 + " + example + ")"})
	}
	declare("timeinstk", "Counts the periods of the note, from 1.", "timeinstk()", false, false)
	declare("timeinsts", "Gives the seconds from the start of the note to the end of the period.", "440 * timeinsts()", false, true)
	declare("timek", "Counts the periods of the piece, from 1; at init time, those before the note.", "timek:k()", true, false)
	declare("times", "Gives the seconds from the start of the piece to the end of the period; at init time, to the note.", "440 * times:k()", true, true)
}

// clock reads the time from the block, so it keeps running while a branch skips it.
type clock struct {
	ofPiece, seconds bool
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
	first := b.Frame()/int64(builtin.Wires(b).Clock.Ksmps) + 1 - t.zero
	out := b.Out(0)
	for k := range out {
		if out[k] = float64(first + int64(k)); t.seconds {
			out[k] /= t.kr
		}
	}
}
