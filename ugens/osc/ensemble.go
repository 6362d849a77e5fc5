package osc

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/minimal"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "oscbnk", Family: family,
		Doc: "An ensemble of oscillators at one pitch. Each has two slow oscillators (LFOs) of its own, " +
			"which can move its frequency, amplitude, phase and equaliser.",
		Params: `
			ares: the sum of the oscillators, each at the level of its table
			kcps: the frequency, in Hz
			kamd: the depth of amplitude modulation, from 0 to 1
			kfmd: the depth of frequency modulation, in Hz
			kpmd: the depth of phase modulation, in cycles
			iovrlap: the number of oscillators, from 0
			iseed: the seed of the phases and the LFOs' frequencies, from 1 to 2147483646; below 0.5, each run has a new one
			kl1minf, kl1maxf, kl2minf, kl2maxf: the range of the first and the second LFOs' frequencies, in Hz
			ilfomode: a sum: the first LFO moves the frequency 128, amplitude 64, phase 32 and equaliser 16; the second 8, 4, 2 and 1
			keqminf, keqmaxf: the range of the equaliser's frequency, in Hz
			keqminl, keqmaxl: the range of its gain, as a factor
			keqminq, keqmaxq: the range of its Q
			ieqmode: -1 no equaliser, 0 a peak, 1 a low shelf, 2 a high shelf; 3 to 5 are those without gliding across each period
			kfn: a table with one cycle of the wave
			il1fn, il2fn: a table with one cycle of each LFO, from -1 to 1
			ieqffn, ieqlfn, ieqqfn: tables that map the LFOs, from -1 to 1, to the ranges of frequency, gain and Q, from 0 to 1
			itabl: a table with five values from 0 to 1 for each oscillator: its phase, and each LFO's phase and frequency; negative or missing ones are random
			ioutfn: a table that receives those values`,
		Example: "iwave ftgen 0, 0, 4096, 10, 1, .5, .3, .2\nout oscbnk(220, 0, 3, 0, 12, 1, .5, 5, 0, 0, 128, 0, 0, 0, 0, 0, 0, -1, iwave, -1) / 16",
		Forms: []builtin.Form{
			{Signature: ensembleSignature, New: ugens.New[ensemble]},
			{Signature: ensembleSignature + ", ioutfn=0", New: ugens.New[ensemble], Effects: builtin.WritesTables},
		},
	})
}

const ensembleSignature = "ares <- kcps, kamd, kfmd, kpmd, iovrlap, iseed, kl1minf, kl1maxf, kl2minf, kl2maxf, ilfomode, " +
	"keqminf, keqmaxf, keqminl, keqmaxl, keqminq, keqmaxq, ieqmode, kfn, il1fn=0, il2fn=0, ieqffn=0, ieqlfn=0, ieqqfn=0, itabl=0"

// The arguments of oscbnk. Ranges and tables come in runs.
const (
	bankHz, bankAmpDepth, bankHzDepth, bankPhaseDepth = 0, 1, 2, 3
	bankCount, bankSeed, bankLFORanges, bankRouting   = 4, 5, 6, 10
	bankEQRanges, bankEQMode, bankWave                = 11, 17, 18
	bankLFOTables, bankEQTables, bankGiven, bankTaken = 19, 21, 24, 25
)

// What an LFO can move, by its bit in each half of ilfomode.
const (
	movesEQ = iota
	movesPhase
	movesAmp
	movesHz
	targets
)

// member is one oscillator of an ensemble, as the last period left it.
type member struct {
	phase      uint32
	lfoPhase   [2]uint32
	lfoPace    [2]float64 // the place of the frequency in its range
	shift, amp float64
	swing      float64 // what moves the frequency
	eq         biquad.Direct1
}

type ensemble struct {
	switching
	members    []member
	routing    [2]int
	lfos       [2]*ugens.Table
	eqMaps     [3]*ugens.Table
	eqMode     int // or -1
	eqGlides   bool
	filters    [4][32]biquad.Coefficients // of four members, for each period of a run
	sr, period float64                    // period is ksmps
}

