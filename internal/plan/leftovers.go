package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/orchestra"
	"github.com/fmrender/fmrender/internal/ugens"
)

// In Csound a note takes over the memory of one that has ended, so a variable that is read before it
// is assigned holds what that note left. These functions find the variables for which that can matter.

// findSkippable returns the named i-variables whose assignment the init pass can jump over, or that depend on themselves.
func (c *Code) findSkippable() (vars []*Var) {
	read, assigned := make([]bool, len(c.Vars)), make([]bool, len(c.Vars))
	skipsTo := 0
	for _, op := range c.Ops {
		if !op.atInit() {
			continue
		}
		if op.jumps() {
			skipsTo = max(skipsTo, op.Target)
		}
		for _, v := range op.Args {
			read[v.id] = true
		}
		for _, v := range op.Results {
			if !assigned[v.id] && (op.Index < skipsTo || read[v.id]) && v.Type == (ugens.Type{Kind: ugens.I}) && v.Name != "" && v.PField == 0 {
				vars = append(vars, v)
			}
			assigned[v.id] = true
		}
	}
	return vars
}

// Leftovers returns the signals that the path reads before it assigns them, and that no init statement sets.
func (p *Path) Leftovers() []*Var {
	p.leftoversOnce.Do(func() {
		g := &graph{Path: p, final: map[*Var]*value{}, carried: map[*Var]*node{}}
		g.split()
		g.connectValues()
		for _, op := range p.code.Ops {
			if op.atInit() && (op.Code == orchestra.Copy || !op.atPerf()) {
				for _, v := range op.Results {
					delete(g.carried, v)
				}
			}
		}
		p.leftovers = slices.DeleteFunc(slices.Clone(p.code.Vars), func(v *Var) bool {
			return g.carried[v] == nil || v.Name == "" || v.Type.Kind == ugens.I
		})
	})
	return p.leftovers
}
