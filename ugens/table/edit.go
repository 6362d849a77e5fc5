package table

import (
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

// edit changes a table, either once at init time or in every period.
type edit struct {
	result, args string // as in a signature, at the control rate; there may be no result
	tableArgs    []int  // the arguments that name tables; the first is written
	apply        func(tables []*ugens.Table, args []float64) (result float64, err error)
}

// declare declares both opcodes. doc lacks its full stop, and example has %s for the name.
func (e edit) declare(name, initName, doc, params, example string) {
	builtin.Declare(builtin.Opcode{
		Name: name, Family: family, Doc: doc + ", in every period.", Params: params, Example: fmt.Sprintf(example, name), Forms: []builtin.Form{e.playing()},
	}, builtin.Opcode{
		Name: initName, Family: family, Doc: doc + ", at init time.", Params: params, Example: fmt.Sprintf(example, initName), Forms: []builtin.Form{e.once()},
	})
}

func (e edit) signature() string { return strings.TrimSpace(e.result + " <- " + e.args) }

func (e edit) playing() builtin.Form {
	return builtin.Form{Signature: e.signature(), Effects: builtin.WritesTables, New: func() ugens.Unit { return &editor{edit: e} }}
}

func (e edit) once() builtin.Form {
	signature := strings.ReplaceAll(" "+e.signature(), " k", " i")[1:]
	return builtin.Form{Signature: signature, Effects: builtin.WritesTables, Once: func(c *ugens.Init) (err error) {
		tables := make([]*ugens.Table, len(e.tableArgs))
		for n, find := 0, builtin.HostOf(c).WritableTable; n < len(tables); n, find = n+1, c.Table {
			if tables[n], err = find(c.Float(e.tableArgs[n])); err != nil {
				return err
			}
		}
		result, err := e.apply(tables, c.Floats(0))
		if e.result != "" {
			c.Set(0, result)
		}
		return err
	}}
}

type editor struct {
	edit
	refs   [3]tableref.Ref
	tables [3]*ugens.Table
	values [9]float64
}

func (e *editor) Init(c *ugens.Init) error {
	e.refs[0] = tableref.Writing(c, e.tableArgs[0])
	for n, i := range e.tableArgs[1:] {
		e.refs[n+1] = tableref.Reading(c, i)
	}
	return nil
}

func (e *editor) Process(b *ugens.Block) {
	for i := range builtin.Wires(b).Args {
		e.values[i] = b.At(i, 0)
	}
	for n := range e.tableArgs {
		if e.tables[n] = e.refs[n].At(b, 0); e.tables[n] == nil {
			return
		}
	}
	if result, err := e.apply(e.tables[:], e.values[:]); err != nil {
		b.Fail("%w", err)
	} else if e.result != "" {
		b.Out(0)[0] = result
	}
}