func (e *ensemble) Init(c *ugens.Init) (err error) {
	routing, mode := whole(math.Round(c.Float(bankRouting))), min(whole(math.Round(c.Float(bankEQMode))), 5)
	*e = ensemble{sr: c.SR, period: float64(c.Ksmps), routing: [2]int{routing >> 4 & 15, routing & 15}, eqMode: -1, eqGlides: mode < 3}
	e.open(c, 0)
	if mode >= 0 {
		e.eqMode = mode % 3
		for i := range e.eqMaps {
			if e.eqMaps[i], err = c.Table(c.Float(bankEQTables + i)); err != nil {
				return err
			}
		}
	}
	for i := range e.lfos {
		if mode < 0 {
			e.routing[i] &^= 1 << movesEQ
		}
		if e.routing[i] != 0 {
			if e.lfos[i], err = c.Table(c.Float(bankLFOTables + i)); err != nil {
				return err
			}
		}
	}
	count := max(math.Round(c.Float(bankCount)), 0)
	if math.IsNaN(count) {
		return fmt.Errorf("iovrlap is %g, but must be a number of oscillators", count)
	}
	if err = builtin.HostOf(c).Reserve(count*float64(unsafe.Sizeof(member{})), "the oscillators"); err != nil {
		return err
	}
	e.members = make([]member, int(count))
	return e.scatter(c)
}

// scatter gives each member its phases and frequencies.
func (e *ensemble) scatter(c *ugens.Init) error {
	var given, taken []float64
	if number := c.Float(bankGiven); number >= 1 {
		table, err := c.Table(number)
		if err != nil {
			return err
		}
		given = table.Data[:table.Len()]
	}
	if len(builtin.Setup(c).Args) > bankTaken && c.Float(bankTaken) >= 1 {
		table, err := builtin.HostOf(c).WritableTable(c.Float(bankTaken))
		if err != nil {
			return err
		}
		taken = table.Data[:table.Len()]
	}
	random := minimal.Seeded(c, c.Float(bankSeed))
	for i := range e.members {
		var values [5]float64
		for j := range values {
			values[j] = float64(random.Next()-1) / math.MaxInt32
			at := i*len(values) + j
			if at < len(given) && given[at] >= 0 {
				if values[j] = scan.Fraction(given[at]); j == 2 || j == 4 {
					values[j] = min(given[at], 1)
				}
			}
			if at < len(taken) {
				taken[at] = values[j]
			}
		}
		e.members[i] = member{
			phase:    widePhase(values[0]),
			lfoPhase: [2]uint32{widePhase(values[1]), widePhase(values[3])}, lfoPace: [2]float64{values[2], values[4]},
		}
	}
	return nil
}

// bankControls holds the arguments that can move, with a value for each period.
type bankControls [bankEQMode][]float64

// within returns the value, in period p, a fraction of the way across the range that starts at argument i.
func (k *bankControls) within(i, p int, fraction float64) float64 {
	return k[i][p] + float64((k[i+1][p]-k[i][p])*fraction)
}

// Process plays runs of whole periods with one wave, and any short period by itself.
func (e *ensemble) Process(b *ugens.Block) {
	out, waves := b.Out(0), b.Control(bankWave)
	clear(out)
	var all, k bankControls
	for i := range all {
		all[i] = b.Control(i)
	}
	for first, end := 0, 0; first < len(waves); first = end {
		lo, hi := b.Period(first)
		for end = first + 1; end < len(waves) && end-first < len(e.filters[0]) && waves[end] == waves[first]; end++ {
			_, next := b.Period(end)
			if next-lo != (end+1-first)*int(e.period) {
				break
			}
			hi = next
		}
		wave := e.wave(b, waves[first])
		if wave == nil {
			return
		}
		for i := range k {
			k[i] = all[i][first:end]
		}
		for four := range slices.Chunk(e.members, len(e.filters)) {
			e.play(b, out[lo:hi], wave, four, &k)
		}
		e.started = true
	}
}

// aim returns what the LFOs of a member now ask for.
func (e *ensemble) aim(m *member, k *bankControls, p int) (shift, amp, swing float64, eq biquad.Coefficients) {
	var moved [targets]float64
	var setting [3]float64 // of the equaliser, as fractions of its ranges
	for i, routing := range e.routing {
		if routing == 0 {
			continue
		}
		value := simd.LineAt(e.lfos[i].Data, m.lfoPhase[i])
		for target := movesPhase; target < targets; target++ {
			if routing>>target&1 != 0 {
				moved[target] += value
			}
		}
		for j := 0; j < len(setting) && routing&(1<<movesEQ) != 0; j++ {
			setting[j] += mapped(e.eqMaps[j], value)
		}
	}
	if amp = 1; (e.routing[0]|e.routing[1])&(1<<movesAmp) != 0 {
		amp += float64((moved[movesAmp] - 1) * k[bankAmpDepth][p])
	}
	if e.eqMode >= 0 {
		for i, fraction := range setting {
			setting[i] = k.within(bankEQRanges+2*i, p, fraction)
		}
		angle := min(math.Abs(setting[0])/e.sr, 0.499) * math.Pi
		eq = biquad.Equaliser(e.eqMode, simd.SinOf(angle)/simd.CosOf(angle), setting[1], math.Abs(setting[2]))
	}
	return moved[movesPhase] * k[bankPhaseDepth][p], amp, moved[movesHz], eq
}

