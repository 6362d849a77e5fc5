package analysis

import (
	"errors"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const (
		signature = "<- ifirst, isegments..."
		params    = `
			ifirst: the table to start from
			isegments: pairs of a time in seconds and the table that is reached after it; all tables have one size`
		tables = "ilow ftgen 0, 0, 128, 7, 1, 8, 0\nihigh ftgen 0, 0, 128, 7, 0, 8, 1, 120, 1\n"
		played = " ilow, 0.4, ihigh, 0.3, ilow\nout vpvoc(line:k(0, p3, 0.5), 1, \"example.pvx\")"
	)
	builtin.Declare(builtin.Opcode{
		Name: "tableseg", Aliases: []string{"ktableseg"}, Family: family,
		Doc:     "Moves evenly from table to table, as a spectral envelope for the vpvoc statements that follow it.",
		Params:  params,
		Example: tables + "tableseg" + played,
		Forms:   []builtin.Form{{Signature: signature, Effects: builtin.Conducts, New: ugens.New[tableSegments]}},
	}, builtin.Opcode{
		Name: "tablexseg", Family: family,
		Doc:     "Moves from table to table with the square of the time, as a spectral envelope for the vpvoc statements that follow it.",
		Params:  params,
		Example: tables + "tablexseg" + played,
		Forms:   []builtin.Form{{Signature: signature, Effects: builtin.Conducts, New: func() ugens.Unit { return &tableSegments{squared: true} }}},
	})
}

type lastTableSegment struct{ *ugens.Table }

type tableSegments struct {
	squared bool
	tables  []*ugens.Table // from the one that the current segment leaves
	periods []float64
	elapsed float64
	mix     ugens.Table
}

func (t *tableSegments) Init(c *ugens.Init) error {
	args := c.Floats(0)
	if len(args)%2 == 0 {
		return errors.New("each time needs a table after it")
	}
	t.tables, t.periods, t.elapsed = nil, nil, 0
	for i := 0; i < len(args); i += 2 {
		table, err := c.Table(args[i])
		if err != nil {
			return err
		}
		if t.tables = append(t.tables, table); i > 0 {
			t.periods = append(t.periods, args[i-1]*c.KR())
		}
		if first := t.tables[0]; table.Len() != first.Len() {
			return fmt.Errorf("table %d has %d points, but table %d has %d", table.Number, table.Len(), first.Number, first.Len())
		}
	}
	stored.Board[lastTableSegment](c).Table = &t.mix
	return workspace.Zeros(c, len(t.tables[0].Data), &t.mix.Data)
}

func (t *tableSegments) Process(*ugens.Block) {
	for len(t.periods) > 0 && !(t.elapsed < t.periods[0]) {
		t.tables, t.periods, t.elapsed = t.tables[1:], t.periods[1:], 0
	}
	if len(t.periods) == 0 {
		copy(t.mix.Data, t.tables[0].Data)
		return
	}
	along, from, to := t.elapsed/t.periods[0], t.tables[0].Data, t.tables[1].Data
	if t.elapsed++; t.squared {
		along *= along
	}
	simd.Weigh(t.mix.Data[:min(len(t.mix.Data), len(from), len(to))], from, to, 1-along, along)
}
