package file

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const sound = `
		iskip: frames to skip, 0 or more
		iformat: -1 for raw 16-bit samples and -2 for raw floats, which are read as they are; 0 or more for a file with a header, whose full scale is 0dbfs
		xsig: variables that get the channels, and 0 after the end`
	builtin.Declare(builtin.Opcode{
		Name: "fin", Family: family, Params: "Sname: the file" + sound,
		Doc:     "Reads a sound file into audio variables, a frame for a frame, whatever its sample rate.",
		Example: "asig init 0\nfin \"example.wav\", 0, 0, asig\nout asig",
		Forms: []builtin.Form{
			{Signature: "<- Sname, iskip, iformat, asig[]", Effects: builtin.Updates, Assigns: []int{3}, New: ugens.New[fin]},
			{Signature: "<- Sname, iskip, iformat, asig...", Effects: builtin.AssignsRest, New: ugens.New[fin]},
		},
	}, builtin.Opcode{
		Name: "fink", Family: family, Params: "Tname: the file, or N for fin.N" + sound,
		Doc:     "Reads a sound file into control variables, a frame in each period.",
		Example: "kamp init 0\nfink \"example.wav\", 100, 0, kamp\nout poscil:a(kamp, 440)",
		Forms:   []builtin.Form{{Signature: "<- Tname, iskip, iformat, ksig...", Effects: builtin.AssignsRest, New: ugens.New[fin]}},
	}, builtin.Opcode{
		Name: "fini", Family: family,
		Doc: "Reads the next numbers of a file into variables when the note starts. All notes share one place in the file, until ficlose.",
		Params: `
			Tname: the file, or a handle from fiopen
			iskip: rows to skip, if nothing has been read yet; a row has a number for each variable
			iformat: 0 for text that starts again at its end, 1 for text and 2 for 64-bit floats, both followed by zeros
			ivalue: the variables`,
		Example: "fprints \"pitch.txt\", \"0.3 440\\n\"\nficlose \"pitch.txt\"\niamp = 0\nihz = 0\nfini \"pitch.txt\", 0, 1, iamp, ihz\nout poscil:a(iamp, ihz)",
		Forms:   []builtin.Form{step.Once("<- Tname, iskip, iformat, ivalue...", builtin.AssignsRest|builtin.UsesFiles, fini)},
	})
}

type fin struct {
	recording.Slot
	array           *wire.Array
	channels, ksmps int
	next            int64
}

func (f *fin) Init(init *ugens.Init) (err error) {
	c := new(step.Call).Start(init)
	f.channels, f.ksmps, f.next = len(c.Results), c.Orchestra().Ksmps, int64(max(c.Int(1), 0))
	if f.channels == 1 && c.Results[0].Type.Array {
		f.array = &c.Result().Array
		f.channels = len(f.array.Numbers) / f.ksmps
	}
	name, raw := nameOf(c, 0, "fin"), recording.Raw{Channels: f.channels}
	switch format := c.Int(2); {
	case f.channels == 0:
		return fmt.Errorf("there is no variable to read %q into", name)
	case format == -1:
		raw.Coding, raw.Bits = soundfile.Signed, 16
	case format == -2:
		raw.Coding, raw.Bits = soundfile.Floating, 32
	case format < 0:
		return fmt.Errorf("iformat must be -2 or more, not %g", c.Float(2))
	}
	if err = f.OpenRaw(init, name, 0, raw); err != nil {
		return err
	}
	if raw.Bits > 0 {
		f.Gain = map[soundfile.Coding]float64{soundfile.Signed: 1 << 15, soundfile.Floating: 1}[raw.Coding]
	}
	if f.Channels != f.channels {
		c.Warn("%q has %d channels for %d variables; the rest are left out or silent", name, f.Channels, f.channels)
	}
	return nil
}

func (f *fin) Process(b *ugens.Block) {
	var dst []float64
	for channel := range f.channels {
		switch frames := builtin.Wires(b).Clock.Frames; {
		case f.array == nil:
			dst = b.Out(channel)
		case len(f.array.Numbers) < f.channels*f.ksmps:
			b.Fail("the array was made smaller while the file was being read")
			return
		default:
			dst = f.array.Numbers[channel*f.ksmps+int(b.Frame()%int64(f.ksmps)):][:frames.Hi-frames.Lo]
		}
		if clear(dst); channel < f.Channels {
			f.Read(dst, channel, f.next)
			simd.MulConst(dst, dst, f.Gain)
		}
	}
	f.next += int64(len(dst))
	f.Report(b)
}

// numbers is the place that fini has reached in a file. It holds the file open only while it reads.
type numbers struct {
	offset int64
	begun  bool
	window bytes.Reader // the bytes from offset on, or some of them
	host   builtin.Host // while it reads
	name   string
}

func loadNumbers(c *step.Call, name string) (*numbers, error) {
	n := &numbers{name: name, host: c.Host}
	return n, n.fill()
}

func (n *numbers) fill() error {
	const size = 4096
	file, err := n.host.Open(n.name)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err = file.Seek(n.offset, io.SeekStart); err != nil {
		return cannotRead(n.name, err)
	}
	data, err := io.ReadAll(io.LimitReader(file, size))
	if n.window.Reset(data); err != nil {
		return cannotRead(n.name, err)
	}
	return nil
}

func (n *numbers) ReadByte() (byte, error) {
	if n.window.Len() == 0 {
		if err := n.fill(); err != nil {
			return 0, err
		}
	}
	b, err := n.window.ReadByte()
	if err == nil {
		n.offset++
	}
	return b, err
}

const loopedText, plainText, doubles = 0, 1, 2

func (n *numbers) next(format int) (x float64, err error) {
	if format == doubles {
		var b [8]byte
		for i := 0; i < len(b) && err == nil; i++ {
			b[i], err = n.ReadByte()
		}
		return math.Float64frombits(binary.LittleEndian.Uint64(b[:])), err
	}
	if x, err = readNumber(n); errors.Is(err, io.EOF) && format == loopedText {
		n.offset = 0
		return readNumber(n)
	}
	return x, err
}

func fini(c *step.Call) error {
	format := c.Int(2)
	if format < loopedText || format > doubles {
		return fmt.Errorf("iformat must be 0, 1 or 2, not %g", c.Float(2))
	}
	s, err := sharedOf(c, 0)
	if err == nil && s.numbers == nil {
		s.numbers, err = loadNumbers(c, s.name)
	}
	if err != nil {
		return err
	}
	n := s.numbers
	if n.host = c.Host; !n.begun {
		for skip := max(c.Int(1), 0) * len(c.Results); skip > 0 && err == nil; skip-- {
			_, err = n.next(max(format, plainText))
		}
	}
	n.begun = true
	for i := range c.Results {
		x, err := n.next(format)
		if errors.Is(err, io.EOF) {
			x = 0
		} else if err != nil {
			return err
		}
		c.Set(i, x)
	}
	return nil
}
