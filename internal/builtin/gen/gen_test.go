package gen_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

// host has one file, under any name, and a ramp of 16 points as tables 1 to 9.
type host struct {
	builtin.Host
	file []byte
}

type memoryFile struct{ *bytes.Reader }

func (memoryFile) Close() error { return nil }

func (h host) Open(string) (io.ReadSeekCloser, error) {
	return memoryFile{bytes.NewReader(h.file)}, nil
}
func (host) Halted() bool                             { return false }
func (host) Reserve(float64, string) error            { return nil }
func (host) Warn(string, ...any)                      {}
func (host) Strget(int) (string, bool)                { return "", false }
func (host) Random() *chance.Random                   { return chance.NewRandom(1) }
func (host) Orchestra() ugens.Header                  { return ugens.Header{SR: 44100, ZeroDBFS: 8} }
func (host) PutTable(*ugens.Table, bool) (int, error) { return 0, nil }

func (h host) Table(number float64) (*ugens.Table, error) {
	if number < 1 || number > 9 {
		return nil, errors.New("no such table")
	}
	return h.build(17, -7, -1, 16, 1)
}

func (h host) build(size, routine float64, args ...float64) (*ugens.Table, error) {
	return gen.Build(h, builtin.Fields{P: append([]float64{1, 0, size, routine}, args...)})
}

func TestHarmonicsAndPartialsAreSumsOfSines(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(1, 1500).Draw(t, "size")
		strengths := rapid.SliceOfN(rapid.Float64Range(-1, 1), 1, 6).Draw(t, "strengths")
		var triples []float64
		for h, s := range strengths {
			triples = append(triples, float64(h+1), s, 0)
		}
		for routine, args := range map[float64][]float64{-10: strengths, -9: triples} {
			table, err := host{}.build(float64(-size), routine, args...)
			if err != nil || table.Len() != size {
				t.Fatalf("GEN %g: %v", routine, err)
			}
			for i, got := range table.Data {
				want := 0.0
				for h, s := range strengths {
					want += s * math.Sin(2*math.Pi*float64((h+1)*i)/float64(size))
				}
				if math.Abs(got-want) > 1e-13 {
					t.Fatalf("GEN %g: point %d is %v, want %v", routine, i, got, want)
				}
			}
		}
	})
}

func TestAnyArgumentsGiveAFiniteTableOrAnError(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-3, 20), rapid.Map(rapid.IntRange(-2, 17), func(i int) float64 { return float64(i) }),
		rapid.SampledFrom([]float64{1e300, -1e300, 1e-300, 3e9, math.Inf(1), math.NaN()}))
	h := host{file: piecetest.WAV(100, []float64{.5, .25, 1}, []float64{0, 1, 0})}
	rapid.Check(t, func(t *rapid.T) {
		size, args := number.Draw(t, "size"), rapid.SliceOfN(number, 0, 9).Draw(t, "args")
		for _, name := range []string{"tanh", "exp", "sone", "farey", "padsynth", "wave", "quadbezier", ""} {
			for routine := range 54 {
				fields := builtin.Fields{P: append([]float64{1, 0, size, float64(routine)}, args...), Strings: make([]string, 4+len(args))}
				fields.Strings[3] = name
				table, err := gen.Build(h, fields)
				if err == nil && (table.Len() < 1 || slices.ContainsFunc(table.Data, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })) {
					t.Fatalf("GEN %d %s gives %v", routine, name, table.Data)
				}
				if name != "" {
					break
				}
			}
		}
	})
}

func TestMistakesAreNamed(t *testing.T) {
	for want, fields := range map[string][]float64{
		"table 1, GEN10: a table of 1000000000000 points is too large": {1e12, 10, 1},
		"the size is 0":                                        {0, 10, 1},
		"GEN routine 99 is not supported":                      {8, 99, 1},
		"too few arguments; it takes istrength":                {8, 10},
		"cannot go from 1 to 0":                                {8, 5, 1, 8, 0},
		"negative length -4":                                   {8, 7, 1, -4, 0},
		"x = 9 lies past the table's 8 points":                 {8, 27, 0, 0, 9, 1},
		"p6 must be a finite number":                           {8, 2, 1, math.NaN()},
		"needs at least one, and a ratio for each":             {8, 51, 3, 2, 440, 0, 1},
		"3 values for each; there are 3 for 2":                 {8, 52, 2, 1, 0, 1},
		"table 1 has 16 points, but this size and mode need 4": {8, 53, 1},
		"every share is 0":                                     {8, 41, 1, 0},
		"stiff.1:1: the file must start with <MATRIX":          {8, 44, 1},
		"no format -10 for a file without a header":            {8, 1, 1, 0, -10, 0},
	} {
		if _, err := (host{}).build(fields[0], fields[1], fields[2:]...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", fields, err, want)
		}
	}
}

