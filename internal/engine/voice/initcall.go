package voice

import (
	"cmp"
	"fmt"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/wire"
)

// initCall runs the init pass of a callee.
func (in *instance) initCall(op *plan.Op) error {
	v := in.voice
	c, err := in.callAt(op)
	if err != nil {
		return err
	}
	callee := c.callee
	if callee.calledBy != op || callee.nest != nil || in.nest != nil || in.nextNest != nil {
		callee.calledBy, callee.nest, in.nextNest = op, cmp.Or(in.nextNest, in.nest), nil
	}
	callee.clock.Ksmps, callee.inReinit = in.clock.Ksmps, in.inReinit || op.InReinit
	callee.clock.Origin, callee.clock.Frames = in.clock.Origin, in.clock.Frames
	for i, to := range callee.code.Inputs {
		switch from := op.Args[i]; {
		case to.Type.Kind != wire.A && to.Width > 0:
			callee.memory[to.At] = in.memory[from.At]
		case to.Width > 0:
		case op.Lends(i):
			callee.objects[to.At].Array = in.objects[from.At].Array
		default:
			if err := in.copyObject(op, &callee.objects[to.At], in.object(v.world, from)); err != nil {
				return err
			}
		}
	}
	if err := callee.runInit(); err != nil {
		return err
	}
	if op.Plays() {
		callee.choosePath()
		c.plain = callee.clock.Ksmps == in.clock.Ksmps && op.PassesPlainly()
	}
	if in.p3 != nil && callee.p3 != nil && v.pass == starting {
		*in.p3 = v.P3
	}
	for i, to := range op.Results {
		switch from := callee.code.Outputs[i]; {
		case to.Type.Kind != wire.A && to.Width > 0:
			in.memory[to.At] = callee.memory[from.At]
		case to.Width == 0:
			if err := in.copyObject(op, in.object(v.world, to), &callee.objects[from.At]); err != nil {
				return err
			}
		}
	}
	return nil
}

// callAt returns the unit of a call. Calls of a mere function share one, so a recursion takes memory by its depth alone.
func (in *instance) callAt(op *plan.Op) (*callUnit, error) {
	v, site := in.voice, op.Site
	if op.Callee.Function {
		site = op.FirstCall
	}
	if c, ok := in.units[site].(*callUnit); ok {
		return c, nil
	}
	if in.depth >= v.world.MaxDepth {
		return nil, fatal{fmt.Errorf("%s recurses too deep: the limit is %d calls; does it stop at init time?", op.Name, v.world.MaxDepth)}
	}
	callee, err := v.newInstance(op.Callee, in, op.Name)
	if err != nil {
		return nil, err
	}
	c := &callUnit{callee: callee}
	if op.Plays() {
		c.inputs, c.outputs = callee.homes(v.world, nil, op.Callee.Inputs), callee.homes(v.world, nil, op.Callee.Outputs)
	}
	in.units[site] = c
	return c, nil
}
