package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// kernel starts a function, given its name and its Go parameter list and results.
func kernel(name, signature string) {
	build.TEXT(name, build.NOSPLIT, "func"+signature)
	build.Pragma("noescape")
}

// leave ends a kernel that has used 256-bit registers.
func leave() {
	build.VZEROUPPER()
	build.RET()
}

// word loads a pointer or integer parameter.
func word(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// address returns the place of a parameter.
func address(name string) operand.Mem {
	p, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return p.Addr
}

// spread loads a 64-bit parameter into four lanes.
func spread(name string) reg.VecVirtual { return broadcast(address(name)) }

// broadcast loads a 64-bit value into four lanes.
func broadcast(m operand.Mem) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSD(m, v)
	return v
}

// local moves a word to the stack, to spare a register.
func local(x reg.Register) operand.Mem {
	m := build.AllocLocal(8)
	build.MOVQ(x, m)
	return m
}

// at addresses base[i + offset] in an array of 64-bit values.
func at(base, i reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: 8, Disp: 8 * offset}
}

// zero returns a new register that holds 0.
func zero() reg.GPVirtual {
	i := build.GP64()
	build.XORL(i.As32(), i.As32())
	return i
}

var labels int

func newLabel(name string) string {
	labels++
	return fmt.Sprint(name, labels)
}

// stride emits: for ; i+step <= n; i += step { body }.
func stride(i, n reg.Register, step int, body func()) {
	top, done, last := newLabel("loop"), newLabel("done"), build.GP64()
	build.LEAQ(operand.Mem{Base: n, Disp: -step}, last)
	build.CMPQ(i, last)
	build.JG(operand.LabelRef(done))
	build.Label(top)
	body()
	build.ADDQ(operand.U32(step), i)
	build.CMPQ(i, last)
	build.JLE(operand.LabelRef(top))
	build.Label(done)
}

// branch emits taken for when the conditional jump is taken, and otherwise for when it is not.
func branch(jump func(operand.Op), taken, otherwise func()) {
	there, done := newLabel("taken"), newLabel("done")
	jump(operand.LabelRef(there))
	otherwise()
	build.JMP(operand.LabelRef(done))
	build.Label(there)
	taken()
	build.Label(done)
}

var constants = map[[4]uint64]operand.Mem{}

// lanes returns a read-only operand of four 64-bit values.
func lanes(values [4]uint64) operand.Mem {
	if m, ok := constants[values]; ok {
		return m
	}
	m := build.GLOBL(fmt.Sprint("constant", len(constants)), build.RODATA|build.NOPTR)
	for i, v := range values {
		build.DATA(8*i, operand.U64(v))
	}
	constants[values] = m
	return m
}

// fourWords and fourFloats return a read-only operand that holds v in each lane.
func fourWords(v uint64) operand.Mem   { return lanes([4]uint64{v, v, v, v}) }
func fourFloats(v float64) operand.Mem { return fourWords(math.Float64bits(v)) }
