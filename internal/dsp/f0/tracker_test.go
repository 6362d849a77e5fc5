package f0

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// sound returns seconds of harmonics, with the given amplitudes, on a pitch that may move.
func sound(rate, seconds float64, hz func(t float64) float64, amplitudes ...float64) []float64 {
	x, phase := make([]float64, int(seconds*rate)), 0.0
	for i := range x {
		f := hz((float64(i) + 0.5) / rate)
		for h, a := range amplitudes {
			if n := float64(h + 1); n*f < 0.45*rate {
				x[i] += 0.2 * a * math.Sin(n*phase+n*n)
			}
		}
		phase += 2 * math.Pi * f / rate
	}
	return x
}

func steady(hz float64) func(float64) float64 { return func(float64) float64 { return hz } }

func cents(hz, want float64) float64 { return math.Abs(1200 * math.Log2(hz/want)) }

func noise(n int, level float64) []float64 {
	random, x := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for i := range x {
		x[i] = level * random.NormFloat64()
	}
	return x
}

// track returns every estimate of a sound, and the seconds between them.
func track(t rapid.TB, c Config, channels ...[]float64) (estimates []Estimate, step float64) {
	at := 0
	r := NewReader(c, len(channels), func(dst [][]float64) (n int, err error) {
		for i := range dst {
			n = copy(dst[i], channels[i][at:])
		}
		at += n
		return n, nil
	})
	for {
		e, inside, err := r.Next()
		if err != nil {
			t.Fatalf("%v", err)
		}
		if !inside {
			return estimates, float64(r.Hop()) / c.Rate
		}
		estimates = append(estimates, e)
	}
}

var timbres = map[string][]float64{
	"sine":           {1},
	"saw":            {1, 0.5, 0.33, 0.25, 0.2, 0.17, 0.14, 0.12, 0.11, 0.1},
	"hollow":         {1, 0, 0.8, 0, 0.6, 0, 0.4},
	"strong second":  {0.3, 1, 0.2, 0.3},
	"no fundamental": {0, 1, 1, 1, 1},
}

func TestSteadyTonesAcrossTheRange(t *testing.T) {
	for name, amplitudes := range timbres {
		for _, rate := range []float64{16000, 44100, 96000} {
			for hz := 27.6; hz < 4200; hz *= 1.872 {
				if amplitudes[0] < 1 && hz > 1000 {
					continue
				}
				estimates, _ := track(t, Config{Rate: rate}, sound(rate, 0.3, steady(hz), amplitudes...))
				if e := estimates[len(estimates)/2]; !e.Voiced || cents(e.Hz, hz) > 1 {
					t.Errorf("%s of %.1f Hz at %g Hz: got %+v", name, hz, rate, e)
				}
			}
		}
	}
}

func TestTopOctaveIsNotTakenForALowerOne(t *testing.T) {
	for hz := 2100.0; hz < 4200; hz *= 1.02 {
		estimates, _ := track(t, Config{Rate: 44100}, sound(44100, 0.1, steady(hz), timbres["saw"]...))
		if e := estimates[len(estimates)/2]; cents(e.Hz, hz) > 1 {
			t.Errorf("%.1f Hz: got %+v", hz, e)
		}
	}
}

func TestReaderHasNoLag(t *testing.T) {
	for _, centre := range []float64{110, 880} {
		vibrato := func(t float64) float64 { return centre * math.Exp2(math.Sin(2*math.Pi*5*t)/12) }
		estimates, step := track(t, Config{Rate: 44100}, sound(44100, 1, vibrato, timbres["saw"]...))
		if step > 0.006 {
			t.Errorf("the estimates are %g s apart", step)
		}
		for k := 20; k < len(estimates)-20; k++ { // a lag of one hop would be 18 cents, and plain smoothing 5
			if off := cents(estimates[k].Hz, vibrato(float64(k)*step)); off > 3 {
				t.Fatalf("around %g Hz, estimate %d is %.1f cents off", centre, k, off)
			}
		}
	}
}

