package simd

import (
	"math"
	"math/bits"
	"slices"
)

// Lanes is how many notes a Machine computes at once.
const Lanes = 8

// Register holds a number for each lane.
type Register [Lanes]float64

// LaneSet has a bit for each lane.
type LaneSet uint8

// Action names what an instruction of a Machine does. A comparison gives 1 or 0.
type Action int32

// The actions. D, A, B and C are registers, unless it says otherwise.
const (
	DoCopy Action = iota // D = A
	DoAdd                // D = A + B
	DoSub
	DoMul
	DoDiv
	DoLess
	DoLessEqual
	DoEqual
	DoNotEqual
	DoSelect     // D = B where A is not 0, and C elsewhere
	DoTake       // D = the present period of signal A
	DoGive       // the present period of signal D = A; of lanes that share a place, the first counts
	DoJumpIf     // to instruction D, in the active lanes where A is not 0; it stops unless that is none or every lane
	DoJumpUnless // likewise where A is 0
	DoJoin       // it stops unless every lane is active
	DoEnd        // back to instruction 0 for the next period; it stops after the last
	DoSin        // D = SinOf(A); it stops instead if a lane is too large for the kernel
	DoLoad       // D = number B of row A; it stops unless every lane is active, and at a lane whose B is out of bounds
	DoStore      // likewise, from D to the row
	DoRepeatIf   // DoJumpIf, backward; it spends B steps, and stops rather than pass the budget
	DoRepeatUnless
	DoStop
)

// Instruction is one step of a Machine.
type Instruction struct {
	Action     Action
	D, A, B, C int32
}

// MaxPeriods is the length of a Machine's signals.
const MaxPeriods = 2048

// Machine repeats a short program on single numbers, period after period, in every lane. It does
// the common cases, and stops at an instruction that its owner has to carry out.
type Machine struct {
	Program         []Instruction // ends with DoEnd, and names only registers and signals that exist
	Registers       []Register
	Signals         [][Lanes]*[MaxPeriods]float64
	At, Period, End int     // the next instruction; Period < End <= MaxPeriods
	Active, Every   LaneSet // Every has the lowest lanes
	Rows            []Row
	Budget
}

// Row is numbers of each lane's own. An index from Lo up to, but without, Hi is inside all of them.
type Row struct {
	Lo, Hi  float64
	Numbers [Lanes][]float64
}

// Budget counts the steps of the loops in one period.
type Budget struct{ Spent, Limit int64 }

// Run goes on until it stops at an instruction, or until Period reaches End.
func (m *Machine) Run() {
	if useAVX2 {
		m.At, m.Period = lanesAVX2((*int32)(&m.Program[0].Action), &m.Registers[0][0], m.firstSignal(), m.At, m.Period, m.End, uint64(m.Active), uint64(m.Every), m.firstRow(), &m.Spent)
	} else {
		m.At, m.Period = m.runPlain(m.At, m.Period)
	}
}

func (m *Machine) firstSignal() **[MaxPeriods]float64 {
	if len(m.Signals) == 0 {
		return nil
	}
	return &m.Signals[0][0]
}

func (m *Machine) firstRow() *float64 {
	if len(m.Rows) == 0 {
		return nil
	}
	return &m.Rows[0].Lo
}

// index carries out DoLoad or DoStore, and reports whether it has done so in every lane.
func (m *Machine) index(i *Instruction) bool {
	row, values := &m.Rows[i.A], &m.Registers[i.D]
	for lane, index := range m.Registers[i.B][:bits.Len8(uint8(m.Every))] {
		switch {
		case !(index >= row.Lo && index < row.Hi):
			return false
		case i.Action == DoLoad:
			values[lane] = row.Numbers[lane][int(index)]
		default:
			row.Numbers[lane][int(index)] = values[lane]
		}
	}
	return true
}

