package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// This kernel follows Machine.runPlain in ../lanes.go.

// The fields of an instruction, by their offsets.
const (
	fieldD = 4 + 4*iota
	fieldA
	fieldB
	fieldC
	instructionBytes
)

// The predicates of VCMPPD that compare as Go does.
const equal, less, lessEqual, notEqual = 0x00, 0x11, 0x12, 0x04

// machine emits the parts of the interpreter.
type machine struct {
	program, next, registers, signals, period reg.Register
}

func init() {
	group("lanes", func() {
		kernel("lanesAVX2", "(program *int32, registers *float64, signals **[2048]float64, at, period, end int, active, every uint64, rows *float64, budget *int64) (stop, reached int)")
		m := machine{program: word("program"), next: build.GP64(), registers: word("registers"), signals: word("signals"), period: word("period")}
		active, every, end, action := word("active"), word("every"), word("end"), build.GP32()
		truth := func(predicate uint8) func() {
			return m.binary(func(a reg.Register, b operand.Op) reg.VecVirtual {
				return calc(build.VANDPD, compare(a, b, predicate), fourFloats(1))
			})
		}
		jump := func(predicate uint8, spends bool) func() {
			return func() {
				jumping := m.where(predicate)
				build.ANDQ(active, jumping)
				build.JE(operand.LabelRef("advance"))
				build.CMPQ(jumping, every)
				build.JNE(operand.LabelRef("stop"))
				if spends {
					m.spend()
				}
				m.goTo(m.field(fieldD))
			}
		}
		actions := []func(){
			m.binary(func(a reg.Register, _ operand.Op) reg.VecVirtual { return a.(reg.VecVirtual) }),
			m.binary(plus), m.binary(minus), m.binary(times),
			m.binary(func(a reg.Register, b operand.Op) reg.VecVirtual { return calc(build.VDIVPD, a, b) }),
			truth(less), truth(lessEqual), truth(equal), truth(notEqual),
			m.choose, m.take, m.give, jump(notEqual, false), jump(equal, false),
			func() {
				build.CMPQ(active, every)
				build.JNE(operand.LabelRef("stop"))
				m.advance()
			},
			func() {
				build.MOVQ(operand.U32(0), operand.Mem{Base: word("budget")})
				build.INCQ(m.period)
				build.CMPQ(m.period, end)
				build.JE(operand.LabelRef("stop"))
				build.MOVQ(m.program, m.next)
				build.JMP(operand.LabelRef("dispatch"))
			},
			m.sine, m.index(active, every, false), m.index(active, every, true), jump(notEqual, true), jump(equal, true),
			func() { build.JMP(operand.LabelRef("stop")) },
		}
		m.goTo(word("at"))
		build.Label("advance")
		build.ADDQ(operand.U8(instructionBytes), m.next)
		build.Label("dispatch")
		build.MOVL(operand.Mem{Base: m.next}, action)
		dispatch(action, 0, actions)
		build.Label("stop")
		build.SUBQ(m.program, m.next)
		build.IMUL3Q(operand.U32(1<<31/instructionBytes+1), m.next, m.next) // a division, exact for its multiples
		build.SHRQ(operand.U8(31), m.next)
		build.Store(m.next, build.Return("stop"))
		build.Store(m.period, build.Return("reached"))
		leave()
	})
}

// dispatch emits a binary search among the actions that are numbered from first. Each ends with a jump.
func dispatch(action reg.Register, first int, actions []func()) {
	if len(actions) == 1 {
		actions[0]()
		return
	}
	half, upper := len(actions)/2, newLabel("upper")
	build.CMPL(action, operand.U8(uint8(first+half)))
	build.JGE(operand.LabelRef(upper))
	dispatch(action, first, actions[:half])
	build.Label(upper)
	dispatch(action, first+half, actions[half:])
}

func compare(a reg.Register, b operand.Op, predicate uint8) reg.VecVirtual {
	v := build.YMM()
	build.VCMPPD(operand.U8(predicate), b, a, v)
	return v
}

func (m machine) advance() {
	build.ADDQ(operand.U8(instructionBytes), m.next)
	build.JMP(operand.LabelRef("dispatch"))
}

func (m machine) goTo(instruction reg.Register) {
	build.IMUL3Q(operand.U8(instructionBytes), instruction, m.next)
	build.ADDQ(m.program, m.next)
	build.JMP(operand.LabelRef("dispatch"))
}

func (m machine) field(offset int) reg.Register {
	v := build.GP64()
	build.MOVL(operand.Mem{Base: m.next, Disp: offset}, v.As32())
	return v
}

// row returns the 64 bytes that a field names among those at base.
func (m machine) row(base reg.Register, offset int) operand.Mem {
	i := m.field(offset)
	build.SHLQ(operand.U8(6), i)
	return operand.Mem{Base: base, Index: i, Scale: 1}
}

