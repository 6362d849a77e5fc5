package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/prediction"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvslpc", Family: family,
		Doc: "Makes an f-signal of the spectral envelope of a sound, by linear prediction. Its frequencies are only spread evenly from the estimated pitch.",
		Params: sizeAndHop + `
			fsig: the envelope
			ain: the sound to analyse
			iorder: the number of poles, from 1 to 4096 and below the size
			iwindow: a table with the window, or 0 for none`,
		Example: "fenvelope pvslpc diskin2:a(\"example.wav\", 1, 0, 1), 1024, 256, 16\nout pvsynth(fenvelope) / 20",
		Forms:   []builtin.Form{{Signature: "fsig <- ain, isize, ihop, iorder, iwindow=0", New: ugens.New[pvslpc]}},
	}, builtin.Opcode{
		Name: "pvscfs", Family: family,
		Doc: "Finds the coefficients of an all-pole filter from the cepstrum of an f-signal. Its response follows the square root of the amplitudes. " +
			"As in Csound, modes 1 and 2 put the square of kerror before the coefficients and drop the last, which changes the response.",
		Params: `
			kcoefs: the coefficients, for allpole
			krms: the sum of the amplitudes over the root of 8
			kerror: the gain of the filter
			fsig: the f-signal to fit
			iorder: the number of coefficients, from 1 to 4096 and below the FFT size
			imode: what becomes of poles outside the unit circle: 0 leaves them, 1 mirrors them inside, 2 moves them onto it`,
		Example: "fsound pvsanal diskin2:a(\"example.wav\", 1, 0, 1), 1024, 256, 1024, 1\nkcoefs[], krms, kerror pvscfs fsound, 8\n" +
			"out allpole(buzz:a(20 * krms * kerror, 150, 100, -1), kcoefs)",
		Forms: []builtin.Form{{Signature: "kcoefs[], krms, kerror <- fsig, iorder, imode=1", New: ugens.New[pvscfs]}},
	})
}

type pvslpc struct {
	out        output
	model      workspace.Predictor
	transform  workspace.Packed
	taps, freq []float64
	counting   []float64 // the numbers of the bins
	binHz      float64
}

func (p *pvslpc) Init(c *ugens.Init) error {
	layout, err := layoutOf(c.Float(1), c.Float(2), 0, 1)
	if err != nil {
		return err
	}
	p.binHz = c.SR / float64(layout.Size)
	err = cmp.Or(p.model.Init(c, float64(layout.Size), c.Float(3), c.Float(4)), p.out.open(c, 0, layout),
		p.transform.Init(c, layout.Size), allocate(c, layout.Size, &p.taps), allocate(c, binsOf(&layout), &p.freq, &p.counting))
	for k := range p.counting {
		p.counting[k] = float64(k)
	}
	return err
}

func (p *pvslpc) Process(b *ugens.Block) {
	for in := b.In(0); len(in) > 0; {
		n, due := p.model.Listen(in, float64(p.out.layout.Hop))
		if in = in[n:]; due {
			p.model.AnalyseLatest()
			p.respond(p.out.next())
		}
	}
}

func (p *pvslpc) respond(out frame) {
	t, hz := &p.transform, p.model.Hz()
	p.taps[0] = 1
	copy(p.taps[1:], p.model.Coefficients)
	t.Forward(t.Re, t.Im, p.taps)
	simd.Lengths(out.amp, t.Re, t.Im)
	simd.ConstDiv(out.amp, out.amp, p.model.Gain())
	pitchBin := math.Trunc(clamp(hz/p.binHz, -maxSize, maxSize))
	if first := int(math.Abs(pitchBin)); first > 0 && first <= len(p.freq) { // as measured on Csound; lower bins keep their frequencies
		p.freq[first-1] = hz * float64(first-2) / pitchBin
		simd.MulConst(p.freq[first:], p.counting[first:], hz/pitchBin)
	}
	copy(out.freq, p.freq)
}

type pvscfs struct {
	in                     input
	out                    *wire.Array
	transform              workspace.Packed
	cepstrum               []float64
	coefficients, unwound  []float64
	poles, work            []prediction.Pole
	mode, level, remainder float64
}

func (p *pvscfs) Init(c *ugens.Init) error {
	*p = pvscfs{out: workspace.Result(c, 0), mode: c.Float(2)}
	if err := p.in.open(c, 0, ampFreq, ampPhase); err != nil {
		return err
	}
	if order := c.Float(1); !(order >= 1 && order < float64(p.in.Size) && order <= workspace.MaxOrder) {
		return fmt.Errorf("iorder is %g, but must be from 1 to %d, and below the FFT size", order, workspace.MaxOrder)
	}
	order := int(c.Float(1))
	return cmp.Or(p.transform.Init(c, p.in.Size), allocate(c, p.in.Size, &p.cepstrum), allocate(c, order, &p.coefficients, &p.unwound),
		workspace.Room(c, order, &p.poles, &p.work), workspace.Size(c, p.out, order))
}

func (p *pvscfs) Process(b *ugens.Block) {
	if p.in.fresh() && p.in.intact(b) {
		p.fit(p.in.latest().amp)
	}
	copy(p.out.Numbers, p.coefficients)
	b.Out(1)[0], b.Out(2)[0] = p.level, p.remainder
}

func (p *pvscfs) fit(amp []float64) {
	t, sum := &p.transform, 0.0
	simd.LogAbove(t.Re, amp, 0x1p-1022)
	for k, a := range amp {
		if sum += a; !(a > 0) || k == len(amp)-1 {
			t.Re[k] = 0
		}
	}
	t.Inverse(p.cepstrum, t.Re, t.Im)
	p.level, p.remainder = sum/math.Sqrt(8), math.Exp(p.cepstrum[0]/2)
	if sum == 0 {
		p.remainder = 0
	}
	prediction.FromCepstrum(p.coefficients, p.cepstrum)
	if p.mode == 0 {
		return
	}
	copy(p.coefficients[1:], p.coefficients)
	p.coefficients[0] = p.remainder * p.remainder
	if copy(p.unwound, p.coefficients); prediction.Stable(p.unwound) {
		return
	}
	poles := prediction.FindPoles(p.poles, p.coefficients)
	for i, pole := range poles {
		if squared := pole.Power(); squared > 1 && p.mode == 1 {
			poles[i] = pole.Scaled(1 / squared)
		} else if squared > 1 {
			poles[i] = pole.Scaled(1 / math.Sqrt(squared))
		}
	}
	prediction.FromPoles(p.coefficients, poles, p.work)
}
