package f0

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// moments returns the phase of a sound at each hop.
func moments(t rapid.TB, c Config, x []float64) (all []Moment, hop int) {
	rest := x
	r := NewPhaseReader(c, 1, func(dst [][]float64) (int, error) {
		n := copy(dst[0], rest)
		rest = rest[n:]
		return n, nil
	})
	for len(all)*r.Hop() < len(x) {
		m, err := r.Next()
		if err != nil {
			t.Fatalf("%v", err)
		}
		all = append(all, m)
	}
	return all, r.Hop()
}

// cosines returns harmonics that all peak together, and their phase in turns.
func cosines(rate, seconds float64, hz func(t float64) float64, amplitudes ...float64) (x, turns []float64) {
	phase := 0.3
	for i := range int(seconds * rate) {
		var sum float64
		for h, a := range amplitudes {
			sum += 0.1 * a * math.Cos(2*math.Pi*float64(h+1)*phase)
		}
		x, turns = append(x, sum), append(turns, phase)
		phase += hz((float64(i)+0.5)/rate) / rate
	}
	return x, turns
}

func vibratoAround(hz float64) func(float64) float64 {
	return func(t float64) float64 { return hz * math.Exp2(math.Sin(2*math.Pi*6*t)/24) }
}

func TestPhaseFollowsVibrato(t *testing.T) {
	for _, c := range []struct {
		timbre   string
		rate, hz float64
	}{{"saw", 44100, 65}, {"saw", 96000, 440}, {"sine", 8000, 3000}, {"hollow", 22050, 147}, {"no fundamental", 48000, 110}} {
		x, turns := cosines(c.rate, 0.7, vibratoAround(c.hz), timbres[c.timbre]...)
		all, hop := moments(t, Config{Rate: c.rate}, x)
		for k := 35; k < len(all)-35; k++ {
			hz := vibratoAround(c.hz)(float64(k*hop) / c.rate)
			if m := all[k]; math.Abs(Wrap(m.Turns-turns[k*hop])) > 0.002 || cents(m.Hz, hz) > 1 || m.Voicing != 1 {
				t.Fatalf("%+v: moment %d is %+v, want %.4f turns at %.2f Hz", c, k, m, Wrap(turns[k*hop]), hz)
			}
		}
	}
}

func TestPhaseAndVoicingThroughLeapsAndAPause(t *testing.T) {
	tune := func(t float64) float64 { return []float64{220, 330, 110, 880}[int(t/0.15)%4] }
	x, turns := cosines(44100, 0.9, tune, timbres["saw"]...)
	clear(x[26460:35280]) // from 0.6 to 0.8 s
	all, hop := moments(t, Config{Rate: 44100}, x)
	for k, m := range all {
		switch at := float64(k*hop) / 44100; {
		case at > 0.66 && at < 0.74 && m.Voicing != 0, (at < 0.6 || at > 0.8) && m.Voicing < 0.99:
			t.Errorf("at %.3f s the voicing is %g", at, m.Voicing)
		case at < 0.6 && math.Abs(math.Mod(at, 0.15)-0.075) < 0.03 && math.Abs(Wrap(m.Turns-turns[k*hop])) > 0.02:
			t.Errorf("at %.3f s the phase is %.3f turns off", at, Wrap(m.Turns-turns[k*hop]))
		}
	}
}

func TestGivenPitchHasTheLastWord(t *testing.T) {
	x, _ := cosines(44100, 0.4, steady(440), timbres["saw"]...)
	for given, want := range map[float64]float64{220: 220, 880: 880, 587: 587, 494: 494, 444: 440} {
		all, _ := moments(t, Config{Rate: 44100, Given: steady(given)}, x)
		if m := all[len(all)/2]; cents(m.Hz, want) > 1 {
			t.Errorf("given %g Hz, it follows %.2f Hz, want %g", given, m.Hz, want)
		}
	}
}

func TestLockFindsThePhaseFromARoughPitch(t *testing.T) {
	for _, c := range []struct {
		hz     func(float64) float64
		within float64 // turns; under this vibrato an oscillator at the lagging pitch strays by 0.3
	}{{steady(440), 0.001}, {vibratoAround(440), 0.03}} {
		for _, timbre := range []string{"saw", "no fundamental"} {
			x, want := cosines(44100, 0.7, c.hz, timbres[timbre]...)
			got, rough := make([]float64, len(x)), make([]float64, len(x))
			for i := range rough {
				rough[i] = 1.01 * c.hz(float64(i)/44100-0.02)
			}
			NewLock(44100).Run(got, x, rough)
			for i := 15000; i < len(x); i++ {
				if off := Wrap(got[i] - want[i]); math.Abs(off) > c.within {
					t.Fatalf("%s: frame %d is %.4f turns off, want within %g", timbre, i, off, c.within)
				}
			}
		}
	}
}

func TestAnyInputGivesAFinitePhase(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Config{Rate: rapid.SampledFrom([]float64{1, 100, 1234, 8000, 48000}).Draw(t, "rate"), MinHz: 200}
		hz := rapid.SliceOfN(rapid.Float64Range(LowestHz, HighestHz), 0, 3).Draw(t, "given")
		if len(hz) > 0 {
			c.Given = func(seconds float64) float64 { return hz[int(seconds*100)%len(hz)] }
		}
		x := slices.Repeat(rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(-1, 1), rapid.Float64(), rapid.Just(math.NaN())), 1, 50).Draw(t, "cycle"), 40)
		all, _ := moments(t, c, x)
		for _, m := range all {
			if !(math.Abs(m.Turns+m.Slope) < 1e9 && m.Hz > 0 && m.Voicing >= 0 && m.Voicing <= 1) {
				t.Fatalf("got %+v", m)
			}
		}
		turns := make([]float64, len(x))
		NewLock(c.Rate).Run(turns, x, slices.Repeat([]float64{rapid.Float64Range(-10, 6000).Draw(t, "guide")}, len(x)))
		if i := slices.IndexFunc(turns, func(p float64) bool { return !(p >= 0 && p < 1) }); i >= 0 {
			t.Fatalf("the lock gives %g", turns[i])
		}
	})
}
