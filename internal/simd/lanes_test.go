package simd

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// newSignal returns a signal with storage of its own in each lane.
func newSignal() (signal [Lanes]*[MaxPeriods]float64) {
	for lane := range signal {
		signal[lane] = new([MaxPeriods]float64)
	}
	return signal
}

// sawtooth gives x = x + step, less 1 where that reaches 1. Its registers are x, step, 1 and a condition.
var sawtooth = []Instruction{
	{Action: DoAdd, D: 0, A: 0, B: 1}, {Action: DoLessEqual, D: 3, A: 2, B: 0}, {Action: DoSub, D: 0, A: 0, B: 3},
	{Action: DoGive, D: 0, A: 0}, {Action: DoEnd},
}

func TestMachineRunsAProgramInEveryLane(t *testing.T) {
	m := Machine{Program: sawtooth, Registers: make([]Register, 4), Signals: [][Lanes]*[MaxPeriods]float64{newSignal()}, End: 40, Active: 0xff, Every: 0xff}
	for lane := range Lanes {
		m.Registers[1][lane], m.Registers[2][lane] = float64(lane)/8, 1
	}
	m.Run()
	for lane, x := range m.Signals[0] {
		for k, got := range x[:40] {
			if want := float64((k+1)*lane%8) / 8; got != want {
				t.Fatalf("period %d of lane %d is %v, want %v", k, lane, got, want)
			}
		}
	}
}

func TestMachineTwinsAgree(t *testing.T) {
	const registers, periods = 4, 3
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.Int32Range(1, 12).Draw(t, "length")
		register, program := rapid.Int32Range(0, registers-1), []Instruction{}
		for at := range length {
			i := Instruction{Action(rapid.Int32Range(0, int32(DoStop)).Draw(t, "action")), register.Draw(t, "d"), register.Draw(t, "a"), register.Draw(t, "b"), register.Draw(t, "c")}
			if i.Action == DoJumpIf || i.Action == DoJumpUnless {
				i.D = rapid.Int32Range(at+1, length).Draw(t, "target")
			}
			if i.Action == DoRepeatIf || i.Action == DoRepeatUnless {
				i.D, i.B = rapid.Int32Range(0, at).Draw(t, "target"), i.B+1
			}
			program = append(program, i)
		}
		numbers := drawFloats(t, anyFloat, registers*Lanes, "numbers")
		for i := range Lanes { // the first register makes good indices, but for one
			numbers[i] = float64(rapid.IntRange(0, 50).Draw(t, "index")) / 16
		}
		every := LaneSet(1<<rapid.IntRange(1, Lanes).Draw(t, "lanes") - 1)
		active := every & LaneSet(rapid.SampledFrom([]int{0xff, 0xff, 0x55}).Draw(t, "active"))
		requireTwins(t, 3+registers*Lanes*(1+periods), func(dst []float64) {
			m := Machine{Program: append(program, Instruction{Action: DoEnd}), End: periods, Active: active, Every: every, Budget: Budget{Limit: 9}}
			for values := range slices.Chunk(numbers, Lanes) {
				m.Registers, m.Signals = append(m.Registers, Register(values)), append(m.Signals, newSignal())
				row := Row{Hi: periods}
				for lane, x := range m.Signals[len(m.Signals)-1] {
					copy(x[:periods], numbers[lane:])
					row.Numbers[lane] = x[:periods]
				}
				m.Rows = append(m.Rows, row)
			}
			m.Run()
			dst[0], dst[1], dst[2] = float64(m.At), float64(m.Period), float64(m.Spent)
			state := dst[3:3]
			for i, r := range m.Registers {
				state = append(state, r[:]...)
				for _, x := range m.Signals[i] {
					state = append(state, x[:periods]...)
				}
			}
		})
	})
}

func BenchmarkMachine(b *testing.B) {
	m := Machine{Program: sawtooth, Registers: make([]Register, 4), Signals: [][Lanes]*[MaxPeriods]float64{newSignal()}, Active: 0xff, Every: 0xff}
	benchmarkTwins(b, func(dst []float64) {
		m.At, m.Period, m.End = 0, 0, len(dst)
		m.Run()
	})
}
