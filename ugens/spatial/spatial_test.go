package spatial_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// flatEar returns a file in which every direction passes a sound as it is, once it is scaled by 38000 / 44100.
func flatEar() (file []byte) {
	for i := range 368 * 128 {
		value := float32(44100.0 / 38000)
		if i%128 > 1 && i%2 == 1 {
			value = 0
		}
		file = binary.LittleEndian.AppendUint32(file, math.Float32bits(value))
	}
	return file
}

var ear = piecetest.File("ear", flatEar())

func unit(azimuth, elevation float64) [3]float64 {
	a, e := azimuth*math.Pi/180, elevation*math.Pi/180
	return [3]float64{math.Cos(a) * math.Cos(e), math.Sin(a) * math.Cos(e), math.Sin(e)}
}

// pointing returns the sum of the speakers' directions, each times its last sample.
func pointing(channels [][]float64, places [][3]float64) (sum [3]float64) {
	for i, x := range channels {
		for axis := range sum {
			sum[axis] += x[len(x)-1] * places[i][axis]
		}
	}
	return sum
}

func apart(v, w [3]float64) float64 { return math.Hypot(v[0]-w[0], math.Hypot(v[1]-w[1], v[2]-w[2])) }

func TestVbapPointsAtTheSource(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var places [][3]float64
		layout, jitter := "vbaplsinit 3, 6", rapid.Float64Range(-15, 15)
		for _, p := range [][2]float64{{0, 0}, {90, 0}, {180, 0}, {270, 0}, {0, 75}, {0, -75}} {
			azimuth, elevation := p[0]+jitter.Draw(r, "azimuth"), p[1]+jitter.Draw(r, "elevation")
			places, layout = append(places, unit(azimuth, elevation)), layout+fmt.Sprintf(", %.12f, %.12f", azimuth, elevation)
		}
		azimuth, elevation := rapid.Float64Range(-400, 400).Draw(r, "towards"), rapid.Float64Range(-90, 90).Draw(r, "up")
		body := fmt.Sprintf("%s\nasig = 1\naout[] vbap asig, %.12f, %.12f\nout aout", layout, azimuth, elevation)
		channels, power := piecetest.Render(t, body, "i1 0 .001", piecetest.Channels(6)), 0.0
		for _, x := range channels {
			power += x[0] * x[0]
		}
		v := pointing(channels, places)
		length := apart(v, [3]float64{})
		if miss := apart([3]float64{v[0] / length, v[1] / length, v[2] / length}, unit(azimuth, elevation)); !(miss < 1e-6 && math.Abs(power-1) < 1e-9) {
			r.Fatalf("it misses by %g, with a power of %g", miss, power)
		}
	})
}

func TestVbapzWritesWhatVbapGives(t *testing.T) {
	for _, pair := range [][2]string{{"vbap", "vbapz"}, {"vbapmove", "vbapzmove"}} {
		args := map[string]string{"vbap": "line:k(0, p3, 170), 0, 30", "vbapmove": "p3, 30, 2, 0, 170"}[pair[0]]
		got := piecetest.Render(t, fmt.Sprintf("zakinit 5, 1\nvbaplsinit 2, 3, 0, 120, 240\ninstr 1\nasig poscil .5, 440\na1, a2, a3 %s asig, %s\n"+
			"zaw asig, 3\n%s 3, 2, asig, %s\nout a2, zar:a(3)\nendin", pair[0], args, pair[1], args), "i1 0 .05", piecetest.Channels(2))
		if !slices.Equal(got[0], got[1]) || piecetest.RMS(got[1]) < 0.1 {
			t.Errorf("%s differs from %s", pair[1], pair[0])
		}
	}
}

