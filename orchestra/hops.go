package orchestra

import (
	"cmp"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// keepHops gives their ByHops forms to the sources of each circuit that might fail if they slid.
func keepHops(program *ir.Program) {
	w := wiring{joined: map[*ir.Var]*ir.Var{}, seen: map[place]bool{}, formulas: formulas{}}
	w.add(program.Setup, place{})
	for _, body := range program.Instruments {
		w.add(body, place{})
	}
	circuits := map[*ir.Var]circuit{}
	for _, u := range w.uses {
		root := w.root(u.signals[0])
		circuits[root] = append(circuits[root], u)
	}
	for _, c := range circuits {
		if c.canSlide(w.formulas, program.Header.Ksmps) {
			continue
		}
		for _, u := range c {
			if u.isSource() {
				u.Form = u.Form.ByHops
			}
		}
	}
}

// place is a body as some chain of calls reaches it.
type place struct {
	body   *ir.Body
	clock  *ir.Body // the body that set its ksmps; nil for the orchestra's
	called bool
}

// use is a statement that reads or writes f-signals.
type use struct {
	*ir.Op
	place
	signals []*ir.Var
	reinits bool // its body does
}

func (u use) isSource() bool { return u.Form != nil && u.Form.ByHops != nil }

func (u use) needsHops() bool {
	return u.Form != nil && !u.isSource() && u.Opcode.Family == builtin.Spectral && u.Opcode.Facts&builtin.Slides == 0
}

func (u use) isGlobal() bool {
	return slices.ContainsFunc(u.signals, func(v *ir.Var) bool { return v.Global })
}

func (u use) joins() bool {
	first := slices.IndexFunc(u.Args, isSpectral)
	return u.Form != nil && first >= 0 && slices.ContainsFunc(u.Args[first+1:], isSpectral)
}

func (u use) masks() bool { return u.Form != nil && u.Opcode.Name == "pvsmaska" }

const (
	gaussianWindow = 10      // the type of window that never slides
	maxSlidingRoom = 1 << 21 // the numbers in one period of a sliding signal: 16 MB
	largeSize      = 4096    // stands for a size that is not known
)

// layout is what decides whether a source slides, and what it then becomes.
type layout struct {
	hop, gaussian formula
	keepsSize     bool
	slidingSize   float64
}

// layout reads the first i-values of a source: the size, the hop, the size of the window and its type.
func (u use) layout(f formulas) layout {
	args := u.Args[slices.IndexFunc(u.Args, func(v *ir.Var) bool { return v.Type == iType }):]
	size, hop, window := f.of(args[0], u.Op), f.of(args[1], u.Op), f.of(args[2], u.Op)
	if hop == known(0) {
		hop = size.apply(ir.Div, known(4))
	}
	if window == known(0) {
		window = size
	}
	return layout{hop, f.of(args[3], u.Op).apply(ir.Equal, known(gaussianWindow)), window == size, cmp.Or(window.value, largeSize)}
}

// circuit is the statements that some chain of f-signals connects.
type circuit []use

// canSlide reports whether the circuit surely plays with sliding signals if it plays by hops. A sliding
// signal has the size of its window, and keeps the frames of one period of the body that makes it.
func (c circuit) canSlide(f formulas, ksmps int) bool {
	some := func(holds func(use) bool) bool { return slices.ContainsFunc(c, holds) }
	global := some(use.isGlobal)
	if some(use.needsHops) || some(func(u use) bool { return u.clock != c[0].clock || global && u.clock != nil }) {
		return false
	}
	sources := slices.DeleteFunc(slices.Clone(c), func(u use) bool { return !u.isSource() })
	restarts := global || some(func(u use) bool { return u.reinits }) // a reader may outlast its source
	meet, masked := restarts || len(sources) > 1 || some(use.joins), some(use.masks)
	for _, u := range sources {
		switch l, first := u.layout(f), sources[0].layout(f); {
		case !l.keepsSize && (meet || masked), l.hop != first.hop, l.gaussian != first.gaussian:
			return false
		case (restarts || meet && u.called) && (!l.hop.isKnown() || !l.gaussian.isKnown()): // one statement, several layouts
			return false
		case l.slidingSize*float64(ksmps) > maxSlidingRoom:
			return false
		}
	}
	return true
}

// wiring sorts f-signals into the sets that statements connect.
type wiring struct {
	joined   map[*ir.Var]*ir.Var // leads to the root of a set
	seen     map[place]bool
	uses     []use
	formulas formulas
}

func (w *wiring) root(v *ir.Var) *ir.Var {
	root := v
	for w.joined[root] != nil {
		root = w.joined[root]
	}
	for v != root {
		w.joined[v], v = root, w.joined[v]
	}
	return root
}

func (w *wiring) add(body *ir.Body, at place) {
	if body == nil {
		return
	}
	has := func(code ir.Code) bool {
		return slices.ContainsFunc(body.Code, func(op ir.Op) bool { return op.Code == code })
	}
	if at.body = body; has(ir.SetKsmps) {
		at.clock = body
	}
	if w.seen[at] {
		return
	}
	w.seen[at] = true
	reinits := has(ir.Reinit)
	for i := range body.Code {
		op := &body.Code[i]
		w.formulas.note(op)
		w.add(op.Callee, place{clock: at.clock, called: true})
		if !slices.ContainsFunc(op.Args, isSpectral) && !slices.ContainsFunc(op.Results, isSpectral) {
			continue
		}
		signals := slices.Concat(op.Args, op.Results)
		if op.Callee != nil {
			signals = slices.Concat(signals, op.Callee.Inputs, op.Callee.Outputs)
		}
		signals = slices.DeleteFunc(signals, func(v *ir.Var) bool { return !isSpectral(v) })
		for _, v := range signals[1:] {
			if a, b := w.root(signals[0]), w.root(v); a != b {
				w.joined[b] = a
			}
		}
		w.uses = append(w.uses, use{op, at, signals, reinits})
	}
}

func isSpectral(v *ir.Var) bool { return v != nil && v.Type.Kind == wire.F }
