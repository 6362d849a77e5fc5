package table

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

func init() {
	const (
		doc    = "Puts the points of a table in a random order, which is another in each run unless --seed is given, "
		params = "xfn: the table; its guard point stays as it is"
		notes  = "inotes ftgen 0, 0, 4, -2, 420, 440, 460, 480\n"
		play   = "\nout poscil:a(.4, table:k(phasor:k(2), inotes, 1))"
	)
	builtin.Declare(builtin.Opcode{
		Name: "tableshuffle", Family: family, Doc: doc + "in every period.", Params: params,
		Example: notes + "if metro:k(2) == 1 then\ntableshuffle inotes\nendif" + play,
		Forms:   []builtin.Form{{Signature: "<- kfn", Effects: builtin.WritesTables, New: ugens.New[shuffler]}},
	}, builtin.Opcode{
		Name: "tableshufflei", Family: family, Doc: doc + "at init time.", Params: params,
		Example: notes + "tableshufflei inotes" + play,
		Forms: []builtin.Form{{Signature: "<- ifn", Effects: builtin.WritesTables, Once: func(c *ugens.Init) error {
			t, err := builtin.HostOf(c).WritableTable(c.Float(0))
			if err == nil {
				random := clockStream(c)
				shuffle(t, &random)
			}
			return err
		}}},
	})
}

// clockStream ignores the seed opcode, as Csound does for these opcodes.
func clockStream(c *ugens.Init) chance.Stream {
	return chance.NewStream(builtin.HostOf(c).Random().ClockFork())
}

// shuffle is Fisher and Yates's method.
func shuffle(t *ugens.Table, random *chance.Stream) {
	for i := t.Len() - 1; i > 0; i-- {
		j := min(int(random.Float()*float64(i+1)), i)
		t.Data[i], t.Data[j] = t.Data[j], t.Data[i]
	}
}

type shuffler struct {
	ref    tableref.Ref
	random chance.Stream
}

func (s *shuffler) Init(c *ugens.Init) error {
	s.ref, s.random = tableref.Writing(c, 0), clockStream(c)
	return nil
}

func (s *shuffler) Process(b *ugens.Block) {
	if t := s.ref.At(b, 0); t != nil {
		shuffle(t, &s.random)
	}
}
