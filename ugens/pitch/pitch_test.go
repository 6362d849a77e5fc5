package pitch

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestNamesOfNotesComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		key := float64(rapid.IntRange(-1200, 14000).Draw(t, "cents")) / 100
		if got, err := keyOfName(nameOfKey(key)); err != nil || math.Abs(got-key) > 1e-9 {
			t.Fatalf("%v is %s, which is %v, %v", key, nameOfKey(key), got, err)
		}
	})
	for _, name := range []string{"", "C4", "4H", "4C5", "4C+x", "4"} {
		if key, err := keyOfName(name); err == nil {
			t.Errorf("%q gives %v", name, key)
		}
	}
}

func TestPitchesLieWithinAStepOfEqualTemperament(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		oct, a4 := rapid.Float64Range(0, 30).Draw(t, "oct"), rapid.Float64Range(400, 480).Draw(t, "A4")
		exact := a4 * math.Pow(2, oct-8.75)
		stepsOff := func(convert conversion, x float64) float64 {
			var cps [1]float64
			convert(cps[:], []float64{x}, a4)
			return steps * math.Log2(cps[0]/exact)
		}
		if off := stepsOff(cpsOfOct, oct); !(off < 1e-6 && off > -1-1e-6) {
			t.Fatalf("cpsoct is %v steps off", off)
		}
		if off := stepsOff(cpsOfPch, pchOfOct(oct)); !(math.Abs(off) < 0.5+1e-6) {
			t.Fatalf("cpspch is %v steps off", off)
		}
		key := keyOfCps(exact, a4)
		for _, back := range []float64{octOfCps(exact, a4), octOfKey(key), octOfCps(cpsOfKey(key, a4), a4), octOfKey(keyOfPch(pchOfOct(oct)))} {
			if !(math.Abs(back-oct) < 1e-9) {
				t.Fatalf("a round trip gives %v", back)
			}
		}
	})
}

func TestWildOctavesGiveOctaveZero(t *testing.T) {
	x := []float64{-1e300, 1e300, math.NaN(), 32, -32}
	cpsOfOct(x, x, 440)
	for _, cps := range x {
		if !(math.Abs(cps-440*math.Exp2(-8.75)) < 1e-12) {
			t.Errorf("got %v", x)
		}
	}
}
