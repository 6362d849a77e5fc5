package spectral

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

// strip holds the latest stretch of an endless signal, which is zero until it is written.
type strip struct {
	data  []float64
	first int // the frame that data begins with
}

// newStrips returns strips that start at a frame, and remember keep frames before the last that was asked for.
func newStrips(c *ugens.Init, count, first, keep int) ([]strip, error) {
	memory, err := recording.Buffers(c, count, keep+keep/2+4)
	strips := make([]strip, len(memory))
	for i, data := range memory {
		strips[i] = strip{data, first}
	}
	return strips, err
}

// span returns n frames from start on, or the oldest n if those are forgotten.
func (s *strip) span(start, n int) []float64 {
	if over := start + n - s.first - len(s.data); over > 0 {
		by := over + len(s.data)/3
		clear(s.data[copy(s.data, s.data[min(by, len(s.data)):]):])
		s.first += by
	}
	return s.data[max(start-s.first, 0):][:n]
}

// lens takes spectra of one size.
type lens struct {
	fft          *fft.Real
	window, wave []float64
}

// newLenses returns a lens for each power of two from shortest to longest.
func newLenses(c *ugens.Init, shape window.Shape, shortest, longest int) (lenses []lens, err error) {
	for size := shortest; size <= longest; size *= 2 {
		var l lens
		if err := allocate(c, size, &l.window, &l.wave); err != nil {
			return nil, err
		}
		if err := workspace.FFT(c, size, &l.fft); err != nil {
			return nil, err
		}
		shape.Fill(l.window)
		lenses = append(lenses, l)
	}
	return lenses, nil
}

func (l *lens) size() int { return len(l.window) }

// look fills dst with the spectrum of each channel around a frame.
func (l *lens) look(dst []bins, channels []strip, centre int) {
	for i := range channels {
		simd.Mul(l.wave, channels[i].span(centre-l.size()/2, l.size()), l.window)
		l.fft.Forward(dst[i].re, dst[i].im, l.wave)
	}
}

// crossover is the range, in cycles a frame, in which one band gives way to the next.
type crossover struct{ lo, hi float64 }

// crossoversAt returns those between bass, middle and treble that fit a sample rate.
func crossoversAt(sr float64) (fitting []crossover) {
	for _, hz := range []crossover{{400, 900}, {2500, 4000}} {
		if hz.hi < 0.4*sr {
			fitting = append(fitting, crossover{hz.lo / sr, hz.hi / sr})
		}
	}
	return fitting
}

// reach is half the length of a Kaiser-windowed sinc that falls by 80 dB across the range.
func (x crossover) reach() int { return int(2.6 / (x.hi - x.lo)) }

// tapeChunk is the most that a tape reads at once.
const tapeChunk = 2048

// tape keeps the part of a sound that is being worked on: whole, and split into bands that add up to it.
type tape struct {
	read    func(dst []float64, channel, start int)
	whole   []strip
	bands   [][]strip
	end     int
	lowpass [][]float64 // for each crossover
	margin  int         // the reach of the longest of those
	scratch []float64
}

func (t *tape) init(c *ugens.Init, channels, first, keep int, crossovers []crossover) (err error) {
	*t = tape{read: t.read, end: first, lowpass: make([][]float64, len(crossovers))}
	if t.whole, err = newStrips(c, channels, first, keep+tapeChunk); err != nil {
		return err
	}
	if len(crossovers) == 0 {
		t.bands = [][]strip{t.whole}
		return allocate(c, tapeChunk, &t.scratch)
	}
	t.bands = make([][]strip, len(crossovers)+1)
	for i := range t.bands {
		if t.bands[i], err = newStrips(c, channels, first, keep+tapeChunk); err != nil {
			return err
		}
	}
	taper := window.Kaiser(8)
	for i, x := range crossovers {
		reach, width := x.reach(), x.lo+x.hi
		if err := allocate(c, 2*reach+1, &t.lowpass[i]); err != nil {
			return err
		}
		for n := -reach; n <= reach; n++ {
			t.lowpass[i][n+reach] = width * sinc(width*float64(n)) * taper(float64(n)/float64(reach))
		}
		t.margin = max(t.margin, reach)
	}
	return allocate(c, tapeChunk+2*t.margin, &t.scratch)
}

// extend reads n more frames, at most tapeChunk.
func (t *tape) extend(n int) {
	x := t.scratch[:n+2*t.margin]
	for channel := range t.whole {
		t.read(x, channel, t.end-t.margin)
		above := t.bands[len(t.lowpass)][channel].span(t.end, n)
		copy(t.whole[channel].span(t.end, n), x[t.margin:])
		copy(above, x[t.margin:])
		for i := len(t.lowpass) - 1; i >= 0; i-- {
			below := t.bands[i][channel].span(t.end, n)
			simd.AddCorrelation(below, x[t.margin-len(t.lowpass[i])/2:], t.lowpass[i])
			simd.Sub(above, above, below)
			above = below
		}
	}
	t.end += n
}

// readerOf returns a tape's way to read a recording at the piece's rate, and how many frames that makes.
func readerOf(c *ugens.Init, source *recording.Recording) (read func(dst []float64, channel, start int), frames float64, err error) {
	resampler, step := new(recording.Resampler), min(source.Rate/c.SR, recording.MaxStep)
	return func(dst []float64, channel, start int) {
		resampler.Read(dst, source, channel, float64(start)*step, step)
	}, math.Ceil(float64(source.Frames) / step), resampler.Init(c)
}
