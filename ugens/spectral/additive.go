package spectral

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const bank = `
		ares: the sum of the oscillators
		ftracks: the tracks, as partials makes them
		kamp: a factor on the amplitudes
		kratio: a factor on the frequencies
		kmaxtracks: how many tracks to play, the oldest first
		ifn: a table with one cycle of the wave; -1 for a sine`
	builtin.Declare(builtin.Opcode{
		Name: "tradsyn", Family: family,
		Doc: "Plays the first kmaxtracks tracks with a bank of oscillators that read the cycle in table ifn. " +
			"Amplitudes and frequencies glide from frame to frame, and a track that ends fades out if a younger one plays.",
		Params:  bank,
		Example: tracked + "out tradsyn(ftracks, 1, 0.75, 100, -1)",
		Forms:   []builtin.Form{{Signature: "ares <- ftracks, kamp, kratio, kmaxtracks, ifn=-1", New: ugens.New[tradsyn]}},
	}, builtin.Opcode{
		Name: "resyn", Family: family,
		Doc:     "Plays the first kmaxtracks tracks with a bank of oscillators, each of which starts in its track's phase relation to the one before, and then follows its frequency.",
		Params:  bank,
		Example: tracked + "out resyn(ftracks, 1, 0.75, 100, -1)",
		Forms:   []builtin.Form{{Signature: "ares <- ftracks, kamp, kratio, kmaxtracks, ifn=-1", New: func() ugens.Unit { return &tradsyn{phases: atStart} }}},
	}, builtin.Opcode{
		Name: "sinsyn", Family: family,
		Doc:     "Plays the first kmaxtracks tracks with a bank of oscillators that meet the phase of every frame. With a cosine in ifn, that keeps the waveform.",
		Params:  bank,
		Example: tracked + "out sinsyn(ftracks, 1, 100, -1)",
		Forms:   []builtin.Form{{Signature: "ares <- ftracks, kamp, kmaxtracks, ifn=-1", New: func() ugens.Unit { return &tradsyn{phases: always} }}},
	}, builtin.Opcode{
		Name: "pvsadsyn", Family: family,
		Doc: "Plays inoscs bins of an f-signal, from ifirst on and istep apart, each with a sine oscillator, transposed by kratio.",
		Params: keepsState + `
			ares: the sum of the oscillators
			fsig: the f-signal to play
			inoscs: the number of oscillators; 1 or more
			kratio: a factor on the frequencies
			ifirst: the first bin, from 0
			istep: the distance between the bins; 1 or more`,
		Example: "fsound pvsanal poscil:a(0.2, 330), 1024, 256, 1024, 1\nout pvsadsyn(fsound, 20, 1.5)",
		Forms:   []builtin.Form{{Signature: "ares <- fsig, inoscs, kratio, ifirst=0, istep=1, iskip=0", New: ugens.New[pvsadsyn]}},
	})
}

// voice is an oscillator of a bank. Its phase is in turns, and its speed in turns a sample.
type voice struct{ id, amp, speed, phase float64 }

// glide adds one hop of the voice to out, as it moves to a new amplitude and speed. Its phase is a
// parabola in the sample number i, plus twist i^3. With a lead of 1, it moves before each sample and not after.
func (v *voice) glide(out, cycle []float64, amp, speed, lead, twist float64) {
	const whole = 1 << 64
	fixed := func(turns float64) uint64 { return uint64(int64(wrap(turns)*(whole/2))) << 1 }
	n := float64(len(out))
	curve := (speed-v.speed)/n - float64(3*twist*n)
	phase, step := fixed(v.phase+float64(lead*v.speed)), fixed(v.speed+float64(curve*(1+lead)/2)+twist)
	bend, jerk := fixed(curve+float64(6*twist)), fixed(6*twist)
	if level, rise := v.amp, (amp-v.amp)/n; level != 0 || amp != 0 {
		simd.Chirp{Phase: phase, Step: step, Bend: bend, Jerk: jerk}.Add(out, cycle, level, rise)
	}
	moved := float64(n*v.speed) + float64(curve*n*(n-lead)/2) + float64(twist*n*n*n)
	v.amp, v.speed, v.phase = amp, speed, wrap(v.phase+moved)
}

// twistTo returns the twist that makes a glide of n samples end at a phase, with the fewest extra turns (McAulay and Quatieri).
func (v *voice) twistTo(phase, speed, n float64) float64 {
	return -2 * wrap(phase-v.phase-float64(n*(v.speed+speed)/2)) / (n * n * n)
}

