package vorbis

import (
	"bytes"
	"math"
	"os/exec"
	"testing"
)

func TestTransformFollowsItsEquation(t *testing.T) {
	const size = 64
	spectrum := make([]float64, size/2)
	for k := range spectrum {
		spectrum[k] = math.Sin(float64(k * k))
	}
	for n, got := range newTransform(size).invert(spectrum) {
		var want float64
		for k, x := range spectrum {
			want += x * math.Cos(2*math.Pi/size*(float64(n)+0.5+size/4)*(float64(k)+0.5))
		}
		if math.Abs(got-want) > 1e-12 {
			t.Fatalf("sample %d is %g, want %g", n, got, want)
		}
	}
}

// FuzzDecoder reaches the decoder past the checksums of Ogg, with headers that sox wrote.
func FuzzDecoder(f *testing.F) {
	file, err := exec.Command("sox", "-n", "-r8000", "-c2", "-tvorbis", "-", "synth", ".3", "square", "300", "sine", "500").Output()
	if err != nil {
		f.Skip("sox cannot write Vorbis:", err)
	}
	first, third := bytes.Index(file, []byte("\x01vorbis")), bytes.Index(file, []byte("\x05vorbis"))
	sound := bytes.LastIndex(file, []byte("OggS"))
	f.Add(file[first:first+30], file[third:sound], file[sound+27+int(file[sound+26]):])
	f.Fuzz(func(t *testing.T, identification, setup, packet []byte) {
		d, err := NewDecoder(identification, setup)
		if err != nil {
			return
		}
		d.Decode(packet)
		d.Decode(packet)
		if got, want := len(d.Frames[0]), d.BlockSize(packet)/2; got != want {
			t.Fatalf("%d frames, want %d", got, want)
		}
	})
}
