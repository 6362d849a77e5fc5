package analysis

import (
	"encoding/binary"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func join(order binary.ByteOrder, values ...any) (data []byte) {
	for _, value := range values {
		data, _ = binary.Append(data, order, value)
	}
	return data
}

var (
	smallATS  = join(binary.LittleEndian, []float64{123, 8000, 80, 161, 1, 2, 1, 500, 0.02, 1, 0, 0.5, 400, 0.01, 1, 500})
	smallPVOC = join(binary.LittleEndian, []byte("RIFF....WAVEfmt "), int32(80), []uint16{0xfffe, 1}, []int32{8000, 0, 0, 0, 0}, []byte(pvocGUID),
		[]int32{1, 32, 0, 0, 3, 4, 2, 24, 0, 0}, []byte("data"), int32(24), []float32{1, 0, 2, 2000, 3, 4000})
	smallLPC      = join(binary.LittleEndian, []int32{40, 999, 1, 5}, []float64{100, 8000, 0.01, 1, 2, 0.1, 220, 0.9})
	smallHetro    = join(binary.LittleEndian, []int16{1, -1, 0, 0, 9, 100, 32767, -2, 0, 440, 32767})
	smallResponse = []byte("CVANAL\n48 48 36 8000 1 32767 2 1\n1 0 1 0 1 0\n")
)

// readers read a file, and touch the last of all that it claims to hold.
var readers = map[string]func([]byte) error{
	"ats": func(data []byte) error {
		f, err := ReadATS(data)
		if err == nil && f.Partials > 0 {
			end := f.At(math.Inf(1))
			if end.Partial(f.Partials - 1); f.HasNoise {
				end.Energy(NoiseBands - 1)
			}
		}
		return err
	},
	"pvoc": func(data []byte) error {
		f, err := ReadPVOC(data)
		if err == nil {
			f.Read(make([]float64, 1), make([]float64, 1), f.Size/2, f.Channels-1, math.Inf(1), 1)
		}
		return err
	},
	"lpc": func(data []byte) error {
		f, err := ReadLPC(data, 0, 0)
		if err == nil {
			f.Frame(f.Frames - 1)
		}
		return err
	},
	"hetro": func(data []byte) error {
		partials, err := ReadHetro(data)
		for _, p := range partials {
			_, _ = p.Amp[len(p.Amp)-1|1], p.Hz[len(p.Hz)-1|1]
		}
		return err
	},
	"response": func(data []byte) error {
		f, err := ReadResponse(data)
		if err == nil {
			_ = f.Channels[0][f.Size+1]
		}
		return err
	},
}

var samples = map[string][]byte{"ats": smallATS, "pvoc": smallPVOC, "lpc": smallLPC, "hetro": smallHetro, "response": smallResponse}

func FuzzRead(f *testing.F) {
	for _, data := range samples {
		f.Add(data)
	}
	f.Add([]byte("LPANAL\n40 2399 1 6\n100 8000 1\n1 2 3 4 0.5 0\n"))
	f.Add([]byte("HETRO 1\n-1,0,1,32767\n-2,0,1,32767\n"))
	f.Add(join(binary.LittleEndian, []int32{666, 40, 24, 36, 0, 1, 32767, 2, 1, 0}, make([]float32, 6)))
	f.Fuzz(func(_ *testing.T, data []byte) {
		for _, read := range readers {
			_ = read(data) // it must not panic
		}
	})
}

func TestDamageIsExplained(t *testing.T) {
	withNaN := slices.Concat(smallATS[:88], join(binary.LittleEndian, math.NaN()), smallATS[96:])
	for _, c := range []struct {
		kind string
		data []byte
		want string
	}{
		{"ats", smallATS[:120], "ends after 1 of its 2 frames"},
		{"ats", withNaN, "at byte 88 it holds NaN"},
		{"ats", smallPVOC, "no ATS file"},
		{"pvoc", smallPVOC[:len(smallPVOC)-4], "no frame"},
		{"pvoc", smallATS, "no PVOC-EX file"},
		{"lpc", smallATS, "no header"},
		{"hetro", smallHetro[:20], "number 8 starts no whole envelope"},
		{"hetro", []byte("HETRO 1\n-1,0,x"), `line 2 has "x"`},
		{"response", smallResponse[:len(smallResponse)-4], "ends within channel 1"},
	} {
		if err := readers[c.kind](samples[c.kind]); err != nil {
			t.Errorf("the whole %s file: %v", c.kind, err)
		}
		if err := readers[c.kind](c.data); err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("%s: the error is %v, want %q", c.kind, err, c.want)
		}
	}
}

