package spectral

import (
	"cmp"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		one = `
			ftracks: the changed tracks
			fin: the tracks, as partials makes them
			fother: other tracks, of the same FFT size and hop
			kgain: a factor on the amplitudes`
		extreme = one + `
			kfreq, kamp: the frequency of that track in Hz, and its amplitude times kgain`
		other = "ffreq2, fphase2 pvsifd buzz:a(0.5, 110, 10, -1), 2048, 512, 1\nfother partials ffreq2, fphase2, 0.1, 1, 3, 100\n"
	)
	played := func(statement string) string { return tracked + statement + "\nout tradsyn(fnew, 1, 1, 100, -1)" }
	builtin.Declare(builtin.Opcode{
		Name: "trscale", Family: family,
		Doc:     "Transposes tracks by a ratio, and scales their amplitudes.",
		Params:  one + "\nkratio: the factor on the frequencies, which stop at sr/2",
		Example: played("fnew trscale ftracks, 1.5, 0.8"),
		Forms:   []builtin.Form{{Signature: "ftracks <- fin, kratio, kgain=1", New: retuner(false)}},
	}, builtin.Opcode{
		Name: "trshift", Family: family,
		Doc:     "Adds the same number of hertz to every track, and scales their amplitudes.",
		Params:  one + "\nkhz: the shift in Hz, up or down; the frequencies stop at sr/2",
		Example: played("fnew trshift ftracks, 170, 0.8"),
		Forms:   []builtin.Form{{Signature: "ftracks <- fin, khz, kgain=1", New: retuner(true)}},
	}, builtin.Opcode{
		Name: "trfilter", Family: family,
		Doc: "Scales each track by a table that is read at its frequency.",
		Params: one + `
			kdepth: from 0, which changes nothing, to 1
			ifn: a table with the gains from 0 Hz to sr/2`,
		Example: played("igains ftgen 0, 0, 256, 7, 0, 16, 1, 240, 0\nfnew trfilter ftracks, 0.9, igains"),
		Forms:   stateful[trfilter]("ftracks <- fin, kdepth, ifn", trackFormat),
	}, builtin.Opcode{
		Name: "trmix", Family: family,
		Doc:     "Puts the tracks of a second signal after those of the first, up to as many as there are bins.",
		Params:  one,
		Example: played(other + "fnew trmix ftracks, fother"),
		Forms:   stateless("ftracks <- fin, fother", trackFormat, trmix),
	}, builtin.Opcode{
		Name: "trcross", Family: family,
		Doc: "Gives each track the level of the loudest track near it in another signal, or silence if there is none.",
		Params: one + `
			ksearch: the greatest ratio between the two frequencies; above 1
			kdepth: from 0, which changes nothing, to 1
			kmode: 0 multiplies by that level over the loudest of fother; 1 takes the level itself`,
		Example: played(other + "fnew trcross fother, ftracks, 1.2, 0.9"),
		Forms:   stateful[trcross]("ftracks <- fin, fother, ksearch, kdepth, kmode=0", trackFormat),
	}, builtin.Opcode{
		Name: "trsplit", Family: family,
		Doc: "Parts tracks into those below a frequency and the rest.",
		Params: one + `
			flow, fhigh: the tracks below ksplit, and the others
			ksplit: the frequency in Hz
			klowgain, khighgain: factors on their amplitudes`,
		Example: played("fnew, fhigh trsplit ftracks, 800, 0.7"),
		Forms:   []builtin.Form{{Signature: "flow, fhigh <- fin, ksplit, klowgain=1, khighgain=1", New: ugens.New[trsplit]}},
	}, builtin.Opcode{
		Name: "trlowest", Family: family,
		Doc:     "Keeps only the lowest track, and returns its frequency and amplitude.",
		Params:  extreme,
		Example: played("fnew, kfreq, kamp trlowest ftracks, 1"),
		Forms:   []builtin.Form{{Signature: "ftracks, kfreq, kamp <- fin, kgain", New: func() ugens.Unit { return &outermost{direction: -1} }}},
	}, builtin.Opcode{
		Name: "trhighest", Family: family,
		Doc:     "Keeps only the highest track, and returns its frequency and amplitude.",
		Params:  extreme,
		Example: played("fnew, kfreq, kamp trhighest ftracks, 1"),
		Forms:   []builtin.Form{{Signature: "ftracks, kfreq, kamp <- fin, kgain", New: func() ugens.Unit { return &outermost{direction: 1} }}},
	}, builtin.Opcode{
		Name: "binit", Family: family,
		Doc: "Turns tracks into an f-signal for the pvs opcodes. Each bin takes the loudest track that is nearest to it.",
		Params: one + `
			fsig: the amplitudes and frequencies
			isize: the FFT size of the result, from the hop to 1048576`,
		Example: tracked + "out pvsynth(binit(ftracks, 2048))",
		Forms:   []builtin.Form{{Signature: "fsig <- fin, isize", New: ugens.New[binit]}},
	})
}