// The expected points are Csound's for the same file.
func TestSoundFilesLoad(t *testing.T) {
	h := host{file: piecetest.WAV(100, []float64{.125, .25, .375}, []float64{-.125, -.25, -.5})}
	for _, c := range []struct {
		size, skip, channel float64
		frames              int
		want                []float64
	}{
		{0, 0, 0, 3, []float64{1, -1, 2, -2, 3, -4, 0, 1}},
		{0, 0.01, 2, 2, []float64{-2, -4, -2}},
		{2, 0, 1, 3, []float64{1, 2, 1}},
		{3, 0, 1, 3, []float64{1, 2, 3}},
		{8, -0.02, 1, 5, []float64{0, 0, 1, 2, 3, 0, 0, 0, 0}},
	} {
		table, err := h.build(c.size, -1, 1, c.skip, 0, c.channel)
		if err != nil || !slices.Equal(table.Data, c.want) || table.Frames != c.frames || table.SampleRate != 100 {
			t.Errorf("%+v: got %+v, %v", c, table, err)
		}
	}
}

const numberList = "1,2 ;7\n# 9\n-3.5e1 abc 4x5 <8\n.5 +6 7-8\n"

func TestTextFilesLoad(t *testing.T) {
	table, err := host{file: []byte(numberList)}.build(0, -23, 1)
	if want := []float64{1, 2, -35, 4, 5, 0.5, 6, 7, 1}; err != nil || !slices.Equal(table.Data, want) {
		t.Errorf("got %+v, %v; want %v", table, err, want)
	}
}

func FuzzTextFile(f *testing.F) {
	f.Add([]byte(numberList))
	f.Add([]byte("1e999 -.e"))
	f.Fuzz(func(t *testing.T, text []byte) {
		table, err := host{file: text}.build(0, 23, 1)
		if err == nil && (table.Len() > len(text) || !(slices.Max(table.Data) <= 1 && slices.Min(table.Data) >= -1)) {
			t.Errorf("%q gives %v", text, table.Data)
		}
	})
}

func FuzzMatrix(f *testing.F) {
	f.Add([]byte("<MATRIX size=3>\n1 2\n3 3 .5\n</MATRIX>\n9 9\n"))
	f.Add([]byte("<MATRIX size=2>\n0 1\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		table, err := host{file: text}.build(16, -44, 1)
		if err == nil && len(slices.DeleteFunc(table.Data[:16], func(v float64) bool { return v == 0 })) > bytes.Count(text, []byte("\n")) {
			t.Errorf("%q gives more weights than it has lines", text)
		}
	})
}

// Every point lies on the curve's parametric equation.
func TestBezierCurves(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const end = 64
		cx, y := rapid.Float64Range(0, end).Draw(t, "cx"), rapid.SliceOfN(rapid.Float64Range(-1, 1), 3, 3).Draw(t, "y")
		table, err := gen.Build(host{}, builtin.Fields{P: []float64{1, 0, -80, -1, y[0], cx, y[1], end, y[2]}, Strings: []string{3: "quadbezier"}})
		if err != nil {
			t.Fatal(err)
		}
		at := func(u, from, control, to float64) float64 { return (1-u)*(1-u)*from + 2*u*(1-u)*control + u*u*to }
		for x, got := range table.Data[:end+1] {
			u := 0.0
			for step := 0.5; step > 1e-12; step /= 2 {
				if at(u+step, 0, cx, end) <= float64(x) {
					u += step
				}
			}
			if want := at(u, y[0], y[1], y[2]); math.Abs(got-want) > 1e-6 {
				t.Fatalf("point %d is %v, want %v", x, got, want)
			}
		}
		if table.Data[end+1] != 0 {
			t.Fatalf("the table goes on with %v", table.Data[end+1])
		}
	})
}

// A filter's zero outside the unit circle is reflected inside: .5 + z^-1 becomes 1 + .5 z^-1, and so on for each factor.
func TestMinimumPhaseKeepsTheGains(t *testing.T) {
	table, err := gen.Build(gains{}, builtin.Fields{P: []float64{1, 0, 8, -53, 1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{1, 1, .25, 0, 0, 0, 0, 0} {
		if math.Abs(table.Data[i]-want) > 1e-6 {
			t.Fatalf("got %v", table.Data)
		}
	}
}

// gains has those of (.5 + z^-1) (1 + .5 z^-1) as every table.
type gains struct{ host }

func (gains) Table(float64) (*ugens.Table, error) {
	t := new(ugens.Table)
	for k := range 5 {
		t.Data = append(t.Data, 1.25+math.Cos(math.Pi*float64(k)/4))
	}
	return t, nil
}

func BenchmarkHarmonics(b *testing.B) {
	for b.Loop() {
		if _, err := (host{}).build(1<<18, 10, 1, .5, .3, .25, .2, .17, .14, .12); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkManySmallTables(b *testing.B) {
	for b.Loop() {
		piecetest.Run(b, "instr 1\nicount = 0\nwhile icount < 300000 do\nix ftgen 0, 0, -1, -2, 1\nicount += 1\nod\nendin", "i1 0 .01")
	}
}
