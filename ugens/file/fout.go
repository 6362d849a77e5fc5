package file

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const (
	sampleCodes = "4 for 16-bit, 5 for 32-bit, 6 for float, 7 for unsigned 8-bit, 8 for 24-bit, 9 for double"
	formatCodes = "-1 as the output; 0 raw floats; 1 raw 16-bit; 2 16-bit. Or the sum of a kind of file (0 as the output, 10 WAV, 20 AIFF, 30 raw) " +
		"and of sample: " + sampleCodes + "; beside a kind of file, 0 as the output and 1 for signed 8-bit"
)

func init() {
	writer := func(signature string, open func(*fout, *ugens.Init) error) builtin.Form {
		return builtin.Form{Signature: signature, Effects: builtin.UsesFiles, New: func() ugens.Unit { return &fout{open: open} }}
	}
	const (
		soundoutParams = "\nTname: " + below + ", or N for soundout.N\niformat: 0 as the output, 1 for 8-bit, 4 for 16-bit, 5 for 32-bit, 6 for float"
		tone           = "asine poscil 0.3, 440\nout asine\n"
	)
	builtin.Declare(builtin.Opcode{
		Name: "fout", Family: family,
		Doc: "Writes audio signals to a sound file, one for each channel. Each note starts the file anew. " +
			"With a header 0dbfs is full scale; raw samples hold the values as they are.",
		Params:  "Sname: " + below + "\niformat: " + formatCodes + "\nasig: the channels, up to 1024",
		Example: tone + `fout "tone.wav", 18, asine`,
		Forms:   []builtin.Form{writer("<- Sname, iformat, asig[]", (*fout).openSound), writer("<- Sname, iformat, asig...", (*fout).openSound)},
	}, builtin.Opcode{
		Name: "foutk", Family: family,
		Doc:     "Writes control signals to a file without a header, a frame in each period, with the values as they are.",
		Params:  "Tname: " + below + ", or a handle from fiopen\niformat: 0 for float, 1 or 2 for 16-bit, " + sampleCodes + "\nksig: the signals",
		Example: "kamp line 0, p3, 0.5\nfoutk \"level.raw\", 6, kamp\nout poscil:a(kamp, 440)",
		Forms:   []builtin.Form{writer("<- Tname, iformat, ksig...", (*fout).openControl)},
	}, builtin.Opcode{
		Name: "soundout", Family: family,
		Doc:     "Writes an audio signal to a file without a header, with the values as they are.",
		Params:  "asig: the signal" + soundoutParams,
		Example: tone + `soundout asine, "tone.raw", 6`,
		Forms:   []builtin.Form{writer("<- asig, Tname, iformat=0", (*fout).openRaw)},
	}, builtin.Opcode{
		Name: "soundouts", Family: family,
		Doc:     "Writes a stereo signal to a file without a header, with the values as they are.",
		Params:  "aleft, aright: the channels" + soundoutParams,
		Example: tone + `soundouts asine, -asine, "tone.raw", 6`,
		Forms:   []builtin.Form{writer("<- aleft, aright, Tname, iformat=0", (*fout).openRaw)},
	})
}

// coding turns values into the samples of a file.
type coding struct {
	soundfile.Format
	unsigned bool // raw 8-bit samples are offset by 128
}

var encodings = map[int]soundfile.Encoding{
	1: soundfile.Int8, 4: soundfile.Int16, 5: soundfile.Int32, 6: soundfile.Float32, 7: soundfile.Int8, 8: soundfile.Int24, 9: soundfile.Float64,
}

// codingOf reads the format argument of fout.
func codingOf(c *step.Call, code, channels int) (coding, error) {
	f := coding{Format: soundfile.Format{Rate: int(math.Round(c.Orchestra().SR)), Channels: channels}}
	output := c.OutputFormat()
	if f.Encoding = output.Encoding; output.Container != soundfile.FLAC {
		f.Container = output.Container
	}
	kind, sample := code/10, code%10
	switch code {
	case -1:
		sample = 0
	case 0:
		kind, sample = 3, 6
	case 1:
		kind, sample = 3, 4
	case 2:
		sample = 4
	}
	switch {
	case kind == 4 || code == 50 || sample == 2 || sample == 3:
		return f, fmt.Errorf("iformat %d asks for IRCAM, Ogg, A-law or mu-law, which cannot be written; 14 gives 16-bit WAV", code)
	case code < -1 || kind > 4:
		return f, fmt.Errorf("there is no iformat %d; 14 gives 16-bit WAV", code)
	case kind > 0:
		f.Container = [...]soundfile.Container{1: soundfile.WAV, soundfile.AIFF, soundfile.Raw}[kind]
	}
	if sample > 0 {
		f.Encoding, f.unsigned = encodings[sample], sample == 7 && f.Container == soundfile.Raw
	}
	return f, f.Check()
}

