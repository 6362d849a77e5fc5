package plan

import (
	"math/big"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// node is one operation of a path, or all the operations that a k-rate branch or a reinit ties together.
// Unlike its operations, a node runs exactly once in each period.
type node struct {
	index   int
	lo, hi  int // positions on the path
	ops     []*Op
	reads   []*Var          // numbers whose value from before the node matters
	in      map[*Var]*value // where each of those comes from; absent if it never changes
	out     []*value
	needs   []*node
	borrows []*Var // the lent arrays that come from outside it
	lendsTo *node  // the call that reads its view
	steps   string // why it must run period by period, or empty
	group   int    // its strongly connected component
}

// value is one assignment to a variable.
type value struct {
	v         *Var
	by        *node  // nil for an input of the body
	same      *value // the value that this one merely copies
	gain      *Var   // if set, it is that value times this constant, which its readers apply
	offset    *Var   // likewise, it is that value plus this constant
	readers   int
	needed    bool // something other than a sum into a bus reads it
	weighed   bool // a wide sum or difference of two signals reads it
	modulates bool // a wide unit reads it as its Modulated argument, and as no other
	buffer    int
	lastUse   int // the last group that needs the buffer; -1 if none does
}

type graph struct {
	*Path
	nodes   []*node
	inputs  []*value
	final   map[*Var]*value // the last assignment of a period
	carried map[*Var]*node  // variables read before they are assigned, and the node that assigns them last
	viewers map[*Var]*node  // by view: the node that makes it
	groups  [][]*node       // in an order that they can run in

	pipesSpectra bool // the graph is for a division, which may fall between an f-signal and its reader
}

// newGraph returns the graph of a path, in which the operations of each list in together form one cycle.
func newGraph(p *Path, together ...[]*Op) *graph { return (&graph{Path: p}).build(together) }

func (g *graph) build(together [][]*Op) *graph {
	g.final, g.carried, g.viewers = map[*Var]*value{}, map[*Var]*node{}, map[*Var]*node{}
	g.split()
	g.connectValues()
	g.connectObjects()
	g.connectEffects()
	g.connectGlobals()
	g.connectLines()
	for _, ops := range together {
		tie(g.nodesOf(ops), "they share memory")
	}
	g.sort()
	return g
}

// split cuts the path wherever no jump or reinit spans the cut.
func (g *graph) split() {
	end, why := make([]int, len(g.Ops)), make([]string, len(g.Ops))
	span := func(lo, hi int, reason string) {
		if hi > end[lo] {
			end[lo], why[lo] = hi, reason
		}
	}
	for i, op := range g.Ops {
		span(i, i+1, "")
		if op.jumps() {
			span(min(i, g.target(i)), max(i+1, g.target(i)), "a k-rate branch")
		}
		if len(op.reach) > 0 {
			first, last := op.reach[0].Index, op.reach[len(op.reach)-1].Index
			span(min(i, g.position(first)), max(i+1, g.position(last+1)), "reinit")
		}
	}
	for lo := 0; lo < len(g.Ops); {
		n := &node{index: len(g.nodes), lo: lo, hi: end[lo], steps: why[lo], in: map[*Var]*value{}}
		for i := lo; i < n.hi; i++ {
			n.hi = max(n.hi, end[i])
			op := g.Ops[i]
			if n.steps == "" && (op.Effects&steppedEffects != 0 || op.Kernel == nil && op.Site < 0 && !op.loads() && !op.stores()) {
				n.steps = op.Name + " works a period at a time"
			}
		}
		n.ops, lo = g.Ops[lo:n.hi], n.hi
		g.nodes = append(g.nodes, n)
	}
}

const steppedEffects = builtin.Stepped | builtin.Updates | builtin.Prints | builtin.WritesTables | builtin.Conducts

// connectValues joins each read to the assignment before it, which may lie in the previous period.
func (g *graph) connectValues() {
	sure := make([]*big.Int, len(g.nodes))
	wanted := map[*Var]bool{}
	for _, v := range g.kept() {
		wanted[v] = true
	}
	for i, n := range g.nodes {
		f := g.flow(n.lo, n.hi, ir.AtPerf)
		n.reads, sure[i] = f.reads, f.sure
		for _, v := range n.reads {
			wanted[v] = true
		}
		for _, v := range f.assigns {
			g.final[v] = &value{v: v, by: n, buffer: -1, lastUse: -1}
			n.out = append(n.out, g.final[v])
		}
	}
	latest := map[*Var]*value{}
	for _, v := range g.code.Inputs {
		var input *value
		if v.Type.Numeric() && !v.Fixed {
			input = &value{v: v, buffer: -1, lastUse: -1}
			latest[v] = input
		}
		g.inputs = append(g.inputs, input)
	}
	for i, v := range g.feeds {
		latest[v] = &value{v: v, buffer: i}
	}
	for i, n := range g.nodes {
		for _, out := range n.out {
			if v := out.v; sure[i].Bit(v.id) == 0 && wanted[v] && !slices.Contains(n.reads, v) {
				n.reads = append(n.reads, v) // the old value may pass through
			}
		}
		for _, v := range n.reads {
			if from := latest[v]; from != nil {
				if n.in[v] = from; from.by != nil {
					n.needs = append(n.needs, from.by)
				}
			} else if from := g.final[v]; from != nil {
				g.carried[v] = from.by
				tie([]*node{n, from.by}, "feedback through "+describe(v))
			}
		}
		for _, out := range n.out {
			latest[out.v] = out
		}
	}
}

// kept returns the variables whose values matter outside the path: a callee's outputs, what a later
// note may take over, and for a held note the control values that its next init pass can see, or that another path could begin with.
func (g *graph) kept() []*Var {
	kept := slices.Concat(g.code.Outputs, g.code.Leftovers)
	if !g.held || g.keeps != nil {
		return append(kept, g.keeps...)
	}
	seen := make([]bool, len(g.code.Vars))
	for _, op := range g.code.Ops {
		for _, v := range op.Args {
			visible := op.atInit() && !v.audio() || len(g.code.switches) > 0 && v.Name != ""
			if visible && v.Type.Numeric() && !v.Fixed && !seen[v.id] {
				seen[v.id], kept = true, append(kept, v)
			}
		}
	}
	return kept
}

func describe(v *Var) string {
	if v.Name == "" {
		return "an expression"
	}
	return v.Name
}

// tie makes the nodes run period by period, together.
func tie(nodes []*node, why string) {
	for i, n := range nodes {
		n.needs = append(n.needs, nodes[(i+1)%len(nodes)])
		if n.steps == "" {
			n.steps = why
		}
	}
}

// connectObjects ties together all that touch a string, array or f-signal that changes, unless they may be apart.
func (g *graph) connectObjects() {
	users := make([][]*node, len(g.code.Vars))
	for _, n := range g.nodes {
		g.connectLent(n)
		for _, op := range n.ops {
			for _, op := range append([]*Op{op}, op.reach...) {
				for _, v := range slices.Concat(op.Args, op.Results) {
					if !v.Type.Numeric() && !v.Fixed && !v.Global && !g.apart(v) {
						users[v.id] = append(users[v.id], n)
					}
				}
			}
		}
	}
	for id, nodes := range users {
		tie(nodes, describe(g.code.Vars[id])+" changes as the note plays")
	}
}

func (n *node) has(effects builtin.Effects) bool {
	has := func(op *Op) bool { return op.Effects&effects != 0 }
	return slices.ContainsFunc(n.ops, func(op *Op) bool { return has(op) || slices.ContainsFunc(op.reach, has) })
}

func (g *graph) nodesOf(ops []*Op) []*node {
	return slices.DeleteFunc(slices.Clone(g.nodes), func(n *node) bool {
		return !slices.ContainsFunc(n.ops, func(op *Op) bool { return slices.Contains(ops, op) })
	})
}

func (n *node) turnsOff() bool {
	return slices.ContainsFunc(n.ops, func(op *Op) bool { return op.Code == ir.TurnOff })
}

// connectEffects keeps printing, and the opcodes that use buses, in text order, and settles a turnoff before all that
// leaves the note or hears its release.
func (g *graph) connectEffects() {
	var printers, stoppers []*node
	for _, n := range g.nodes {
		if n.has(builtin.Prints) || slices.ContainsFunc(n.ops, func(op *Op) bool { return len(op.reach) > 0 }) {
			printers = append(printers, n) // any init operation may print
		}
		if n.turnsOff() {
			stoppers = append(stoppers, n)
		}
	}
	tie(printers, "text is printed in order")
	tie(stoppers, "turnoff")
	var previous *node
	for _, n := range g.nodes {
		shows := n.has(builtin.UsesBus|builtin.Records|builtin.UsesFiles) || slices.Contains(printers, n)
		if len(stoppers) > 0 && (shows || slices.ContainsFunc(n.ops, func(op *Op) bool { return op.stores() || op.hearsRelease() })) {
			n.needs = append(n.needs, stoppers[0])
		}
		if slices.ContainsFunc(n.ops, func(op *Op) bool { return op.Effects&builtin.UsesBus != 0 && op.access == 0 }) {
			if previous != nil {
				n.needs = append(n.needs, previous)
			}
			previous = n
		}
	}
}

// connectGlobals keeps each change of a global number or signal in its place among the uses of that
// global. A call may read and change any.
func (g *graph) connectGlobals() {
	stored, loaded := map[int]*node{}, map[int][]*node{}
	visit := func(n *node, global int, stores bool) {
		if stored[global] != nil {
			n.needs = append(n.needs, stored[global])
		}
		if loaded[global] = append(loaded[global], n); stores {
			n.needs = append(n.needs, loaded[global]...)
			stored[global], loaded[global] = n, nil
		}
	}
	for _, n := range g.nodes {
		for _, op := range n.ops {
			if op.access != 0 {
				visit(n, op.Global, op.access != builtin.Reads)
			} else if op.Callee != nil && op.Effects&builtin.UsesBus != 0 {
				for _, other := range g.Ops {
					if other.access != 0 {
						visit(n, other.Global, true)
					}
				}
			}
		}
	}
}

// connectLines lets the writer of each delay line run before its readers, unless a branch may skip any of them.
func (g *graph) connectLines() {
	users := make([][]*node, g.code.Body.Lines+1)
	for _, n := range g.nodes {
		for _, op := range n.ops {
			users[op.Line] = append(users[op.Line], n)
		}
	}
	for _, nodes := range users[1:] {
		if slices.ContainsFunc(nodes, func(n *node) bool { return len(n.ops) > 1 }) {
			tie(nodes, "its delay line is under a branch")
			continue
		}
		if slices.ContainsFunc(nodes, func(n *node) bool { return n.has(builtin.Stepped) }) {
			tie(nodes, "its delay line is written between its ends")
			continue
		}
		if i := slices.IndexFunc(nodes, func(n *node) bool { return n.has(builtin.ClosesLine) }); i >= 0 {
			for _, n := range nodes {
				n.needs = append(n.needs, nodes[i])
			}
		}
	}
}

// sort finds the strongly connected components by Tarjan's method, each after all that it needs.
// A turnoff comes as early as it can, so that little is computed beyond the end of the note.
func (g *graph) sort() {
	order, low := make([]int, len(g.nodes)), make([]int, len(g.nodes))
	open := make([]bool, len(g.nodes))
	var stack []*node
	count := 0
	var visit func(*node)
	visit = func(n *node) {
		count++
		order[n.index], low[n.index], open[n.index] = count, count, true
		base := len(stack)
		stack = append(stack, n)
		for _, m := range n.needs {
			if order[m.index] == 0 {
				visit(m)
			}
			if open[m.index] {
				low[n.index] = min(low[n.index], low[m.index])
			}
		}
		if low[n.index] < order[n.index] {
			return
		}
		group := slices.SortedFunc(slices.Values(stack[base:]), func(a, b *node) int { return a.index - b.index })
		for _, m := range group {
			m.group, open[m.index] = len(g.groups), false
		}
		g.groups, stack = append(g.groups, group), stack[:base]
	}
	if i := slices.IndexFunc(g.nodes, (*node).turnsOff); i >= 0 {
		visit(g.nodes[i])
	}
	for _, n := range g.nodes {
		if order[n.index] == 0 {
			visit(n)
		}
	}
}