// When the oscillators of a bank take the phases of their tracks.
const (
	never = iota
	atStart
	always
)

type bankControls struct{ gain, turnsPerHz, limit float64 }

type tradsyn struct {
	last         bankControls
	phases       int
	in           input
	out          overlap
	cycle        *ugens.Table
	voices, next []voice // in the order of the tracks
	sr, faint    float64 // a voice rests while its amplitude is no more than faint
}

func (t *tradsyn) Init(c *ugens.Init) (err error) {
	if err := t.in.open(c, 0, tracks); err != nil {
		return err
	}
	if t.cycle, err = c.Table(c.Float(len(builtin.Setup(c).Args) - 1)); err != nil {
		return err
	}
	t.sr, err = c.SR, cmp.Or(t.out.init(c, t.in.Hop, t.in.Hop), workspace.Room(c, binsOf(t.in.Spectrum), &t.voices, &t.next))
	t.faint = 2e-5 * c.ZeroDBFS
	t.out.sent = 0 // the first frame of pvsifd comes with the last sample of the first hop
	return err
}

// Process plays each hop by the arguments of the sample before it, as Csound does.
func (t *tradsyn) Process(b *ugens.Block) {
	now := bankControls{b.At(1, 0), 1 / t.sr, b.At(2, 0)}
	if t.phases != always {
		now.turnsPerHz, now.limit = b.At(2, 0)/t.sr, b.At(3, 0)
	}
	for out := b.Out(0); len(out) > 0 && t.in.intact(b); out = out[t.out.send(out):] {
		if t.out.due() && t.in.Count > 0 {
			t.play(t.in.take(), t.last.gain, t.last.turnsPerHz, t.last.limit)
		}
		t.last = now
	}
}

// play matches tracks and voices in their order. As in Csound, a track that comes in between ends all voices after it,
// and the voices beyond the last track stop without a fade.
func (t *tradsyn) play(in frame, gain, turnsPerHz, limit float64) {
	lead, ahead := 0.0, 0.0 // the last voice is so many turns ahead of its track
	if t.phases == never {
		lead = 1
	}
	old, next, sum, cycle := t.voices, t.next[:0], t.out.sum, t.cycle.Data
	for i, id := range in.id {
		if id < 0 || float64(i+1) > limit {
			break
		}
		for ; len(old) > 0 && old[0].id != id; old = old[1:] {
			if v := old[0]; math.Abs(v.amp) > t.faint {
				if v.glide(sum, cycle, 0, v.speed, lead, 0); t.phases == atStart {
					ahead = 0
				}
			}
		}
		amp, speed := gain*in.amp[i], turnsPerHz*in.freq[i]
		v := voice{id: id, phase: -speed * float64(len(sum)) / float64(t.cycle.Len())} // as measured on Csound
		if len(old) > 0 {
			v, old = old[0], old[1:]
		}
		switch {
		case !(math.Abs(v.amp) > t.faint): // a new or faint voice sets in with the next hop
			if v.amp, v.speed = amp, speed; t.phases != never {
				v.phase = in.phase[i] + ahead
			}
		case t.phases == always:
			v.glide(sum, cycle, amp, speed, lead, v.twistTo(in.phase[i], speed, float64(len(sum))))
		default:
			v.glide(sum, cycle, amp, speed, lead, 0)
			ahead = v.phase - in.phase[i]
		}
		next = append(next, v)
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
	if err := workspace.Room(c, int(count), &p.voices); err != nil {
		return err
	}
	p.voices, p.first, p.step, p.sr = p.voices[:int(count)], int(first), int(min(step, maxSize)), c.SR
	p.sine, err = c.Table(-1)
	return cmp.Or(err, p.out.init(c, p.in.Hop, p.in.Hop))
}

func (p *pvsadsyn) Process(b *ugens.Block) {
	for out := b.Out(0); len(out) > 0 && p.in.intact(b); out = out[p.out.send(out):] {
		if !p.out.due() {
			continue
		}
		in, turnsPerHz := p.in.take(), b.At(2, 0)/p.sr
		for i := range p.voices {
			v, k := &p.voices[i], p.first+i*p.step
			v.speed = math.Abs(turnsPerHz * in.freq[k]) // the frequency steps
			v.glide(p.out.sum, p.sine.Data, in.amp[k], v.speed, 1, 0)
		}
	}
}
