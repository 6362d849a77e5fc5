package voice

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// binding is the blocks of a wide plan, bound to one worker's buffers. It stays in that worker's
// cache from note to note; only what lies in the note's own memory is bound anew.
type binding struct {
	key    bindingKey
	blocks []ugens.Block
	homes  []home
	owner  *instance
}

type bindingKey struct {
	wide  *plan.Wide
	first *[]float64 // of the buffers
}

// home is an argument that lies in the note's memory.
type home struct {
	arg *wire.Arg
	v   *plan.Var
}

// maxBindings bounds a worker's cache, for pieces with very many paths.
const maxBindings = 1024

// bind returns the blocks on which the instance plays a plan.
func (in *instance) bind(wide *plan.Wide, buffers [][]float64) []ugens.Block {
	w, key := in.voice.worker, bindingKey{wide, &buffers[:1][0]}
	b := w.bound
	if b == nil || b.key != key {
		if b = w.bindings[key]; b == nil {
			if len(w.bindings) == maxBindings {
				clear(w.bindings)
			}
			b = &binding{key: key}
			b.add(wide.Steps, buffers)
			w.bindings[key] = b
		}
		w.bound = b
	}
	if b.owner != in {
		b.owner = in
		for i := range b.blocks {
			in.setClockOf(&b.blocks[i])
		}
		for _, h := range b.homes {
			in.setHome(w.world, h.arg, h.v)
		}
	}
	return b.blocks
}

func (b *binding) add(steps []plan.Step, buffers [][]float64) {
	for _, step := range steps {
		if step.Kind != plan.Region && step.Kind != plan.Spread {
			var block ugens.Block
			*builtin.Wires(&block) = wire.Call{Args: b.args(step.Args, buffers), Results: b.args(step.Results, buffers), Audio: step.Op.Audio}
			for _, arg := range step.Args {
				if arg.Offset != nil {
					builtin.Wires(&block).Offset = new(wire.Arg)
					b.homes = append(b.homes, home{builtin.Wires(&block).Offset, arg.Offset})
				}
			}
			b.blocks = append(b.blocks, block)
		}
		b.add(step.Loop, buffers)
	}
}

func (b *binding) args(operands []plan.Operand, buffers [][]float64) []wire.Arg {
	args := make([]wire.Arg, len(operands))
	for i, o := range operands {
		if args[i] = (wire.Arg{Type: o.Type, Fixed: o.Var.Fixed}); o.Buffer >= 0 {
			args[i].Data = buffers[o.Buffer]
		} else {
			b.homes = append(b.homes, home{&args[i], o.Var})
		}
	}
	return args
}
