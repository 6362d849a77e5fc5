package spectral

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "tradsyn", Family: family,
		Doc: "Plays the first kmaxtracks tracks with a bank of oscillators that read the cycle in table ifn. " +
			"Amplitudes and frequencies glide from frame to frame, and a track fades out when it ends.",
		Example: tracked + "out tradsyn(ftracks, 1, 0.75, 100, -1)",
		Forms:   []builtin.Form{{Signature: "ares <- ftracks, kamp, kratio, kmaxtracks, ifn=-1", New: ugens.New[tradsyn]}},
	}, builtin.Opcode{
		Name: "pvsadsyn", Family: family,
		Doc: "Plays inoscs bins of an f-signal, from ifirst on and istep apart, each with a sine oscillator, transposed by kratio. " +
			"iskip keeps the state on a reinit.",
		Example: "fsound pvsanal poscil:a(0.2, 330), 1024, 256, 1024, 1\nout pvsadsyn(fsound, 20, 1.5)",
		Forms:   []builtin.Form{{Signature: "ares <- fsig, inoscs, kratio, ifirst=0, istep=1, iskip=0", New: ugens.New[pvsadsyn]}},
	})
}

// voice is an oscillator of a bank. Its phase is in turns, and its speed in turns a sample.
type voice struct{ id, amp, speed, phase float64 }

// glide adds one hop of the voice to out, as it moves to a new amplitude and speed.
func (v *voice) glide(out, cycle []float64, amp, speed float64) {
	const whole = 1 << 64
	fixed := func(turns float64) uint64 { return uint64(int64(wrap(turns)*(whole/2))) << 1 }
	n, size := float64(len(out)), uint64(len(cycle)-1)
	phase, step, bend := fixed(v.phase), fixed(v.speed), fixed((speed-v.speed)/n)
	if level, rise := v.amp, (amp-v.amp)/n; level != 0 || amp != 0 {
		for i := range out {
			at := (phase >> 32) * size
			out[i] += float64(level * lerp(cycle[at>>32], cycle[at>>32+1], float64(uint32(at))/(1<<32)))
			phase, step, level = phase+step, step+bend, level+rise
		}
	} else {
		phase += step*uint64(len(out)) + bend*uint64(len(out)*(len(out)-1)/2)
	}
	v.amp, v.speed, v.phase = amp, speed, float64(phase>>11)/(whole>>11)
}

type tradsyn struct {
	in           input
	out          overlap
	cycle        *ugens.Table
	voices, next []voice // by id
	sr           float64
}

func (t *tradsyn) Init(c *ugens.Init) (err error) {
	if err := t.in.open(c, 0, tracks); err != nil {
		return err
	}
	if t.cycle, err = c.Table(c.Float(4)); err != nil {
		return err
	}
	t.sr, t.voices, t.next = c.SR, make([]voice, 0, binsOf(t.in.Spectrum)), make([]voice, 0, binsOf(t.in.Spectrum))
	err = t.out.init(c, t.in.Hop, t.in.Hop)
	t.out.sent = min(1, t.in.Hop) // the frames of pvsifd come with the last sample of each hop
	return err
}

func (t *tradsyn) Process(b *ugens.Block) {
	for out := b.Out(0); len(out) > 0 && t.in.intact(b); out = out[t.out.send(out):] {
		if t.out.due() && t.in.Count > 0 {
			t.play(t.in.take(), b.At(1, 0), b.At(2, 0)/t.sr, b.At(3, 0))
		}
	}
}

func (t *tradsyn) play(in frame, gain, turnsPerHz, limit float64) {
	old, next, sum, cycle := t.voices, t.next[:0], t.out.sum, t.cycle.Data
	for i, id := range in.id {
		if id < 0 || float64(i+1) > limit {
			break
		}
		for ; len(old) > 0 && old[0].id < id; old = old[1:] {
			old[0].glide(sum, cycle, 0, old[0].speed)
		}
		amp, speed := gain*in.amp[i], turnsPerHz*in.freq[i]
		v := voice{id: id, amp: amp, speed: speed} // a new track sets in with the next hop
		if len(old) > 0 && old[0].id == id {
			v, old = old[0], old[1:]
			v.glide(sum, cycle, amp, speed)
		}
		next = append(next, v)
	}
	for i := range old {
		old[i].glide(sum, cycle, 0, old[i].speed)
	}
	t.voices, t.next = next, t.voices
}

type pvsadsyn struct {
	in          input
	out         overlap
	sine        *ugens.Table
	voices      []voice
	first, step int
	sr          float64
}

func (p *pvsadsyn) Init(c *ugens.Init) (err error) {
	if p.voices != nil && c.Float(5) != 0 {
		return nil
	}
	if err := p.in.open(c, 0, ampFreq); err != nil {
		return err
	}
	count, first, step, bins := math.Floor(c.Float(1)), math.Floor(c.Float(3)), math.Floor(c.Float(4)), binsOf(p.in.Spectrum)
	if !(count >= 1 && first >= 0 && step >= 1 && first+float64((count-1)*step) < float64(bins)) {
		return fmt.Errorf("%g oscillators from bin %g on, %g apart, do not fit the %d bins of the f-signal", count, first, step, bins)
	}
	p.voices, p.first, p.step, p.sr = make([]voice, int(count)), int(first), int(min(step, maxSize)), c.SR
	p.sine, err = c.Table(-1)
	return errors.Join(err, p.out.init(c, p.in.Hop, p.in.Hop))
}

func (p *pvsadsyn) Process(b *ugens.Block) {
	for out := b.Out(0); len(out) > 0 && p.in.intact(b); out = out[p.out.send(out):] {
		if !p.out.due() {
			continue
		}
		in, turnsPerHz := p.in.take(), b.At(2, 0)/p.sr
		for i := range p.voices {
			v, k := &p.voices[i], p.first+i*p.step
			speed := math.Abs(turnsPerHz * in.freq[k])
			v.phase, v.speed = v.phase-v.speed+speed, speed // the frequency steps, and the phase moves before each sample
			v.glide(p.out.sum, p.sine.Data, in.amp[k], speed)
		}
	}
}