func (f coding) layout() written.Layout {
	if f.Container == soundfile.Raw {
		return written.Layout{}
	}
	return written.Layout{Sound: true, Header: f.Header, MaxSize: f.MaxSize()}
}

// append encodes samples, which it changes. Raw ones keep their values, as integers rounded down.
func (f coding) append(dst []byte, samples []float64, fullScale float64) ([]byte, error) {
	switch {
	case f.Container != soundfile.Raw:
		simd.MulConst(samples, samples, 1/fullScale)
	case !f.Encoding.IsFloat():
		step := math.Ldexp(1, 1-f.Encoding.Bits())
		for i, x := range samples {
			samples[i] = math.Floor(x) * step
		}
	}
	if peak, finite := simd.Peak(samples); !finite || f.Encoding == soundfile.Float32 && peak > math.MaxFloat32 {
		return nil, errors.New("a NaN, an infinity or a number too large for its format would go into the file")
	}
	from := len(dst)
	if dst = f.Append(dst, samples); f.unsigned {
		for i := from; i < len(dst); i++ {
			dst[i] ^= 0x80
		}
	}
	return dst, nil
}

// fout interleaves its signals into a file.
type fout struct {
	open func(*fout, *ugens.Init) error
	sink
	coding
	fullScale float64
	first     int         // the argument of channel 0
	array     *wire.Array // or all channels
	ksmps     int         // of the orchestra
	frames    []float64
}

func (f *fout) Init(c *ugens.Init) (err error) {
	if err = f.open(f, c); err != nil {
		return err
	}
	f.fullScale, f.ksmps = c.ZeroDBFS, f.host.Orchestra().Ksmps
	f.frames, err = c.Alloc(float64(f.Channels)*float64(max(builtin.Setup(c).MaxBlock, f.ksmps)), "the frames of the file")
	return err
}

func (f *fout) openSound(init *ugens.Init) (err error) {
	c := new(step.Call).Start(init)
	channels := len(c.Args) - 2
	if f.first = 2; channels == 1 && c.Args[2].Type.Array {
		f.array = c.Array(2)
		channels = len(f.array.Numbers) / c.Orchestra().Ksmps
	}
	if f.coding, err = codingOf(c, c.Int(1), channels); err != nil {
		return err
	}
	return f.start(c, c.Text(0), f.layout())
}

func (f *fout) openControl(init *ugens.Init) (err error) {
	c := new(step.Call).Start(init)
	sample := c.Int(1)
	switch {
	case sample < 0 || sample > 9 || sample == 3:
		return fmt.Errorf("iformat must be 0 to 9, but not 3 for mu-law; it is %g", c.Float(1))
	case sample == 0:
		sample = 6
	case sample <= 2:
		sample = 4
	}
	if f.coding, err = codingOf(c, 30+sample, len(c.Args)-2); err != nil {
		return err
	}
	f.first, f.host = 2, c.Host
	f.file, err = joinArgument(c, 0)
	return err
}

func (f *fout) openRaw(init *ugens.Init) (err error) {
	c := new(step.Call).Start(init)
	channels := len(c.Args) - 2
	sample := c.Int(channels + 1)
	if sample < 0 || sample > 6 || sample == 2 || sample == 3 {
		return fmt.Errorf("iformat must be 0, 1, 4, 5 or 6, not %g", c.Float(channels+1))
	}
	if f.coding, err = codingOf(c, 30+sample, channels); err != nil {
		return err
	}
	return f.start(c, nameOf(c, channels, "soundout"), written.Layout{})
}

func (f *fout) Process(b *ugens.Block) {
	clock := builtin.Wires(b).Clock
	switch {
	case f.array != nil && len(f.array.Numbers) < f.Channels*f.ksmps:
		b.Fail("the array was made smaller while it was being written")
	case f.array != nil:
		lo, n := int(b.Frame()%int64(f.ksmps)), clock.Frames.Hi-clock.Frames.Lo
		f.write(b, n, func(channel int) []float64 { return f.array.Numbers[channel*f.ksmps+lo:][:n] })
	default:
		f.write(b, b.N(), func(channel int) []float64 { return b.In(f.first + channel) })
	}
}

func (f *fout) write(b *ugens.Block, n int, channel func(int) []float64) {
	frames := f.frames[:n*f.Channels]
	for c := range f.Channels {
		for i, x := range channel(c) {
			frames[i*f.Channels+c] = x
		}
	}
	data, err := f.append(f.buffer(len(frames)*f.Encoding.Bits()/8), frames, f.fullScale)
	if err != nil {
		b.Fail("%w", err)
		return
	}
	f.send(data)
}
