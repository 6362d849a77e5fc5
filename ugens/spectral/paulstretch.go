package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "paulstretch", Family: family,
		Doc: "Stretches the sound in a table into a smooth wash, by Nasca's method: long frames keep their amplitudes and get random phases.",
		Params: `
			ares: the stretched sound, about 7 dB softer
			ifactor: how many times as long it lasts; above 0
			iseconds: the length of a frame, at most 1048576 samples; 0.25 suits most music
			ifn: the table that holds the sound, in mono`,
		Example: soundTable + "out paulstretch(4, 0.1, isound)",
		Forms:   []builtin.Form{{Signature: "ares <- ifactor, iseconds, ifn", New: ugens.New[paulstretch]}},
	})
}

type paulstretch struct {
	table             *ugens.Table
	transform         workspace.Packed
	out               overlap
	random            chance.Stream
	taper, fade, wave []float64
	position, stride  float64
}

func (p *paulstretch) Init(c *ugens.Init) (err error) {
	samples := c.Float(1) * c.SR
	if !(c.Float(0) > 0) {
		return fmt.Errorf("ifactor is %g, but must be above 0", c.Float(0))
	} else if !(samples >= 0 && samples <= maxSize) {
		return fmt.Errorf("iseconds is %g, but must be from 0 to %.3g", c.Float(1), maxSize/c.SR)
	}
	hop := max(int(samples)/2, 8)
	*p = paulstretch{random: chance.NewStream(builtin.HostOf(c).Random().Fork()), stride: float64(hop) / c.Float(0)}
	p.table, err = c.Table(c.Float(2))
	if err = cmp.Or(err, p.transform.Init(c, 2*hop), p.out.init(c, 2*hop, hop), allocate(c, 2*hop, &p.taper, &p.fade, &p.wave)); err != nil {
		return err
	}
	for n, w := range window.Shape(window.Hann).Fill(p.taper) { // unrelated frames add in power, so that is what is kept even
		p.fade[n] = w / math.Sqrt(2*power(w, 1-w))
	}
	return nil
}

func (p *paulstretch) Process(b *ugens.Block) {
	for out, t := b.Out(0), &p.transform; len(out) > 0; out = out[p.out.send(out):] {
		if !p.out.due() || p.position >= float64(p.table.Len()) {
			continue
		}
		clear(p.wave[copy(p.wave, p.table.Data[int(p.position):p.table.Len()]):])
		simd.Mul(p.wave, p.wave, p.taper)
		t.Forward(t.Re, t.Im, p.wave)
		for k, re := range t.Re {
			amp := math.Sqrt(power(re, t.Im[k]))
			sin, cos := sincos(p.random.Float())
			t.Re[k], t.Im[k] = amp*cos, amp*sin
		}
		t.Inverse(p.wave, t.Re, t.Im)
		p.out.add(p.wave, p.fade, 0)
		p.position += p.stride
	}
}