func TestLeapsAreFollowedInNoise(t *testing.T) {
	notes := []float64{220, 440, 220, 110, 330, 1320}
	tune := func(t float64) float64 { return notes[int(t/0.15)%len(notes)] }
	x := sound(44100, 0.9, tune, timbres["saw"]...)
	for i, v := range noise(len(x), 0.05) { // 11 dB below the tone
		x[i] += v
	}
	estimates, step := track(t, Config{Rate: 44100}, x)
	for k, e := range estimates {
		at := float64(k) * step
		if tune(at+0.025) == tune(max(at-0.025, 0)) && at > 0.025 && (!e.Voiced || cents(e.Hz, tune(at)) > 10) {
			t.Errorf("at %.3f s got %+v, want %g Hz", at, e, tune(at))
		}
	}
}

// requireTune checks the estimates that lie more than 35 ms from any change of note.
func requireTune(t *testing.T, x []float64, tune func(float64) float64) {
	t.Helper()
	estimates, step := track(t, Config{Rate: 44100}, x)
	for k, e := range estimates {
		at := float64(k) * step
		if tune(at+0.035) == tune(max(at-0.035, 0)) && at > 0.035 && (!e.Voiced || cents(e.Hz, tune(at)) > 30) {
			t.Fatalf("at %.3f s got %+v, want %g Hz", at, e, tune(at))
		}
	}
}

func TestShortNoteOnAHarmonic(t *testing.T) {
	for _, upper := range []float64{440, 660} {
		tune := func(t float64) float64 { return []float64{220, 220, upper, 220, 220, 0}[int(t/0.125)] }
		requireTune(t, sound(44100, 0.625, tune, timbres["saw"]...), tune)
	}
}

func TestNoteThatRingsOnDoesNotPullTheNextDown(t *testing.T) {
	for _, next := range []float64{250, 300, 400, 150} {
		x := slices.Concat(make([]float64, 11025), sound(44100, 0.25, steady(next), timbres["saw"]...))
		for i, v := range sound(44100, 0.5, steady(200), timbres["saw"]...) {
			x[i] += v * []float64{1, 0.4}[i/11025]
		}
		requireTune(t, x, func(t float64) float64 { return []float64{200, next, 0}[int(t/0.25)] })
	}
}

func TestFastSlideStaysVoiced(t *testing.T) {
	slide := func(t float64) float64 { return 150 * math.Exp2(min(max(t-0.2, 0)/0.1, 1)) }
	estimates, step := track(t, Config{Rate: 44100}, sound(44100, 0.5, slide, 1, 0.8, 0.8, 0.6, 0.4, 0.3, 0.2))
	for k := 10; k < len(estimates)-10; k++ {
		if e := estimates[k]; !e.Voiced || cents(e.Hz, slide(float64(k)*step)) > 60 {
			t.Fatalf("estimate %d is %+v, want %.0f Hz", k, e, slide(float64(k)*step))
		}
	}
}

func TestHighSineAtALowRate(t *testing.T) {
	for _, rate := range []float64{4000, 8000, 9000} {
		for part := 0.3; part < 0.45; part += 0.0233 {
			estimates, _ := track(t, Config{Rate: rate}, sound(rate, 0.2, steady(part*rate), 1))
			if e := estimates[len(estimates)/2]; !e.Voiced || cents(e.Hz, part*rate) > 2 {
				t.Errorf("%.0f Hz at %g Hz: got %+v", part*rate, rate, e)
			}
		}
	}
}

func TestThresholdOfVoicing(t *testing.T) {
	x := sound(44100, 0.4, steady(200), 1)
	for i, v := range noise(len(x), 0.27) { // a third of the power that passes the tracker's low-pass
		x[i] += v
	}
	for voicing, want := range map[float64]bool{0: true, 0.55: true, 0.85: false} {
		estimates, _ := track(t, Config{Rate: 44100, Voicing: voicing}, x)
		if e := estimates[len(estimates)/2]; e.Voiced != want {
			t.Errorf("with a threshold of %g: got %+v", voicing, e)
		}
	}
}

