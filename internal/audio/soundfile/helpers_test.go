package soundfile

import (
	"bytes"
	"io"
	"math"
	"os/exec"
	"slices"
	"testing"
)

// memoryFile is a file to write that can seek.
type memoryFile struct {
	data []byte
	at   int
}

func (m *memoryFile) Write(p []byte) (int, error) {
	m.data = append(m.data, make([]byte, max(m.at+len(p)-len(m.data), 0))...)
	m.at += copy(m.data[m.at:], p)
	return len(p), nil
}

func (m *memoryFile) Seek(offset int64, whence int) (int64, error) {
	m.at = int(offset) + map[int]int{io.SeekCurrent: m.at, io.SeekEnd: len(m.data)}[whence]
	return int64(m.at), nil
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func cut(x [][]float64, lo, hi int) [][]float64 {
	part := make([][]float64, len(x))
	for c := range x {
		part[c] = x[c][lo:hi]
	}
	return part
}

// writeTo encodes x in calls of step frames.
func writeTo(t failer, out io.Writer, f Format, x [][]float64, step int) {
	t.Helper()
	f.Channels = len(x)
	w, err := NewWriter(out, f)
	must(t, err)
	for lo := 0; lo < len(x[0]); lo += step {
		must(t, w.Write(cut(x, lo, min(lo+step, len(x[0])))))
	}
	must(t, w.Close())
}

func encoded(t failer, f Format, x [][]float64) []byte {
	t.Helper()
	var file memoryFile
	writeTo(t, &file, f, x, 1000)
	return file.data
}

func decoded(t failer, data []byte) (*Reader, [][]float64) {
	t.Helper()
	r, err := NewReader(bytes.NewReader(data))
	must(t, err)
	x, err := r.ReadAll()
	must(t, err)
	return r, x
}

// chirps gives each channel a glide of its own.
func chirps(channels, frames int) [][]float64 {
	x := Buffers(channels, frames)
	for c := range x {
		for i := range x[c] {
			x[c][i] = 0.7 * math.Sin(float64(i)*(0.02*float64(c%7+1)+float64(i)*1e-6)+float64(c))
		}
	}
	return x
}

// distance is the greatest difference, or infinity for another shape.
func distance(a, b [][]float64) (worst float64) {
	if !slices.EqualFunc(a, b, func(x, y []float64) bool { return len(x) == len(y) }) {
		return math.Inf(1)
	}
	for c := range a {
		for i := range a[c] {
			worst = max(worst, math.Abs(a[c][i]-b[c][i]))
		}
	}
	return worst
}

// tool runs another program, which must have nothing to complain of, or skips the test without it.
func tool(t *testing.T, name string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skip(name + " is not installed")
	}
	var said bytes.Buffer
	command := exec.Command(name, args...)
	command.Stderr = &said
	out, err := command.Output()
	if err != nil || said.Len() > 0 {
		t.Fatalf("%s %v: %v: %s", name, args, err, &said)
	}
	return out
}

func asSoxReads(t *testing.T, path string, channels int) [][]float64 {
	t.Helper()
	return fromDoubles(tool(t, "sox", path, "-L", "-t", "f64", "-"), channels)
}

func fromDoubles(raw []byte, channels int) [][]float64 {
	x := Buffers(channels, len(raw)/8/channels)
	for i := range len(raw) / 8 {
		x[i%channels][i/channels] = math.Float64frombits(le.Uint64(raw[8*i:]))
	}
	return x
}
