package simd

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func drawTable(t *rapid.T) []float64 {
	return drawFloats(t, rapid.Float64Range(-2, 2), rapid.SampledFrom([]int{1, 2, 7, 8, 12, 64}).Draw(t, "size")+1, "table")
}

// drawSignal draws n values, or one that is held.
func drawSignal(t *rapid.T, n int, name string) []float64 {
	return drawFloats(t, anyFloat, rapid.SampledFrom([]int{1, n}).Draw(t, name+" length"), name)
}

func TestScanEqualsOneSampleAtATime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		periods, period := rapid.IntRange(1, 5).Draw(t, "periods"), rapid.OneOf(rapid.IntRange(1, 40), rapid.SampledFrom([]int{32, 64, 132, 135})).Draw(t, "period")
		n, table, interpolate := periods*period, drawTable(t), rapid.Bool().Draw(t, "interpolate")
		lengths := rapid.SampledFrom([]int{1, periods, n})
		hz, amp := drawFloats(t, anyFloat, lengths.Draw(t, "frequencies"), "hz"), drawFloats(t, anyFloat, lengths.Draw(t, "amplitudes"), "amp")
		start := Phase{At: rapid.Uint32().Draw(t, "phase"), Centre: rapid.Float64Range(-9, 9).Draw(t, "centre")}
		start.Tune(100, rapid.Uint8Range(24, 31).Draw(t, "bits"), rapid.Bool().Draw(t, "truncate"))
		want, p := make([]float64, n+1), start
		for i := range n {
			if want[i] = PointAt(table, p.At); interpolate {
				want[i] = LineAt(table, p.At)
			}
			want[i] *= amp[i*len(amp)/n]
			p.At += p.Step(hz[i*len(hz)/n])
		}
		want[n] = float64(p.At)
		requireBits(t, requireTwins(t, n+1, func(dst []float64) {
			p := start
			p.Scan(dst[:n], table, hz, amp, interpolate)
			dst[n] = float64(p.At)
		}), want)
	})
}

func TestScanOfASineTableIsASine(t *testing.T) {
	table := make([]float64, 5001)
	for i := range table {
		table[i] = math.Sin(2 * math.Pi * float64(i) / 5000)
	}
	var p Phase
	p.Tune(1024, 28, false)
	got := make([]float64, 1001)
	p.Scan(got, table, []float64{-37}, []float64{2}, true)
	for i, v := range got {
		if want := 2 * math.Sin(-2*math.Pi*37*float64(i)/1024); math.Abs(v-want) > 1e-6 {
			t.Fatalf("sample %d is %v, want %v", i, v, want)
		}
	}
}

func TestReadEqualsOneSampleAtATime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, table, interpolate := rapid.IntRange(1, 40).Draw(t, "n"), drawTable(t), rapid.Bool().Draw(t, "interpolate")
		x, amp, want := drawFloats(t, anyFloat, n, "x"), drawSignal(t, n, "amp"), make([]float64, n)
		ix := Index{rapid.Float64Range(-3, 3).Draw(t, "offset"), rapid.Float64Range(1, 8).Draw(t, "scale"), rapid.Bool().Draw(t, "wrap")}
		for i := range want {
			point, fraction := ix.Locate(x[i], len(table)-1)
			if want[i] = table[point]; interpolate {
				want[i] = Between(table, point, fraction)
				requireBits(t, []float64{ix.LineAt(table, x[i])}, want[i:i+1])
			}
			want[i] *= amp[i%len(amp)]
		}
		requireBits(t, requireTwins(t, n, func(dst []float64) { ix.Read(dst, table, x, amp, interpolate) }), want)
	})
}

func TestReadCubicEqualsOneSampleAtATime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table, ix := drawTable(t), Index{Offset: rapid.Float64Range(-3, 3).Draw(t, "offset"), Scale: 1, Wrap: rapid.Bool().Draw(t, "wrap")}
		from := rapid.SampledFrom([]*rapid.Generator[float64]{anyFloat, rapid.Float64Range(4, 60), rapid.Float64Range(-200, 200)}).Draw(t, "from")
		x := rapid.SliceOfN(from, 1, 40).Draw(t, "x")
		want := make([]float64, len(x))
		for i, v := range x {
			p, fraction := ix.Locate(v, len(table)-1)
			if want[i] = Between(table, p, fraction); p > 0 && p < len(table)-2 {
				want[i] = Cubic(table[p-1], table[p], table[p+1], table[p+2], fraction)
			}
		}
		requireBits(t, requireTwins(t, len(x), func(dst []float64) { ix.ReadCubic(dst, table, x, Between) }), want)
	})
}

func BenchmarkScan(b *testing.B) {
	table, hz, amp := make([]float64, 16385), rampOf(300, 1), rampOf(0, 1)
	var p Phase
	p.Tune(44100, 28, false)
	for _, interpolate := range []bool{false, true} {
		for _, hz := range [][]float64{hz[:1], hz} {
			b.Run(fmt.Sprintf("interpolate=%v/modulated=%v", interpolate, len(hz) > 1), func(b *testing.B) {
				benchmarkTwins(b, func(dst []float64) { p.Scan(dst, table, hz, amp, interpolate) })
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	table, x, ix := make([]float64, 8193), rampOf(-1, 0.011), Index{Scale: 8192, Wrap: true}
	benchmarkTwins(b, func(dst []float64) { ix.Read(dst, table, x, x[:1], true) })
}

func TestAnglesTwinsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 40).Draw(t, "n")
		hz, offset, start := drawSignal(t, n, "hz"), drawSignal(t, n, "offset"), rapid.Uint64().Draw(t, "phase")
		requireTwins(t, n+1, func(dst []float64) {
			p := FinePhase{at: start}
			p.Tune(100)
			p.Angles(dst[:n], hz, offset)
			dst[n] = p.Next(0)
		})
	})
}