func TestATSOfEveryTypeAndByteOrder(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		kind, partials := rapid.IntRange(1, 4).Draw(r, "type"), rapid.IntRange(1, 5).Draw(r, "partials")
		values := []float64{123, 8000, 80, 161, float64(partials), 2, 1, 1, 2, float64(kind)}
		for frame := range 2 {
			values = append(values, 0)
			for p := range partials {
				values = append(values, []float64{float64(p + frame), float64(100*p + 10*frame), -1}[:3-kind%2]...)
			}
			for band := 0; kind > 2 && band < NoiseBands; band++ {
				values = append(values, float64(band*frame))
			}
		}
		f, err := ReadATS(join(rapid.SampledFrom([]binary.ByteOrder{binary.LittleEndian, binary.BigEndian}).Draw(r, "order"), values))
		if err != nil {
			r.Fatal(err)
		}
		now, p := f.At(0.25), partials-1
		if amp, hz := now.Partial(p); amp != float64(p)+0.25 || hz != float64(100*p)+2.5 || f.HasNoise && now.Energy(8) != 2 {
			r.Errorf("partial %d has the amplitude %g at %g Hz, or the noise is wrong", p, amp, hz)
		}
	})
}

// TestFilesThatCsoundMakes has its programs analyse a sine of 1000 Hz, and looks for that in each file.
func TestFilesThatCsoundMakes(t *testing.T) {
	if _, err := exec.LookPath("csound"); err != nil {
		t.Skip("csound is not installed")
	}
	const rate, frames = 16000, 16384
	sine, folder := make([]int16, frames), t.TempDir()
	for n := range sine {
		sine[n] = int16(16000 * math.Sin(2*math.Pi*1000*float64(n)/rate))
	}
	sound := join(binary.LittleEndian, []byte("RIFF"), int32(36+2*frames), []byte("WAVEfmt "), []int32{16, 1 | 1<<16, rate, 2 * rate, 2 | 16<<16},
		[]byte("data"), int32(2*frames), sine)
	if err := os.WriteFile(filepath.Join(folder, "in.wav"), sound, 0o600); err != nil {
		t.Fatal(err)
	}
	for command, pitch := range map[string]func([]byte) (float64, error){
		"pvanal -n256": pitchOfPVOC, "lpanal -p2": pitchOfLPC, "lpanal -X -p2": pitchOfLPC, "lpanal -a -p2": pitchOfLPC,
		"hetro -f1000 -h1 -n8": pitchOfHetro, "hetro -x -f1000 -h1 -n8": pitchOfHetro, "cvanal": pitchOfResponse, "cvanal -X": pitchOfResponse,
	} {
		name := strings.ReplaceAll(command, " ", "") + ".pvx"
		run := exec.CommandContext(t.Context(), "csound", slices.Concat([]string{"-U"}, strings.Fields(command), []string{"in.wav", name})...)
		run.Dir = folder
		said, _ := run.CombinedOutput()
		data, err := os.ReadFile(filepath.Join(folder, name))
		if err != nil {
			t.Fatalf("%s: %v\n%s", command, err, said)
		}
		if hz, err := pitch(data); err != nil || math.Abs(hz-1000) > 10 {
			t.Errorf("%s: the pitch is %g Hz, with the error %v", command, hz, err)
		}
	}
}

func pitchOfPVOC(data []byte) (float64, error) {
	f, err := ReadPVOC(data)
	if err != nil {
		return 0, err
	}
	amp, hz := make([]float64, f.Size/2+1), make([]float64, f.Size/2+1)
	f.Read(amp, hz, 0, 0, 20, 1)
	return hz[slices.Index(amp, slices.Max(amp))], nil
}

func pitchOfLPC(data []byte) (float64, error) {
	f, err := ReadLPC(data, 0, 0)
	if err != nil {
		return 0, err
	}
	filter := f.Frame(f.Frames / 2)[LPCMeasures:]
	angle := math.Abs(filter[1])
	if !f.HasPoles {
		angle = math.Acos(filter[1] / 2 / math.Sqrt(-filter[0]))
	}
	return angle * 16000 / (2 * math.Pi), nil
}

func pitchOfHetro(data []byte) (float64, error) {
	partials, err := ReadHetro(data)
	if err != nil {
		return 0, err
	}
	return partials[0].Hz[1], nil
}

func pitchOfResponse(data []byte) (float64, error) {
	f, err := ReadResponse(data)
	if err != nil {
		return 0, err
	}
	return float64(slices.Index(f.Channels[0], slices.Min(f.Channels[0]))/2) * 16000 / float64(f.Size), nil
}