// mapped reads a table from its first point to its guard point as x goes from -1 to 1.
func mapped(table *ugens.Table, x float64) float64 {
	if x >= 1 {
		return table.Data[table.Len()]
	}
	index := simd.Index{Offset: 1, Scale: float64(table.Len()) / 2}
	return index.LineAt(table.Data, max(x, -1))
}

// play adds some periods of up to four members to out.
func (e *ensemble) play(b *ugens.Block, out, wave []float64, members []member, k *bankControls) {
	var q simd.GlidingBiquads
	for lane := range members {
		q.In[lane] = b.Temp(4 + lane)[:len(out)]
		e.sound(b, q.In[lane], wave, &members[lane], k, &e.filters[lane])
	}
	sounds := q.In
	if e.eqMode >= 0 {
		for lane := range q.Out {
			q.In[lane], q.Out[lane] = q.In[min(lane, len(members)-1)], b.Temp(lane)[:len(out)]
		}
		e.equalise(&q, members, len(k[bankHz]))
		sounds = q.Out
	}
	for _, x := range sounds[:len(members)] {
		simd.Add(out, out, x)
	}
}

// sound writes a member's wave, and the aims of its equaliser. Across each period, its amplitude and phase glide to their new values.
func (e *ensemble) sound(b *ugens.Block, out, wave []float64, m *member, k *bankControls, filters *[32]biquad.Coefficients) {
	periods, perFrame, perHz := len(k[bankHz]), 1/e.period, e.period/e.sr
	pitches, levels, slopes := b.Temp(0)[:periods], b.Temp(1)[:periods], b.Temp(2)[:periods]
	if !e.started {
		m.shift, m.amp, m.swing, m.eq.Coefficients = e.aim(m, k, 0)
		m.phase += widePhase(m.shift)
	}
	for p := range periods {
		for i, routing := range e.routing {
			if routing != 0 {
				m.lfoPhase[i] += widePhase(k.within(bankLFORanges+2*i, p, m.lfoPace[i]) * perHz)
			}
		}
		shift, amp, swing, eq := e.aim(m, k, p)
		pitches[p] = k[bankHz][p] + float64((m.swing+swing)*0.5*k[bankHzDepth][p]) + float64((shift-m.shift)*perFrame*e.sr)
		slopes[p] = float64((amp - m.amp) * perFrame)
		levels[p], filters[p] = m.amp+slopes[p], eq
		m.shift, m.amp, m.swing = shift, amp, swing
	}
	plain := b.Temp(3)[:len(out)]
	e.phase.At = m.phase
	e.phase.Scan(plain, wave, pitches, unity, true)
	m.phase = e.phase.At
	simd.GlideGain(out, plain, levels, slopes, len(out)/periods)
}

// equalise runs the filters of the members side by side. In each period they jump or glide to their aims.
func (e *ensemble) equalise(q *simd.GlidingBiquads, members []member, periods int) {
	frames, share := len(q.In[0])/periods, 1/e.period
	for lane := range members {
		f := &members[lane].eq
		q.X1[lane], q.X2[lane], q.Y1[lane], q.Y2[lane] = f.X1, f.X2, f.Y1, f.Y2
	}
	for p := range periods {
		for lane := range members {
			from, to := &members[lane].eq.Coefficients, &e.filters[lane][p]
			if !e.eqGlides {
				*from = *to
			}
			q.B0[lane], q.B1[lane], q.B2[lane], q.A1[lane], q.A2[lane] = from.B0, from.B1, from.B2, from.A1, from.A2
			for i, change := range [...]float64{to.B0 - from.B0, to.B1 - from.B1, to.B2 - from.B2, to.A1 - from.A1, to.A2 - from.A2} {
				q.Steps[i][lane] = change * share
			}
			*from = *to
		}
		if e.eqGlides {
			q.Glide(p*frames, (p+1)*frames)
		} else {
			q.Run(simd.Direct1, p*frames, (p+1)*frames)
		}
	}
	for lane := range members {
		f := &members[lane].eq
		f.X1, f.X2, f.Y1, f.Y2 = q.X1[lane], q.X2[lane], q.Y1[lane], q.Y2[lane]
	}
}