func (m machine) binary(f func(a reg.Register, b operand.Op) reg.VecVirtual) func() {
	return func() {
		d, a, b := m.row(m.registers, fieldD), m.row(m.registers, fieldA), m.row(m.registers, fieldB)
		for half := 0; half < 64; half += 32 {
			build.VMOVUPD(f(fetch(a.Offset(half)), b.Offset(half)), d.Offset(half))
		}
		m.advance()
	}
}

func (m machine) sine() {
	d, a := m.row(m.registers, fieldD), m.row(m.registers, fieldA)
	halves := []reg.Register{fetch(a), fetch(a.Offset(32))}
	for _, x := range halves {
		unlessBelow(x, fourFloats(sineLimit), "stop")
	}
	for half, x := range halves {
		build.VMOVUPD(sine(x), d.Offset(32*half))
	}
	m.advance()
}

func (m machine) spend() {
	budget, spent := word("budget"), m.field(fieldB)
	build.ADDQ(operand.Mem{Base: budget}, spent)
	build.CMPQ(spent, operand.Mem{Base: budget, Disp: 8})
	build.JG(operand.LabelRef("stop"))
	build.MOVQ(spent, operand.Mem{Base: budget})
}

// The layout of a Row.
const (
	rowNumbers = 16
	rowBytes   = rowNumbers + 8*sliceBytes
)

func (m machine) index(active, every reg.Register, stores bool) func() {
	return func() {
		build.CMPQ(active, every)
		build.JNE(operand.LabelRef("stop"))
		row, values, indices := m.field(fieldA), build.GP64(), build.GP64()
		build.IMUL3Q(operand.U32(rowBytes), row, row)
		build.ADDQ(word("rows"), row)
		build.LEAQ(m.row(m.registers, fieldD), values)
		build.LEAQ(m.row(m.registers, fieldB), indices)
		done := newLabel("indexed")
		for lane := range 8 {
			x, place := build.XMM(), build.GP64()
			build.VMOVSD(operand.Mem{Base: indices, Disp: 8 * lane}, x)
			build.VUCOMISD(operand.Mem{Base: row}, x)
			build.JCS(operand.LabelRef("stop")) // below, or NaN
			build.VUCOMISD(operand.Mem{Base: row, Disp: 8}, x)
			build.JCC(operand.LabelRef("stop"))
			build.VCVTTSD2SIQ(x, place)
			build.SHLQ(operand.U8(3), place)
			build.ADDQ(operand.Mem{Base: row, Disp: rowNumbers + lane*sliceBytes}, place)
			from, to := operand.Mem{Base: place}, operand.Mem{Base: values, Disp: 8 * lane}
			if stores {
				from, to = to, from
			}
			build.VMOVSD(from, x)
			build.VMOVSD(x, to)
			build.CMPQ(every, operand.U32(uint32(2<<lane)))
			build.JCS(operand.LabelRef(done))
		}
		build.Label(done)
		m.advance()
	}
}

func (m machine) choose() {
	d, a, b, c := m.row(m.registers, fieldD), m.row(m.registers, fieldA), m.row(m.registers, fieldB), m.row(m.registers, fieldC)
	for half := 0; half < 64; half += 32 {
		v := fetch(c.Offset(half))
		build.VBLENDVPD(compare(fetch(a.Offset(half)), fourFloats(0), notEqual), b.Offset(half), v, v)
		build.VMOVUPD(v, d.Offset(half))
	}
	m.advance()
}

// where returns the lanes in which register A compares so with 0.
func (m machine) where(predicate uint8) reg.Register {
	a, low, high := m.row(m.registers, fieldA), build.GP64(), build.GP64()
	build.VMOVMSKPD(compare(fetch(a), fourFloats(0), predicate), low.As32())
	build.VMOVMSKPD(compare(fetch(a.Offset(32)), fourFloats(0), predicate), high.As32())
	build.SHLQ(operand.U8(4), high)
	build.ORQ(high, low)
	return low
}

// now returns the present period of one lane of a signal.
func (m machine) now(signal operand.Mem, lane int) operand.Mem {
	x := build.GP64()
	build.MOVQ(signal.Offset(8*lane), x)
	return at(x, m.period, 0)
}

func (m machine) take() {
	d, signal := m.row(m.registers, fieldD), m.row(m.signals, fieldA)
	for first := 0; first < 8; first += 4 {
		var places [4]operand.Mem
		for lane := range places {
			places[lane] = m.now(signal, first+lane)
		}
		build.VMOVUPD(singles(places), d.Offset(8*first))
	}
	m.advance()
}

func (m machine) give() {
	signal, a := m.row(m.signals, fieldD), m.row(m.registers, fieldA)
	for lane := 6; lane >= 0; lane -= 2 {
		v := build.XMM()
		build.VMOVUPD(a.Offset(8*lane), v)
		build.VMOVHPD(v, m.now(signal, lane+1))
		build.VMOVLPD(v, m.now(signal, lane))
	}
	m.advance()
}
