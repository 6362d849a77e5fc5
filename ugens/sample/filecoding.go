package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const fileParam = `
			Tfile: the file's name, or the number N of soundin.N or of a string set by strset`

func init() {
	builtin.Declare(
		mp3Fact("mp3len", "the length of an MP3 file, without the silence that its encoder says it added", "seconds",
			func(r *recording.Recording) float64 { return float64(r.Frames) / r.Rate }),
		mp3Fact("mp3sr", "the sample rate of an MP3 file", "the rate in Hz, from 8000 to 48000",
			func(r *recording.Recording) float64 { return r.Rate }),
		mp3Fact("mp3nchnls", "the number of channels of an MP3 file", "1 or 2",
			func(r *recording.Recording) float64 { return float64(r.Channels) }),
		mp3Fact("mp3bitrate", "the bit rate of an MP3 file, or its mean if it varies", "kilobits a second, from 8 to 320",
			func(r *recording.Recording) float64 { return r.BitRate() / 1000 }),
		builtin.Opcode{
			Name: "filebit", Family: family,
			Doc: "Returns the bits of a sample in a sound file, or a negative code if its samples are not integers.",
			Params: `
			ires: 8, 16, 24 or 32; -1 float, -2 double, -16 mu-law, -17 A-law, -18 IMA ADPCM, -19 Microsoft ADPCM, -96 Vorbis, -130 MP3` + fileParam + `
			iallowraw: has no effect: a file without a header is an error`,
			Example: "ibits filebit \"example.wav\"\nprint ibits",
			Forms:   []builtin.Form{{Signature: "ires <- Tfile, iallowraw=1", Once: measuring(sampleBits)}},
		},
		builtin.Opcode{
			Name: "filepeak", Family: family,
			Doc: "Reads a whole sound file, and returns the greatest magnitude of its samples.",
			Params: `
			ires: the peak, where full scale is 0dbfs` + fileParam + `
			ichnl: the channel, from 1; 0 for all`,
			Example: "ipeak filepeak \"example.wav\"\nout diskin2:a(\"example.wav\") / ipeak",
			Forms:   []builtin.Form{{Signature: "ires <- Tfile, ichnl=0", Once: measuring(filePeak)}},
		})
}

// measuring returns the init pass of an opcode whose result is worked out from an open file.
func measuring(measure func(*ugens.Init, *recording.Recording) (float64, error)) func(*ugens.Init) error {
	return func(c *ugens.Init) error {
		r, err := recording.OpenFile(c, recording.FileName(c, 0), 0)
		if err != nil {
			return err
		}
		defer r.Close()
		x, err := measure(c, r)
		c.Set(0, x)
		return err
	}
}

func mp3Fact(name, doc, result string, fact func(*recording.Recording) float64) builtin.Opcode {
	return builtin.Opcode{
		Name: name, Family: family, Doc: "Returns " + doc + ".", Params: "ires: " + result + fileParam,
		Example: "ifact " + name + " \"example.mp3\"\nprint ifact",
		Forms: []builtin.Form{{Signature: "ires <- Tfile", Once: measuring(func(_ *ugens.Init, r *recording.Recording) (float64, error) {
			if coding, _ := r.Coding(); coding != soundfile.MP3 {
				return 0, fmt.Errorf("%q is not an MP3 file; filelen, filesr and filenchnls take any sound file", r.Name)
			}
			return fact(r), nil
		})}},
	}
}

func sampleBits(_ *ugens.Init, r *recording.Recording) (float64, error) {
	switch coding, bits := r.Coding(); coding {
	case soundfile.Signed, soundfile.Unsigned:
		return float64((bits + 7) &^ 7), nil
	case soundfile.Floating:
		return float64(-bits / 32), nil
	default:
		return map[soundfile.Coding]float64{
			soundfile.MuLaw: -16, soundfile.ALaw: -17, soundfile.IMAADPCM: -18, soundfile.MicrosoftADPCM: -19, soundfile.Vorbis: -96, soundfile.MP3: -130,
		}[coding], nil
	}
}

func filePeak(c *ugens.Init, r *recording.Recording) (float64, error) {
	first, end := 0, r.Channels
	switch channel := math.Round(c.Float(1)); {
	case !(channel >= 0 && channel <= float64(r.Channels)):
		return 0, fmt.Errorf("ichnl is %g, but must be from 0 to %d for %q", c.Float(1), r.Channels, r.Name)
	case channel > 0:
		first, end = int(channel)-1, int(channel)
	}
	peak, x := 0.0, make([]float64, 1<<10)
	for at := int64(0); at < r.Frames && r.Err == nil && !builtin.HostOf(c).Halted(); at += int64(len(x)) {
		for channel := first; channel < end; channel++ {
			r.Read(x, channel, at)
			part, _ := simd.Peak(x)
			peak = max(peak, part)
		}
	}
	if r.Err != nil {
		return 0, fmt.Errorf("cannot read %q: %w", r.Name, r.Err)
	}
	return peak * r.Gain, nil
}
