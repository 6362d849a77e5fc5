package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// laneCount emits arithmetic on four or eight lanes.
type laneCount int

func (w laneCount) suffix() string { return map[laneCount]string{4: "AVX2", 8: "AVX512"}[w] }

func (w laneCount) register() reg.VecVirtual {
	if w == 8 {
		return build.ZMM()
	}
	return build.YMM()
}

func (w laneCount) calc(op func(...operand.Op), a reg.Register, b operand.Op) reg.VecVirtual {
	r := w.register()
	op(b, a, r)
	return r
}

func (w laneCount) plus(a reg.Register, b operand.Op) reg.VecVirtual {
	return w.calc(build.VADDPD, a, b)
}

func (w laneCount) times(a reg.Register, b operand.Op) reg.VecVirtual {
	return w.calc(build.VMULPD, a, b)
}

func (w laneCount) broadcast(m operand.Mem) reg.VecVirtual {
	v := w.register()
	build.VBROADCASTSD(m, v)
	return v
}

// floats returns a register that holds value(i) in lane i.
func (w laneCount) floats(value func(i int) float64) reg.VecVirtual {
	half := func(first int) operand.Mem {
		var four [4]uint64
		for i := range four {
			four[i] = math.Float64bits(value(first + i))
		}
		return lanes(four)
	}
	v := w.register()
	if build.VMOVUPD(half(0), v.AsY()); w == 8 {
		build.VINSERTF64X4(operand.U8(1), half(4), v, v)
	}
	return v
}

func (w laneCount) minus(a reg.Register, b operand.Op) reg.VecVirtual {
	return w.calc(build.VSUBPD, a, b)
}

func (w laneCount) fetch(m operand.Mem) reg.VecVirtual {
	v := w.register()
	build.VMOVUPD(m, v)
	return v
}