// count returns the number of tracks.
func (f frame) count() int {
	if n := slices.IndexFunc(f.id, func(id float64) bool { return id < 0 }); n >= 0 {
		return n
	}
	return len(f.id)
}

// end makes n the number of tracks.
func (f frame) end(n int) {
	if n < len(f.id) {
		f.id[n] = -1
	}
}

// put makes track i of another frame, times a gain, track n.
func (f frame) put(n int, from frame, i int, gain float64) {
	f.amp[n], f.freq[n], f.id[n], f.phase[n] = gain*from.amp[i], from.freq[i], from.id[i], from.phase[i]
}

type retune struct {
	adds    bool
	nyquist float64
}

func retuner(adds bool) func() ugens.Unit {
	return func() ugens.Unit { return &transform{rule: &retune{adds: adds}, formats: trackFormat} }
}

func (r *retune) prepare(c *ugens.Init, _ *wire.Spectrum) error {
	r.nyquist = c.SR / 2
	return nil
}

func (r *retune) apply(m moment, out, in, _ frame) {
	ratio, hz, gain, n := m.arg(1), 0.0, m.arg(2), in.count()
	if r.adds {
		ratio, hz = 1, ratio
	}
	for i := range n {
		out.put(i, in, i, gain)
		out.freq[i] = min(float64(ratio*in.freq[i])+hz, r.nyquist)
	}
	out.end(n)
}

type trfilter struct {
	gains   *ugens.Table
	nyquist float64
}

func (t *trfilter) prepare(c *ugens.Init, _ *wire.Spectrum) (err error) {
	t.nyquist = c.SR / 2
	t.gains, err = c.Table(c.Float(2))
	return err
}

func (t *trfilter) apply(m moment, out, in, _ frame) {
	depth, n, last := clamp(m.arg(1), 0, 1), in.count(), t.gains.Len()
	for i := range n {
		place := float64(clamp(math.Abs(in.freq[i])/t.nyquist, 0, 1) * float64(last))
		point := int(place)
		out.put(i, in, i, lerp(1, lerp(t.gains.Data[point], t.gains.Data[min(point+1, last)], place-float64(point)), depth))
	}
	out.end(n)
}

func trmix(_ moment, out, in, other frame) {
	n := 0
	for _, from := range [...]frame{in, other} {
		for i := range min(from.count(), len(out.id)-n) {
			out.put(n, from, i, 1)
			n++
		}
	}
	out.end(n)
}

const crossBands = 256

// trcross sorts the other tracks into bands of frequency, so that each track need look only at those near it.
type trcross struct {
	amp, freq  []float64
	bandsPerHz float64
}

func (t *trcross) prepare(c *ugens.Init, s *wire.Spectrum) error {
	t.bandsPerHz = 2 * crossBands / c.SR
	return allocate(c, binsOf(s), &t.amp, &t.freq)
}

func (t *trcross) band(hz float64) int { return int(clamp(hz*t.bandsPerHz, 0, crossBands-1)) }

// sort returns where each band starts, and where the last ends.
func (t *trcross) sort(amps, freqs []float64) (starts [crossBands + 1]int32) {
	for _, hz := range freqs[:len(amps)] {
		starts[t.band(hz)]++
	}
	for band := range crossBands {
		starts[band+1] += starts[band]
	}
	for i, amp := range amps {
		start := &starts[t.band(freqs[i])]
		*start--
		t.amp[*start], t.freq[*start] = amp, freqs[i]
	}
	return starts
}