// For N speakers in a ring and order M, the velocity decoder gives (1 + 2 sum cos(m a)) / N at an angle a from the source.
func TestDecodersOfHigherOrder(t *testing.T) {
	for decoder, gain := range map[int]func(m float64) float64{1: func(float64) float64 { return 1 }, 2: func(m float64) float64 { return math.Sqrt2 * math.Cos(m*math.Pi/8) }} {
		body := fmt.Sprintf("asig = 1\nab[] init 16\nab bformenc1 asig, 50, 0\naout[] bformdec2 4, ab, %d, -1\nout aout", decoder)
		for i, x := range piecetest.Render(t, body, "i1 0 .001", piecetest.Channels(8)) {
			want := gain(0) / 8
			for m := 1.0; m <= 3; m++ {
				want += gain(m) * math.Cos(m*(22.5+45*float64(i)-50)*math.Pi/180) / 4
			}
			if math.Abs(x[0]-want) > 1e-9 {
				t.Errorf("decoder %d gives speaker %d %g, want %g", decoder, i, x[0], want)
			}
		}
	}
}

func TestTheCubeKeepsHeight(t *testing.T) {
	var places [][3]float64
	for i := range 8 {
		places = append(places, unit(float64(45+i/2*90), float64(i%2*2-1)*math.Asin(1/math.Sqrt(3))*180/math.Pi))
	}
	got := piecetest.Render(t, "asig = 1\nab[] init 4\nab bformenc1 asig, 70, 40\naout[] bformdec2 5, ab, 0, -1\nout aout", "i1 0 .05", piecetest.Channels(8))
	if miss := apart(pointing(got, places), unit(70, 40)); !(miss < 1e-6) {
		t.Errorf("the velocity of the lows misses by %g", miss)
	}
}

func TestHeadphoneDecodersTurnToTheSource(t *testing.T) {
	for _, setup := range []int{21, 31} {
		body := fmt.Sprintf("ab[] init 16\nab bformenc1 mpulse(1, 0), 90, 0\naout[] bformdec2 %d, ab, 1, -1, 0, 0, \"ear\", \"ear\"\nout aout", setup)
		got := piecetest.Render(t, body, "i1 0 .01", piecetest.Channels(2), ear)
		if left, right := slices.Index(got[0], slices.Max(got[0])), slices.Index(got[1], slices.Max(got[1])); right-left < 15 {
			t.Errorf("setup %d: a sound on the left reaches the ears at frames %d and %d", setup, left, right)
		}
	}
}

func TestAnApproachingSourceRisesInPitch(t *testing.T) {
	x := piecetest.Play(t, "aw, ax, ay, az spat3d poscil:a(1, 1000), 0, line:k(40, 1, 6), 0, 1, 0, 0, .2, 2\nout aw", 0.5)[8000:]
	if shifted, plain := piecetest.Amplitude(x, 1000/0.9), piecetest.Amplitude(x, 1000); shifted < 0.025 || plain > shifted/100 {
		t.Errorf("at a tenth of the speed of sound it has %g at 1111 Hz and %g at 1000 Hz", shifted, plain)
	}
}

func TestLateReverberationDecaysInItsTime(t *testing.T) {
	x := piecetest.Play(t, "aleft, aright, idelay hrtfreverb mpulse(1, 0), .8, .8, \"ear\", \"ear\"\nout aleft", 0.7, ear)
	if fall := 20 * math.Log10(piecetest.RMS(x[4410:8820])/piecetest.RMS(x[22050:26460])); math.Abs(fall-30) > 1.5 {
		t.Errorf("it falls by %.1f dB in half its time, want 30", fall)
	}
}