func (m *Machine) runPlain(at, period int) (int, int) {
	for r, program := m.Registers, m.Program; ; at++ {
		switch i := &program[at]; i.Action {
		case DoCopy:
			r[i.D] = r[i.A]
		case DoAdd:
			d, a, b := &r[i.D], &r[i.A], &r[i.B]
			d[0], d[1], d[2], d[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
			d[4], d[5], d[6], d[7] = a[4]+b[4], a[5]+b[5], a[6]+b[6], a[7]+b[7]
		case DoMul:
			d, a, b := &r[i.D], &r[i.A], &r[i.B]
			d[0], d[1], d[2], d[3] = a[0]*b[0], a[1]*b[1], a[2]*b[2], a[3]*b[3]
			d[4], d[5], d[6], d[7] = a[4]*b[4], a[5]*b[5], a[6]*b[6], a[7]*b[7]
		case DoTake:
			d, x, k := &r[i.D], &m.Signals[i.A], period&(MaxPeriods-1)
			d[0], d[1], d[2], d[3] = x[0][k], x[1][k], x[2][k], x[3][k]
			d[4], d[5], d[6], d[7] = x[4][k], x[5][k], x[6][k], x[7][k]
		case DoGive:
			a, x, k := &r[i.A], &m.Signals[i.D], period&(MaxPeriods-1)
			x[7][k], x[6][k], x[5][k], x[4][k] = a[7], a[6], a[5], a[4]
			x[3][k], x[2][k], x[1][k], x[0][k] = a[3], a[2], a[1], a[0]
		case DoJumpIf, DoJumpUnless:
			if jumping := m.Jumping(i); jumping == m.Every {
				at = int(i.D) - 1
			} else if jumping != 0 {
				return at, period
			}
		case DoJoin:
			if m.Active != m.Every {
				return at, period
			}
		case DoEnd:
			if period, m.Spent = period+1, 0; period == m.End {
				return at, period
			}
			at = -1
		case DoSin:
			if slices.ContainsFunc(r[i.A][:], func(x float64) bool { return !(math.Abs(x) < sineLimit) }) {
				return at, period
			}
			for lane, x := range r[i.A] {
				r[i.D][lane] = SinOf(x)
			}
		case DoLoad, DoStore:
			if m.Active != m.Every || !m.index(i) {
				return at, period
			}
		case DoRepeatIf, DoRepeatUnless:
			if jumping := m.Jumping(i); jumping != 0 {
				if jumping != m.Every || m.Spent+int64(i.B) > m.Limit {
					return at, period
				}
				at, m.Spent = int(i.D)-1, m.Spent+int64(i.B)
			}
		case DoStop:
			return at, period
		default:
			i.Action.apply(&r[i.D], &r[i.A], &r[i.B], &r[i.C])
		}
	}
}

func (action Action) apply(d, a, b, c *Register) {
	each := func(f func(x, y float64) float64) {
		for lane := range d {
			d[lane] = f(a[lane], b[lane])
		}
	}
	switch action {
	case DoSub:
		each(func(x, y float64) float64 { return x - y })
	case DoDiv:
		each(func(x, y float64) float64 { return x / y })
	case DoLess:
		each(func(x, y float64) float64 { return truths[bit(x < y)&1] })
	case DoLessEqual:
		each(func(x, y float64) float64 { return truths[bit(x <= y)&1] })
	case DoEqual:
		each(func(x, y float64) float64 { return truths[bit(x == y)&1] })
	case DoNotEqual:
		each(func(x, y float64) float64 { return truths[bit(x != y)&1] })
	default:
		for lane, condition := range a {
			d[lane] = [...]*Register{c, b}[bit(condition != 0)&1][lane]
		}
	}
}

var truths = [2]float64{0, 1}

func bit(b bool) LaneSet {
	if b {
		return 1
	}
	return 0
}

// Jumping returns the active lanes that take a jump.
func (m *Machine) Jumping(jump *Instruction) LaneSet {
	r := &m.Registers[jump.A]
	holds := bit(r[0] != 0) | bit(r[1] != 0)<<1 | bit(r[2] != 0)<<2 | bit(r[3] != 0)<<3 |
		bit(r[4] != 0)<<4 | bit(r[5] != 0)<<5 | bit(r[6] != 0)<<6 | bit(r[7] != 0)<<7
	if jump.Action == DoJumpUnless || jump.Action == DoRepeatUnless {
		return m.Active &^ holds
	}
	return m.Active & holds
}
