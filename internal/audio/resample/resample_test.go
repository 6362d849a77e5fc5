package resample

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

type frames [][]float64

func (f frames) Read(channels [][]float64) (n int, err error) {
	for c := range f {
		n = copy(channels[c], f[c])
		f[c] = f[c][n:]
	}
	return n, nil
}

func drain(source Source, channels, step int) [][]float64 {
	all, block := make([][]float64, channels), make([][]float64, channels)
	for c := range block {
		block[c] = slices.Repeat([]float64{9}, step)
	}
	for n := step; n == step; {
		n, _ = source.Read(block)
		for c := range all {
			all[c] = append(all[c], block[c][:n]...)
		}
	}
	return all
}

func sine(hz float64, rate, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = math.Sin(2 * math.Pi * hz * float64(i) / float64(rate))
	}
	return x
}

// A tone in the pass band must arrive as the same function of time, and one above the new Nyquist frequency not at all.
func TestTones(t *testing.T) {
	for _, c := range []struct {
		from, to int
		hz       float64
	}{
		{96000, 44100, 1000}, {96000, 44100, 20000}, {96000, 44100, 22100}, {96000, 44100, 30000}, {44100, 48000, 20000},
		{8000, 44100, 3600}, {44100, 44101, 19000}, {192000, 8001, 3000}, {192000, 8001, 4100},
	} {
		got := drain(Rate(frames{sine(c.hz, c.from, c.from/5)}, 1, c.from, c.to), 1, 500)[0]
		want, worst := sine(c.hz, c.to, len(got)), 0.0
		if c.hz > float64(c.to)/2 {
			clear(want)
		}
		for i := len(got) / 4; i < 3*len(got)/4; i++ {
			worst = max(worst, math.Abs(got[i]-want[i]))
		}
		if level := 20 * math.Log10(worst); level > -110 || len(got) < c.to/5 {
			t.Errorf("%+v: %d frames with an error at %.0f dB", c, len(got), level)
		}
	}
}

func TestLengthAndCallSize(t *testing.T) {
	rates := rapid.SampledFrom([]int{8000, 16000, 24000, 32000, 48000, 96000})
	rapid.Check(t, func(t *rapid.T) {
		from, to, n := rates.Draw(t, "from"), rates.Draw(t, "to"), rapid.IntRange(0, 9000).Draw(t, "frames")
		x := sine(440, from, n)
		whole := drain(Rate(frames{x}, 1, from, to), 1, 200000)[0]
		parts := drain(Rate(frames{x}, 1, from, to), 1, rapid.IntRange(1, 5000).Draw(t, "step"))[0]
		if want := (n*to + from - 1) / from; len(whole) != want || !slices.Equal(whole, parts) {
			t.Fatalf("%d frames at once and %d in parts, want the same %d", len(whole), len(parts), want)
		}
	})
}

func TestChannels(t *testing.T) {
	for _, c := range []struct{ in, want frames }{
		{frames{{1}}, frames{{1}, {1}}},
		{frames{{1}, {2}}, frames{{1.5}}},
		{frames{{1}, {2}}, frames{{1}, {2}, {0}}},
		{frames{{1}, {2}, {3}}, frames{{1}, {2}}},
	} {
		if got := frames(drain(Channels(c.in, len(c.in), len(c.want)), len(c.want), 4)); !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
