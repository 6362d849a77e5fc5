package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const args = " <- Tfile, iskiptim=0, iformat=0, iskipinit=0, ibufsize=0"
	builtin.Declare(builtin.Opcode{
		Name: "mp3in", Family: family, Resumes: "iskipinit",
		Doc: "Plays an MP3 file once, a frame of the file to a frame of the piece, whatever its sample rate. " +
			"It starts with the silence that the encoder added, often 576 frames. diskin2 removes that, and converts the rate.",
		Params: `
			aleft, aright: the two channels; a mono file gives both
			amono: the mean of the channels` + fileParam + `
			iskiptim: seconds to skip, from 0; rounded down to whole buffers
			iformat: has no effect, since the file states its format
			iskipinit: if not 0, a tied or following note plays on from where the last one was
			ibufsize: the buffer in bytes, at two for each result and frame; 0 for 9216. It only rounds iskiptim.`,
		Example: "aleft, aright mp3in \"example.mp3\", 0.1\nout aleft - aright / 2",
		Forms: []builtin.Form{
			{Signature: "aleft, aright" + args, New: ugens.New[mp3in]},
			{Signature: "amono" + args, New: ugens.New[mp3in]},
		},
	})
}

type mp3in struct {
	file     recording.Slot
	results  int
	position int64
}

func (m *mp3in) Init(c *ugens.Init) error {
	resumes := m.file.Recording != nil && c.Float(3) != 0
	name := recording.FileName(c, 0)
	if resumes {
		name = m.file.Name
	}
	m.file.Close()
	m.file = recording.Slot{} // so that this note too closes it at its end
	if err := m.file.OpenFile(c, name, 0); err != nil {
		return err
	}
	if m.file.Channels > 2 {
		return fmt.Errorf("%q has %d channels, but mp3in plays one or two; use diskin2", name, m.file.Channels)
	}
	if m.file.KeepEncoderDelay(); resumes {
		return nil
	}
	if m.file.Rate != c.SR {
		c.Warn("%q has a rate of %g Hz, so mp3in plays it at the wrong speed; diskin2 converts the rate", name, m.file.Rate)
	}
	m.results = len(builtin.Setup(c).Results)
	bytes := c.Float(4)
	if !(bytes >= 1) {
		bytes = 9216
	}
	buffer := max(math.Floor(bytes/float64(2*m.results)), 1)
	m.position = 0
	if skip := math.Floor(c.Float(1)*c.SR/buffer) * buffer; skip > 0 {
		m.position = int64(min(skip, float64(m.file.Frames)))
	}
	return nil
}

func (m *mp3in) Process(b *ugens.Block) {
	left, right := b.Out(0), b.Temp(0)
	if m.results == 2 {
		right = b.Out(1)
	}
	const most = 1 << 10 // so that the second channel finds its frames still decoded
	for lo := 0; lo < len(left); lo += most {
		hi := min(lo+most, len(left))
		m.file.Read(left[lo:hi], 0, m.position+int64(lo))
		m.file.Read(right[lo:hi], m.file.Channels-1, m.position+int64(lo))
	}
	if m.position += int64(len(left)); m.results == 2 {
		simd.MulConst(left, left, m.file.Gain)
		simd.MulConst(right, right, m.file.Gain)
	} else {
		simd.Add(left, left, right)
		simd.MulConst(left, left, m.file.Gain/2)
	}
	m.file.Report(b)
}
