package table

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "ftprint", Family: family,
		Doc: "Prints a slice of a table, in rows that start with their index.",
		Params: `
			ifn: the table
			ktrig: it prints at init time if this is above 0, and again whenever it changes to such a value; in every period while it is negative
			icolumns: the values in a row; 0 for 10` + sliceParams,
		Example: exampleWave + "ftprint iwave, 1, 0, 16, 2, 3",
		Forms:   []builtin.Form{{Signature: "<- ifn, ktrig=1, kstart=0, kend=0, kstep=1, icolumns=0", Effects: builtin.Prints, New: ugens.New[printer]}},
	}, builtin.Opcode{
		Name: "getftargs", Family: family,
		Doc: "The arguments that a table's GEN routine was given, as text. They are kept if they number at most 64, or a quarter of its points.",
		Params: `
			Sres: the numbers, with spaces between them; the name of a file is left out
			ifn: the table
			ktrig: the text is made at init time if this is above 0, and again whenever it changes to such a value`,
		Example: exampleWave + "puts getftargs(iwave, 1), 1",
		Forms:   []builtin.Form{{Signature: "Sres <- ifn, ktrig", New: ugens.New[argumentLister]}},
	})
}

// triggered is a table, and a trigger in argument 1.
type triggered struct {
	table *ugens.Table
	last  float64
}

func (t *triggered) open(c *ugens.Init) (fires bool, err error) {
	t.last = c.Float(1)
	t.table, err = c.Table(c.Float(0))
	return err == nil && t.last > 0, err
}

func (t *triggered) fires(b *ugens.Block) bool {
	before := t.last
	t.last = b.At(1, 0)
	return t.last > 0 && t.last != before
}

type printer struct {
	triggered
	host    builtin.Host
	columns int
}

func (p *printer) Init(c *ugens.Init) error {
	if p.host, p.columns = builtin.HostOf(c), step.Whole(c.Float(5)); p.columns < 1 {
		p.columns = 10
	}
	if fires, err := p.open(c); !fires {
		return err
	}
	return p.print(c.Floats(2))
}

func (p *printer) Process(b *ugens.Block) {
	if !p.fires(b) && !(p.last < 0) {
		return
	}
	if err := p.print([]float64{b.At(2, 0), b.At(3, 0), b.At(4, 0)}); err != nil {
		b.Fail("%w", err)
	}
}

func (p *printer) print(args []float64) error {
	i, end, stride, err := slice(p.table, args)
	for i < end && err == nil && !p.host.Halted() {
		row := fmt.Appendf(nil, "%4d:", i)
		for n := 0; n < p.columns && i < end; n, i = n+1, i+stride {
			row = fmt.Appendf(row, " %.4f", p.table.Data[i])
		}
		p.host.Print(string(row) + "\n")
	}
	return err
}

type argumentLister struct {
	triggered
	text *string
}

func (l *argumentLister) Init(c *ugens.Init) error {
	l.text = &builtin.Setup(c).Results[0].Object.Text
	if fires, err := l.open(c); !fires {
		return err
	}
	return l.list()
}

func (l *argumentLister) Process(b *ugens.Block) {
	if !l.fires(b) {
		return
	}
	l.text = &builtin.Wires(b).Results[0].Object.Text
	if err := l.list(); err != nil {
		b.Fail("%w", err)
	}
}

func (l *argumentLister) list() error {
	args := gen.Arguments(l.table)
	if len(args) == 0 {
		return fmt.Errorf("table %d has not kept its arguments: no GEN routine made it, or they were too many", l.table.Number)
	}
	var text []byte
	for _, v := range args {
		if !math.IsNaN(v) {
			text = append(strconv.AppendFloat(text, v, 'g', 6, 64), ' ')
		}
	}
	*l.text = string(text[:max(len(text)-1, 0)])
	return nil
}
