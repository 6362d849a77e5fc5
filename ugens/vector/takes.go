package vector

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

func init() {
	const (
		table   = "\nkfn: the table: the number of ticks, and then the signals for one period after another"
		example = "itake ftgen 0, 0, 1024, -2, 0\nktick metro 10\nkhz init 0\nkamp init 0\n" +
			"tabrec timeinstk() == 1 ? 1 : 0, ktick, 3, itake, 300 + 200 * phasor:k(2), phasor:k(7) / 2\n" +
			"tabplay ktick, 3, itake, khz, kamp\nout poscil:a(kamp, khz)"
	)
	builtin.Declare(builtin.Opcode{
		Name: "tabrec", Family: family, Example: example,
		Doc: "Records control signals into a table in every period, for a number of ticks or until the table is full.",
		Params: `
			kstart: if not 0, a recording starts at the beginning of the table
			ktick: a tick, wherever it is not 0
			kticks: the ticks that a recording takes in; the next one ends it
			kin: the signals` + table,
		Forms: writing("kstart, ktick, kticks, kfn, kin...", ugens.New[recorder]),
	}, builtin.Opcode{
		Name: "tabplay", Family: family, Example: example,
		Doc: "Plays the control signals that tabrec has recorded, in a loop that lasts a number of ticks. At the end of the table they hold.",
		Params: `
			ktick: a tick, wherever it is not 0; the first starts the loop
			kticks: the ticks in the loop, from 1
			kout: the variables that take the signals` + table,
		Forms: []builtin.Form{{Signature: "<- ktick, kticks, kfn, kout...", Effects: builtin.AssignsRest, New: ugens.New[player]}},
	})
}

// take is a place in a recording.
type take struct {
	table   tableref.Ref
	running bool
	at      int // the next point
	ticks   float64
}

// next returns the n points of this period, or none at the end of the table.
func (t *take) next(table *ugens.Table, n int) []float64 {
	if !t.running || t.at+n > table.Len() {
		return nil
	}
	t.at += n
	return table.Data[t.at-n : t.at]
}

type recorder struct{ take }

func (u *recorder) Init(c *ugens.Init) error {
	u.take = take{table: tableref.Writing(c, 3)}
	return nil
}

func (u *recorder) Process(b *ugens.Block) {
	const firstSignal = 4
	if b.At(0, 0) == 0 && !u.running {
		return
	}
	table := u.table.At(b, 0)
	if table == nil {
		return
	}
	if b.At(0, 0) != 0 {
		u.running, u.at, u.ticks, table.Data[0] = true, 1, 0, b.At(2, 0)
	}
	if b.At(1, 0) != 0 {
		u.running = u.ticks < b.At(2, 0)
		u.ticks++
	}
	points := u.next(table, len(builtin.Wires(b).Args)-firstSignal)
	for i := range points {
		points[i] = b.At(firstSignal+i, 0)
	}
}

type player struct{ take }

func (u *player) Init(c *ugens.Init) error {
	u.take = take{table: tableref.Reading(c, 2)}
	return nil
}

func (u *player) Process(b *ugens.Block) {
	if b.At(0, 0) != 0 {
		if !u.running || u.ticks >= b.At(1, 0) {
			u.running, u.at, u.ticks = true, 1, 0
		}
		u.ticks++
	}
	if !u.running {
		return
	}
	if table := u.table.At(b, 0); table != nil {
		for i, v := range u.next(table, len(builtin.Wires(b).Results)) {
			b.Out(i)[0] = v
		}
	}
}
