package plan

import (
	"slices"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// layOut moves the audio signals to the end of the memory, which a note that plays wide never touches.
func (c *Code) layOut() {
	memory := make([]float64, 0, len(c.Memory))
	for _, audio := range []bool{false, true} {
		c.Scalars = len(memory)
		for _, v := range c.Vars {
			if v.Width > 0 && v.audio() == audio {
				v.At, memory = int32(len(memory)), append(memory, c.Memory[v.At:][:v.Width]...)
			}
		}
	}
	c.Memory = memory
	c.InitFillsAudio = slices.ContainsFunc(c.Ops, func(op *Op) bool {
		return op.atInit() && !op.HasUnit() && slices.ContainsFunc(op.Results, (*Var).audio)
	})
}

// markReinits finds the init operations that each reinit can run.
func (c *Code) markReinits() {
	for _, reinit := range c.Ops {
		if reinit.Code != ir.Reinit {
			continue
		}
		reached := c.reachable(reinit.Target, func(op *Op) (falls, jumps bool) {
			if !op.atInit() {
				return true, false
			}
			return op.Code != ir.Jump && op.Code != ir.EndReinit, op.jumps()
		})
		for i, op := range c.Ops {
			if reached[i] && op.atInit() {
				op.InReinit = true
				reinit.reach = append(reinit.reach, op)
			}
		}
	}
}

// reachable marks the operations that control can reach from start.
func (c *Code) reachable(start int, exits func(*Op) (falls, jumps bool)) []bool {
	reached := make([]bool, len(c.Ops))
	for pending := []int{start}; len(pending) > 0; {
		i := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for falls := true; falls && i < len(c.Ops) && !reached[i]; i++ {
			reached[i] = true
			var jumps bool
			if falls, jumps = exits(c.Ops[i]); jumps {
				pending = append(pending, c.Ops[i].Target)
			}
		}
	}
	return reached
}

// markFixed finds the variables that keep their value after the init pass, and the jumps that they decide.
func (c *Code) markFixed() {
	for _, v := range c.Vars {
		v.Fixed = !v.Global || v.constant
	}
	for _, v := range c.Inputs {
		v.Fixed = v.Type == wire.Type{Kind: wire.I}
	}
	for _, op := range c.Ops {
		for _, v := range op.Results {
			if op.InReinit || op.Plays() && v.Type != (wire.Type{Kind: wire.I}) {
				v.Fixed = false
			}
		}
	}
	for _, op := range c.Ops {
		if op.decided() {
			c.switches = append(c.switches, op)
		}
	}
}

// decided reports whether op is a conditional jump that goes the same way in every period.
func (o *Op) decided() bool {
	return o.Plays() && o.jumps() && o.Code != ir.Jump && o.Args[0].Fixed
}