func (t *trcross) apply(m moment, out, in, other frame) {
	search, depth, n := m.arg(2), clamp(m.arg(3), 0, 1), in.count()
	levels := other.amp[:other.count()]
	loudest, _ := simd.Peak(levels)
	starts := t.sort(levels, other.freq)
	for i := range n {
		lo, hi, level := in.freq[i]/search, in.freq[i]*search, 0.0
		for j, end := starts[t.band(lo)], starts[t.band(hi)+1]; j < end; j++ {
			if t.amp[j] > level && t.freq[j] > lo && t.freq[j] <= hi {
				level = t.amp[j]
			}
		}
		if m.arg(4) < 1 && level > 0 {
			level *= in.amp[i] / loudest
		}
		out.put(i, in, i, 1)
		out.amp[i] = lerp(in.amp[i], level, depth)
	}
	out.end(n)
}

// tracksIn opens the tracks of the first argument, and results like them.
func tracksIn(c *ugens.Init, in *input, results ...*output) error {
	if err := in.open(c, 0, tracks); err != nil {
		return err
	}
	for i, out := range results {
		if err := cmp.Or(out.apartFrom(c, i, in), out.open(c, i, *in.Spectrum)); err != nil {
			return err
		}
	}
	return nil
}

type trsplit struct {
	in        input
	low, high output
}

func (t *trsplit) Init(c *ugens.Init) error { return tracksIn(c, &t.in, &t.low, &t.high) }

func (t *trsplit) Process(b *ugens.Block) {
	for t.in.fresh() && t.in.intact(b) {
		in, parts, counts := t.in.take(), [...]frame{t.low.next(), t.high.next()}, [2]int{}
		for i := range in.count() {
			side := 0
			if in.freq[i] >= b.At(1, 0) {
				side = 1
			}
			parts[side].put(counts[side], in, i, b.At(2+side, 0))
			counts[side]++
		}
		parts[0].end(counts[0])
		parts[1].end(counts[1])
	}
}

type outermost struct {
	direction float64 // 1 for the highest, -1 for the lowest
	in        input
	out       output
	hz, amp   float64
}

func (o *outermost) Init(c *ugens.Init) error {
	o.hz, o.amp = 0, 0
	return tracksIn(c, &o.in, &o.out)
}

func (o *outermost) Process(b *ugens.Block) {
	for o.in.fresh() && o.in.intact(b) {
		in, out, best := o.in.take(), o.out.next(), 0
		for i := range in.count() {
			if in.amp[i] > 0 && (in.amp[best] == 0 || o.direction*in.freq[i] > o.direction*in.freq[best]) {
				best = i
			}
		}
		out.put(0, in, best, b.At(1, 0))
		out.end(1)
		if o.hz, o.amp = out.freq[0], out.amp[0]; in.id[best] < 0 {
			o.hz, o.amp = 0, 0
		}
	}
	b.Out(1)[0], b.Out(2)[0] = o.hz, o.amp
}

type binit struct {
	in    input
	out   output
	binHz float64
}

func (u *binit) Init(c *ugens.Init) error {
	if err := tracksIn(c, &u.in); err != nil {
		return err
	}
	layout, err := layoutOf(c.Float(1), float64(u.in.Hop), float64(u.in.WindowSize), float64(u.in.Window))
	if err != nil {
		return err
	}
	u.binHz = c.SR / float64(layout.Size)
	return cmp.Or(u.out.apartFrom(c, 0, &u.in), u.out.open(c, 0, layout))
}

func (u *binit) Process(b *ugens.Block) {
	for u.in.fresh() && u.in.intact(b) {
		in, out := u.in.take(), u.out.next()
		clear(out.amp)
		clear(out.freq)
		for i := range in.count() {
			if place := in.freq[i]/u.binHz + 0.5; place > 0.5 && place < float64(len(out.amp)) && in.amp[i] > out.amp[int(place)] {
				out.amp[int(place)], out.freq[int(place)] = in.amp[i], in.freq[i]
			}
		}
	}
}
