package orchestra

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// keepHops gives its ByHops form to each source of an f-signal that is connected, by any chain of
// statements, to an opcode that cannot take a sliding one.
func keepHops(program *ir.Program) {
	c := circuits{joined: map[*ir.Var]*ir.Var{}, seen: map[*ir.Body]bool{}}
	c.add(program.Setup)
	for _, body := range program.Instruments {
		c.add(body)
	}
	byHops := map[*ir.Var]bool{}
	for _, v := range c.byHops {
		byHops[c.root(v)] = true
	}
	for _, op := range c.sources {
		if byHops[c.root(op.Results[0])] {
			op.Form = op.Form.ByHops
		}
	}
}

// circuits sorts f-signals into the sets that statements connect.
type circuits struct {
	joined  map[*ir.Var]*ir.Var // leads to the root of a set
	seen    map[*ir.Body]bool
	byHops  []*ir.Var // the signals of opcodes that cannot slide
	sources []*ir.Op
}

func (c *circuits) root(v *ir.Var) *ir.Var {
	root := v
	for c.joined[root] != nil {
		root = c.joined[root]
	}
	for v != root {
		c.joined[v], v = root, c.joined[v]
	}
	return root
}

func (c *circuits) add(body *ir.Body) {
	if body == nil || c.seen[body] {
		return
	}
	c.seen[body] = true
	for i := range body.Code {
		op := &body.Code[i]
		c.add(op.Callee)
		if !slices.ContainsFunc(op.Args, isSpectral) && !slices.ContainsFunc(op.Results, isSpectral) {
			continue
		}
		signals := slices.Concat(op.Args, op.Results)
		if op.Callee != nil {
			signals = slices.Concat(signals, op.Callee.Inputs, op.Callee.Outputs)
		}
		signals = slices.DeleteFunc(signals, func(v *ir.Var) bool { return !isSpectral(v) })
		for _, v := range signals[1:] {
			if a, b := c.root(signals[0]), c.root(v); a != b {
				c.joined[b] = a
			}
		}
		switch {
		case op.Form == nil:
		case op.Form.ByHops != nil:
			c.sources = append(c.sources, op)
		case op.Opcode.Family == builtin.Spectral && op.Opcode.Facts&builtin.Slides == 0:
			c.byHops = append(c.byHops, signals[0])
		}
	}
}

func isSpectral(v *ir.Var) bool { return v != nil && v.Type.Kind == wire.F }