func TestRefusals(t *testing.T) {
	const hrtf = "a1, a2 hrtfstat poscil:a(1, 1), 0, 0, "
	for body, message := range map[string]string{
		"k1, k2 vbapg 0":          "no speaker layout 0",
		"vbaplsinit 4, 4":         "2 or 3 dimensions",
		"vbaplsinit 2, 2, 0, 180": "enclose no direction",
		"vbaplsinit 2, 2, 0, 90\nk1 vbapgmove 1, 0, 3, 0, 9":     "only 2 fields follow",
		"a1, a2, a3, a4 spsend":                                  "needs a space before it",
		"a1, a2 bformenc1 poscil:a(1, 1), 0, 0":                  "4, 9 or 16",
		"ab[] init 9\naout[] bformdec2 2, ab":                    "at most 4 channels",
		"ab[] init 4\naout[] bformdec2 21, ab":                   "files of the ears",
		hrtf + `"ear", "missing"`:                                "missing",
		hrtf + `"ear", "ear", 0, 96000`:                          "ear is not a file of transfer functions for 96000 Hz",
		"i1 ftgen 0, 0, 0, 28, \"back\"":                         "point 2, 1, lies before 2",
		"i1 ftgen 1, 0, 8, 2, 1\nspat3dt 1, 0, 0, 0, 1, 1, 0, 0": "needs 54 points",
	} {
		piecetest.Refused(t, body, "i1 0 .01", message, ear, piecetest.File("back", []byte("2 0 0\n1 0 0")))
	}
}

// Each form may refuse what it gets, but must not crash or hang.
func TestWildArguments(t *testing.T) {
	const (
		header = "zakinit 9, 1\nvbaplsinit 3, 4, 0, 0, 120, 0, 240, 0, 0, 90\ninstr 1\n"
		score  = "f1 0 64 -2 2 3 -1 -1 -1 1 1 2 .1 .8 900 .5 1 2 1 3 0 1 0 1 1 0\ni1 0.0001 0.007"
	)
	tame, wild := []string{"0", "1", "1", "4"}, []string{"-1", "0.001", "3", "21", "1e-300", "1e12", "-1e12", "1e300", "sqrt(-p3)", "exp(1e6 * p3)"}
	random, calls, played := rand.New(rand.NewPCG(1, 2)), 0, 0
	for _, op := range builtin.All().List() {
		for _, form := range op.Forms {
			results, params, _ := form.Params()
			for try := 0; op.Family == "spatial" && try < 10; try++ {
				var body string
				declare := func(list []builtin.Param, stem string) (names []string) {
					for _, p := range list {
						for range map[bool]int{false: 1, true: 4}[p.Repeats] {
							name := fmt.Sprintf("%s%s%d", strings.NewReplacer("x", "k", "T", "S").Replace(p.Name[:1]), stem, len(names))
							values := [][]string{tame, tame, wild}[random.IntN(3)]
							switch names = append(names, name); {
							case p.Type.Array:
								body += name + "[] init 4\n"
							case name[0] == 'S':
								body += name + " = \"ear\"\n"
							case name[0] == 'a':
								body += name + " = 1\n"
							default:
								body += name + " init " + values[random.IntN(len(values))] + "\n"
							}
						}
					}
					return names
				}
				left, right := declare(results, "result"), declare(params, "wild")
				body += strings.Join(left, ", ") + " " + op.Name + " " + strings.Join(right, ", ") + "\n"
				if len(left) > 0 && !results[0].Type.Array {
					body += "aheard = " + left[0] + "\nout aheard\n"
				}
				_, err := piecetest.Try(header+body+"endin", score, ear, func(s *piecetest.Setup) { s.Settings.Engine.Limits.Memory = 1 << 24 })
				if calls++; err == nil {
					played++
				} else if strings.Contains(piecetest.Explain(err), "internal error") {
					t.Errorf("%s\n%.600s", body, piecetest.Explain(err))
				}
			}
		}
	}
	if played < calls/4 {
		t.Errorf("only %d of %d calls played, too few to prove anything", played, calls)
	}
}

func BenchmarkExamples(b *testing.B) {
	for _, op := range builtin.All().List() {
		if op.Family == "spatial" {
			b.Run(op.Name, func(b *testing.B) {
				files := []piecetest.Option{piecetest.File("hrtf-44100-left.dat", flatEar()), piecetest.File("hrtf-44100-right.dat", flatEar())}
				for b.Loop() {
					piecetest.Play(b, op.Example, 10, files...)
				}
			})
		}
	}
}
