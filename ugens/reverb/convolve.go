package reverb

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const response = "iroom ftgen 0, 0, 2048, 9, 40, 1, 0, 61.5, .5, 90\n"
	declare("ftconv", "Convolves a signal with the response in a table, which interleaves a channel for each result. "+
		"The output is late by iplen frames, a power of two.", `
			ares: a result for each channel of the response
			ifn: the table with the response
			iplen: the frames in a partition, a power of two from 4 up
			iskipframes: how many frames at the start of the table to leave out
			iframes: how many frames to use; 0 for all`,
		ping+response+"awet ftconv aping, iroom, 256\nout awet / 100",
		builtin.Form{Signature: "ares... <- asig, ifn, iplen, iskipframes=0, iframes=0, iskip=0", New: ugens.New[tableConvolver]})
	declare("pconvolve", "Convolves a signal with a sound file, giving a result for each channel or for ichannel alone. "+
		"The output is late by ipartition frames, raised to a power of two, and one control period; or not at all, if ksmps is a multiple of that.", `
			ares: a result for each channel of the file, or one for ichannel
			Tfile: the sound file with the response, by name or number
			ipartition: the frames in a partition; 0 for 256
			ichannel: the channel of the file, from 1; 0 for all`,
		ping+"awet pconvolve aping, \"example.wav\", 1024\nout awet / 1000",
		builtin.Form{Signature: "ares... <- asig, Tfile, ipartition=0, ichannel=0", New: ugens.New[fileConvolver]})
	declare("dconv", "Convolves a signal with the first isize points of a table, directly and with no delay.", `
			isize: how many points of the table to use, from 1 up
			ifn: the table with the response`,
		ping+response+"out dconv(aping, 64, iroom) / 10",
		builtin.Form{Signature: "ares <- asig, isize, ifn", New: ugens.New[directConvolver]})
}

const longestPartition = 1 << 24

var errNoResult = errors.New("the statement needs a result for each channel of the response")

// partitionSize checks iplen, the argument arg.
func partitionSize(c *ugens.Init, arg int) (int, error) {
	size := math.Round(c.Float(arg))
	if !(size >= 4 && size <= longestPartition) || bits.OnesCount(uint(size)) != 1 {
		return 0, fmt.Errorf("iplen is %g, but must be a power of two from 4 to %d", c.Float(arg), longestPartition)
	}
	return int(size), nil
}

type tableConvolver struct{ partitioned }

func (u *tableConvolver) Init(c *ugens.Init) error {
	if c.Float(5) != 0 && u.size > 0 {
		return nil
	}
	channels := len(builtin.Setup(c).Results)
	if channels == 0 {
		return errNoResult
	}
	size, err := partitionSize(c, 2)
	if err != nil {
		return err
	}
	table, err := c.Table(c.Float(1))
	if err != nil {
		return err
	}
	skipped := math.Round(c.Float(3))
	frames := float64(table.Len()/channels) - skipped
	if limit := math.Round(c.Float(4)); limit > 0 {
		frames = min(frames, limit) // as in Csound, the last partition is filled from the table all the same
	}
	if !(frames >= 1) {
		return fmt.Errorf("table %d has no frames left after skipping %g", table.Number, skipped)
	}
	return u.prepare(c, size, frames, float64(size), func(dst []float64, channel, start int) {
		for i := range dst {
			if at := (start+i+int(skipped))*channels + channel; at >= 0 && at < table.Len() {
				dst[i] = table.Data[at]
			}
		}
	})
}

type fileConvolver struct{ partitioned }

func (u *fileConvolver) Init(c *ugens.Init) error {
	if len(builtin.Setup(c).Results) == 0 {
		return errNoResult
	}
	size := 256
	if asked := c.Float(2); asked > longestPartition {
		return fmt.Errorf("ipartition is %g, but can be at most %d", asked, longestPartition)
	} else if asked >= 1 {
		size = 1 << bits.Len(uint(asked)-1)
	}
	file, err := recording.OpenFile(c, recording.FileName(c, 1), size)
	if err != nil {
		return err
	}
	defer file.Close()
	first, channels := 0, file.Channels
	if chosen := c.Float(3); chosen != 0 {
		if !(chosen >= 1 && chosen <= float64(channels)) {
			return fmt.Errorf("ichannel is %g, but %q has channels 1 to %d", chosen, file.Name, channels)
		}
		first, channels = int(chosen)-1, 1
	}
	if len(builtin.Setup(c).Results) != channels {
		return fmt.Errorf("the response has %d channels and the statement %d results; write one for each", channels, len(builtin.Setup(c).Results))
	}
	if file.Rate != c.SR {
		c.Warn("%q is at %g Hz and the piece at %g Hz, so the response is transposed", file.Name, file.Rate, c.SR)
	}
	latency := float64(size + c.Ksmps)
	switch {
	case c.Ksmps%size == 0:
		latency = 0
	case c.Ksmps > size:
		latency = float64(c.Ksmps)
	}
	err = u.prepare(c, size, float64(max(file.Frames, 1)), latency, func(dst []float64, channel, start int) {
		file.Read(dst, first+channel, int64(start))
	})
	return errors.Join(err, file.Err)
}

// directConvolver reads its table anew in each call, since a piece may write to it.
type directConvolver struct {
	fir
	table *ugens.Table
}

func (u *directConvolver) Init(c *ugens.Init) (err error) {
	if u.table, err = c.Table(c.Float(2)); err != nil {
		return err
	}
	size := min(math.Floor(c.Float(1)), float64(u.table.Len()))
	if !(size >= 1) {
		return fmt.Errorf("isize is %g, but must be at least 1", c.Float(1))
	}
	u.fir, err = newFIR(c, int(size))
	return err
}

func (u *directConvolver) Process(b *ugens.Block) {
	clear(u.taps[copy(u.taps, u.table.Data):])
	slices.Reverse(u.taps)
	clear(b.Out(0))
	u.add(b.Out(0), b.In(0))
}
