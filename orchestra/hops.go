package orchestra

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// keepHops gives its ByHops form to each source of an f-signal that is connected, by any chain of
// statements, to an opcode that cannot take a sliding one, or to a source of another size.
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
	for i, op := range c.sources {
		for _, other := range c.sources[:i] {
			if root := c.root(op.Results[0]); root == c.root(other.Results[0]) && sizesDiffer(op, other) {
				byHops[root] = true
			}
		}
	}
	for _, op := range c.sources {
		if byHops[c.root(op.Results[0])] {
			op.Form = op.Form.ByHops
		}
	}
}

// sizesDiffer reports whether two uses of one opcode are known to differ in the size of the transform,
// the hop or the window, which are its first i-values.
func sizesDiffer(a, b *ir.Op) bool {
	if a.Opcode != b.Opcode {
		return false
	}
	first := max(slices.IndexFunc(a.Args, func(v *ir.Var) bool { return v.Type == iType }), 0)
	for i := first; i < min(first+3, len(a.Args), len(b.Args)); i++ {
		if x, y := a.Args[i], b.Args[i]; x.Const && y.Const && x.Value != y.Value {
			return true
		}
	}
	return false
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
