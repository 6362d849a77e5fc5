package spectral

import (
	"errors"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "SFM", Family: family, Own: true,
		Doc: "Spectral adaptive FM: gives each partial of a sound a modulator of its own, at its frequency divided by xratio. " +
			"It needs no pitch, so it works on chords, bells and mixes; noise passes unchanged. A signal comes out late by " +
			"the longest window and 0.05 s. A recording is read ahead, and all its channels share the modulators.",
		Params: recording.SourceParams + `
			aout: the modulated sound
			ain: the sound to modulate
			xratio: a partial's frequency over that of its modulator, from 0.001 to 10000; its mean over 6 ms counts
			xindex: the index of modulation in radians, from -50 to 50; 0 passes the input
			iwindow: seconds analysed at once, from 0.001 to 2, rounded to a power of two in frames; 0 chooses from the sound, up to about 0.19`,
		Example: "achord = poscil:a(.2, 262) + poscil:a(.2, 330) + poscil:a(.2, 392)\nout SFM(achord, 1 / 1.41, line:a(0, p3, 3))",
		Forms: append([]builtin.Form{{Signature: "aout <- ain, xratio, xindex, iwindow=0", New: ugens.New[signalSFM]}},
			recording.Treat("Tsource, kratio, kindex, iwindow=0", func() recording.Treatment { return new(recordingSFM) })...),
	})
}

var (
	sfmRatio = recording.Range{Name: "the ratio", Lo: 0.001, Hi: 10000}
	sfmIndex = recording.Range{Name: "the index", Lo: -mostIndex, Hi: mostIndex}
)

// signalSFM delays its arguments along with its input, so that each acts on the sound that it came with.
type signalSFM struct {
	modulator           partialModulator
	input, ratio, index *strip
	frame               int
	ready               []float64
}

func (u *signalSFM) Init(c *ugens.Init) error {
	*u = signalSFM{}
	m := &u.modulator
	m.read = func(dst []float64, _, start int) { copy(dst, u.input.span(start, len(dst))) }
	if err := m.init(c, 1, c.Float(3)); err != nil {
		return err
	}
	strips, err := newStrips(c, 3, m.end, m.latency-m.end+4*m.hop)
	if err == nil {
		u.input, u.ratio, u.index = &strips[0], &strips[1], &strips[2]
	}
	return err
}

func (u *signalSFM) Process(b *ugens.Block) {
	m, out := &u.modulator, b.Out(0)
	in, ratios, indices := b.In(0), b.In(1), b.In(2)
	for at := 0; at < len(out); {
		switch wait := m.latency - u.frame; {
		case len(u.ready) > 0:
		case wait > 0:
			u.ready = m.chunk[0][:min(wait, m.hop)] // still silent
		default:
			if m.now == 0 { // before the start, the arguments had their first values
				simd.Fill(u.ratio.span(-m.hop, m.hop), u.ratio.span(0, 1)[0])
				simd.Fill(u.index.span(-m.hop, m.hop), u.index.span(0, 1)[0])
				u.step()
			}
			u.ready = u.step()
		}
		n := copy(out[at:], u.ready)
		for i := at; i < at+n; i++ {
			if !(sfmRatio.Holds(b, ratios[i]) && sfmIndex.Holds(b, indices[i])) {
				return
			}
		}
		copy(u.input.span(u.frame, n), in[at:])
		copy(u.ratio.span(u.frame, n), ratios[at:])
		copy(u.index.span(u.frame, n), indices[at:])
		at, u.frame, u.ready = at+n, u.frame+n, u.ready[n:]
	}
}

func (u *signalSFM) step() []float64 {
	m, multiple := &u.modulator, 0.0
	for _, ratio := range u.ratio.span(m.now-m.hop, m.hop) {
		multiple += 1 / ratio
	}
	return m.step(multiple/float64(m.hop), u.index.span(m.now-m.hop, 2*m.hop))[0]
}

type recordingSFM struct {
	modulator partialModulator
	index     []float64
}

func (u *recordingSFM) Start(c *ugens.Init, source *recording.Slot) (err error) {
	if err := source.OpenSource(c, 0, 8*tapeChunk); err != nil {
		return err
	}
	m := &u.modulator
	if m.read, _, err = readerOf(c, source.Recording); err != nil {
		return err
	}
	err = m.init(c, source.Channels, c.Float(3))
	return errors.Join(err, allocate(c, 2*m.hop, &u.index))
}

func (u *recordingSFM) Next(b *ugens.Block, at int) [][]float64 {
	multiple := 1 / sfmRatio.At(b, 1, at)
	simd.Fill(u.index, sfmIndex.At(b, 2, at))
	if builtin.Wires(b).Clock.Err != nil {
		return nil
	}
	if u.modulator.now == 0 {
		u.modulator.step(multiple, u.index)
	}
	return u.modulator.step(multiple, u.index)
}