func TestLevelAndVoicing(t *testing.T) {
	x := slices.Concat(make([]float64, 11025), sound(44100, 0.25, steady(200), 5), noise(22050, 0.1))
	estimates, step := track(t, Config{Rate: 44100}, x)
	for _, want := range []struct {
		from, to, db, within float64
		voiced               bool
	}{{0, 0.22, SilenceDB, 0, false}, {0.28, 0.47, -3.01, 0.1, true}, {0.55, 0.95, -20, 1, false}} {
		for _, e := range estimates[int(want.from/step):int(want.to/step)] {
			if e.Voiced != want.voiced || math.Abs(e.DB-want.db) > want.within {
				t.Fatalf("got %+v, want %+v", e, want)
			}
		}
	}
}

func TestChannelsInOppositePhaseDoNotCancel(t *testing.T) {
	left, right := sound(44100, 0.3, steady(300), 1), sound(44100, 0.3, steady(300), -1)
	estimates, _ := track(t, Config{Rate: 44100}, left, right)
	if e := estimates[len(estimates)/2]; !e.Voiced || cents(e.Hz, 300) > 1 || math.Abs(e.DB+17) > 0.1 {
		t.Errorf("got %+v, want 300 Hz at -17 dB", e)
	}
}

func TestAnyInputGivesEstimatesInRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Config{
			Rate:  rapid.SampledFrom([]float64{1, 100, 1234, 8000, 22050, 48000, 192000}).Draw(t, "rate"),
			MinHz: rapid.Float64Range(0, 6000).Draw(t, "min"), MaxHz: rapid.Float64Range(0, 6000).Draw(t, "max"),
		}
		cycle := rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(-1, 1), rapid.Float64(), rapid.Just(math.NaN())), 1, 50).Draw(t, "cycle")
		x := slices.Repeat(cycle, 40)
		estimates, step := track(t, c, x)
		if hop := int(math.Round(step * c.Rate)); len(estimates) != (len(x)+hop-1)/hop {
			t.Fatalf("%d estimates for %d samples, %d apart", len(estimates), len(x), hop)
		}
		c = c.complete()
		for _, e := range estimates {
			if !(e.Hz >= c.MinHz*0.999 && e.Hz <= c.MaxHz*1.001 && e.DB >= SilenceDB && e.DB <= 120) {
				t.Fatalf("got %+v for %+v", e, c)
			}
		}
	})
}

func TestFollowerGlidesHoldsAndFades(t *testing.T) {
	f := NewFollower(Estimate{Hz: 100}, 0.005)
	for _, e := range []Estimate{{Hz: 200, Voiced: true}, {Hz: 800, Voiced: true}, {Hz: 50}} {
		for range 10 {
			if f.Advance(e); f.To.Hz/f.From.Hz > 1.27 || math.Abs(f.To.Voicing-f.From.Voicing) > 0.4 {
				t.Fatalf("a step from %+v to %+v", f.From, f.To)
			}
		}
		if e.Voiced && f.To != (Point{Hz: e.Hz, Voicing: 1}) || !e.Voiced && f.To != (Point{Hz: 800}) {
			t.Errorf("heading for %+v, it reached %+v", e, f.To)
		}
	}
}

func TestNoFalseLowNoteBesideATrueOne(t *testing.T) {
	for _, hz := range []float64{82, 220, 1000} {
		for _, level := range []float64{0, 0.003, 0.15} {
			x := slices.Concat(noise(9000, level), sound(44100, 0.2, steady(hz), timbres["saw"]...), noise(9000, level))
			estimates, _ := track(t, Config{Rate: 44100}, x)
			causal := NewTracker(Config{Rate: 44100})
			for hop := range slices.Chunk(x, causal.Hop()) {
				causal.Feed(hop, 1)
				estimates = append(estimates, causal.Estimate())
			}
			for k, e := range estimates {
				if e.Voiced && cents(e.Hz, hz) > 50 {
					t.Errorf("%g Hz between noise at %g: estimate %d is %+v", hz, level, k, e)
				}
			}
		}
	}
}

func BenchmarkTracker(b *testing.B) {
	for _, hz := range []float64{55, 262} {
		b.Run(fmt.Sprint(hz), func(b *testing.B) {
			x, tracker := sound(44100, 1, steady(hz), timbres["saw"]...), NewTracker(Config{Rate: 44100})
			b.ReportAllocs()
			for b.Loop() {
				tracker.Feed(x, 1)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(x)), "ns/frame")
		})
	}
}
