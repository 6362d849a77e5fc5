package granular

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const args = "ares... <- xgrainfreq, kdistribution, idisttab, async, kenv2amt, ienv2tab, ienv_attack, ienv_decay, " +
		"ksustain_amount, ka_d_ratio, kduration, kamp, igainmasks, kwavfreq, ksweepshape, iwavfreqstarttab, iwavfreqendtab, " +
		"awavfm, ifmamptab, kfmenv, icosine, ktraincps, knumpartials, kchroma, ichannelmasks, krandommask, " +
		"kwaveform1, kwaveform2, kwaveform3, kwaveform4, iwaveamptab, asamplepos1, asamplepos2, asamplepos3, asamplepos4, " +
		"kwavekey1, kwavekey2, kwavekey3, kwavekey4, imax_grains"
	builtin.Declare(builtin.Opcode{
		Name: "partikkel", Family: family,
		Doc: "Particle synthesis after Roads. Each grain mixes four tables and a train of pulses, with its own glide, frequency " +
			"modulation, envelope and channel, and keeps the values that it started with. A mask is a table of a first index, " +
			"a last index and then entries, through which successive grains cycle. Table -1 turns a feature off.",
		Params: `
			ares: 1 to 8 channels
			xgrainfreq: grains a second; at 0 only async starts them
			kdistribution: how far a grain is delayed, in grain periods times a point of idisttab: a random point, or the next if this is negative
			idisttab: a table of delays, from 0 to 1
			async: is added to the phase of the grain clock, which runs from 0 to 1; a rise to 1 starts a grain
			kenv2amt: how much of the second envelope applies, from 0 to 1
			ienv2tab: a table with the second envelope, which spans the grain
			ienv_attack: a table with the attack; its last point is the level of the sustain
			ienv_decay: a table with the decay
			ksustain_amount: the sustain's share of the grain, from 0 to 1
			ka_d_ratio: the attack's share of the rest, from 0 to 1
			kduration: the length of a grain in milliseconds
			kamp: the amplitude of a grain
			igainmasks: a mask of gains
			kwavfreq: how many times a second a grain reads through its tables
			ksweepshape: the curve of the glide, from 0 (never leaves the start) over 0.5 (straight) to 1 (at the end at once)
			iwavfreqstarttab, iwavfreqendtab: masks of factors for the frequency at the start and at the end of a grain
			awavfm: the modulator m, which multiplies the frequency by 1 + m
			ifmamptab: a mask of gains for the modulator
			kfmenv: a table with the modulator's envelope over the grain
			icosine: a table with one cycle of a cosine, for the pulses
			ktraincps: the frequency of the pulses in Hz
			knumpartials: the number of their harmonics, of which those above sr/2 are left out
			kchroma: the amplitude of each harmonic over that of the one below
			ichannelmasks: a mask of channels, from 0; a fraction pans toward the next
			krandommask: the chance that a grain is left out, from 0 to 1
			kwaveform1, kwaveform2, kwaveform3, kwaveform4: the tables that a grain reads
			iwaveamptab: a mask with five gains to an entry, for the four tables and the pulses; -1 gives each table 0.5
			asamplepos1, asamplepos2, asamplepos3, asamplepos4: where a grain starts in each table, from 0 to 1
			kwavekey1, kwavekey2, kwavekey3, kwavekey4: a factor for the frequency of each table
			imax_grains: the most grains at once, at least 1; the oldest gives way
			iopcode_id: the number by which partikkelsync, partikkelget and partikkelset find this statement; 0 for none
			ipanlaws: a table of eight rising curves of gain, one for each pair of neighbouring channels; -1 pans in a straight line`,
		Example: particleExample + "\nout agrains",
		Forms: []builtin.Form{
			{Signature: args, New: ugens.New[partikkel]},
			{Signature: args + ", iopcode_id, ipanlaws=-1", New: ugens.New[linkedPartikkel], Effects: builtin.UsesBus | builtin.Stepped},
		},
	})
}

const particleExample = hannTable + "isine ftgen 0, 0, 4096, 10, 1\nigains ftgen 0, 0, 8, -2, 0, 2, 1, 0.3, 0.6\nanone = 0\n" +
	"agrains partikkel 23, 0, -1, anone, 1, iwindow, -1, -1, 0.5, 0.5, 61, 0.2, igains, 440, 0.5, -1, -1, anone, -1, -1, isine, " +
	"1, 1, 1, -1, 0, isine, isine, isine, isine, -1, anone, anone, anone, anone, 1, 1.5, 2, 2.5, 10"

// The arguments of partikkel.
const (
	pkRate = iota
	pkScatter
	pkScatterTable
	pkSync
	pkSecondAmount
	pkSecondTable
	pkAttackTable
	pkDecayTable
	pkSustain
	pkAttackShare
	pkDuration
	pkAmp
	pkGains
	pkFrequency
	pkSweep
	pkStartFactors
	pkEndFactors
	pkModulator
	pkDepths
	pkDepthTable
	pkCosine
	pkTrainHz
	pkHarmonics
	pkChroma
	pkChannels
	pkDropout
	pkWave
	pkMixes = pkWave + particleTables
	pkPlace = pkMixes + 1
	pkKey   = pkPlace + particleTables
	pkMost  = pkKey + particleTables
	pkID    = pkMost + 1
	pkLaws  = pkID + 1
)

// The masks, numbered as for partikkelget.
const (
	gainMask = iota
	startMask
	endMask
	depthMask
	channelMask
	mixMask
	maskCount
)

const (
	particleTables   = 4
	particlesAtOnce  = 64 // that memory is reserved for
	particleChannels = 8
	fineTick         = 0.0032 // where the clock steps further than this, grains start between samples
	maxScatter       = 10     // seconds
)

// mask hands the entries of a table to one grain after another.
type mask struct {
	table *ugens.Table
	index int
}

// next returns the next entry, which has as many values as unmasked.
func (m *mask) next(unmasked []float64) []float64 {
	width := len(unmasked)
	if m.table == nil || len(m.table.Data) < 2+width {
		return unmasked
	}
	x := m.table.Data
	most := float64((len(x)-2)/width - 1)
	if first, last := int(within(x[0], 0, most)), int(within(x[1], 0, most)); m.index < first || m.index > last {
		m.index = first
	}
	m.index++
	return x[2+(m.index-1)*width:][:width]
}

// within limits x to a range. What is no number becomes low.
func within(x, low, high float64) float64 {
	if x > low {
		return min(x, high)
	}
	return low
}

// partikkel starts a grain whenever its clock passes 1. Grains are added to the output in the order of their birth.
type partikkel struct {
	particleShapes
	masks         [maskCount]mask
	scatter, laws *ugens.Table
	sources       [particleTables]tableChoice
	depthShape    tableChoice
	random        chance.Stream

	grains     []particle
	most, room int // room is how many count against the memory limit
	host       builtin.Host
	channels   int
	sr         float64
	now        int // frames since the start

	clock, tick float64 // the phase, and its last step
	synced      bool    // async is at 1
	scatterAt   int
}

func (p *partikkel) Init(c *ugens.Init) (err error) {
	*p = partikkel{host: builtin.HostOf(c), grains: p.grains[:0], random: newRandom(c), channels: len(builtin.Setup(c).Results), sr: c.SR, clock: 1}
	if p.channels < 1 || p.channels > particleChannels {
		return fmt.Errorf("the statement has %d results, but must have from 1 to %d", p.channels, particleChannels)
	}
	if !(c.Float(pkMost) >= 1) {
		return fmt.Errorf("imax_grains is %g, but must be at least 1", c.Float(pkMost))
	}
	p.most = int(min(c.Float(pkMost), maxOverlaps))
	for arg, table := range [pkLaws + 1]**ugens.Table{
		pkScatterTable: &p.scatter, pkSecondTable: &p.second, pkAttackTable: &p.attack, pkDecayTable: &p.decay, pkLaws: &p.laws,
		pkGains: &p.masks[gainMask].table, pkStartFactors: &p.masks[startMask].table, pkEndFactors: &p.masks[endMask].table,
		pkDepths: &p.masks[depthMask].table, pkChannels: &p.masks[channelMask].table, pkMixes: &p.masks[mixMask].table,
	} {
		if table != nil && arg < len(builtin.Setup(c).Args) && c.Float(arg) >= 0 {
			if *table, err = c.Table(c.Float(arg)); err != nil {
				return err
			}
		}
	}
	for i := range p.sources {
		p.sources[i].init(c, pkWave+i)
	}
	p.depthShape.init(c, pkDepthTable)
	p.cosine, err = c.Table(c.Float(pkCosine))
	return err
}

func (p *partikkel) Process(b *ugens.Block) { p.run(b, nil, nil) }

// run plays a block. If pulses and phases are not nil, they get the clock's ticks and its phase.
func (p *partikkel) run(b *ugens.Block, pulses, phases []float64) {
	for channel := range p.channels {
		clear(b.Out(channel))
	}
	rate, sync, period := b.In(pkRate), b.In(pkSync), 1/p.sr
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		for n := lo; n < hi; n++ {
			if phases == nil && !p.synced {
				if n += p.coast(rate[n:hi], sync[n:hi], period); n == hi {
					break
				}
			}
			if sync[n] != 0 || p.synced {
				p.nudge(sync[n])
			}
			if p.clock >= 1 {
				if p.clock = inLoop(p.clock, 1); !p.launch(b, lo, n) {
					return
				}
				if pulses != nil {
					pulses[n] = 1
				}
			}
			if phases != nil {
				phases[n] = p.clock
			}
			p.tick = float64(math.Abs(rate[n]) * period)
			p.clock += p.tick
		}
	}
	p.playUpTo(b, b.N())
	p.now += b.N()
}

// coast runs the clock for as long as nothing else happens, and returns the number of samples.
func (p *partikkel) coast(rate, sync []float64, period float64) int {
	n, clock, tick := 0, p.clock, p.tick
	for ; n < len(rate) && clock < 1 && sync[n] == 0; n++ {
		tick = float64(math.Abs(rate[n]) * period)
		clock += tick
	}
	p.clock, p.tick = clock, tick
	return n
}

func (p *partikkel) nudge(sync float64) {
	if sync < 1 {
		p.clock = within(p.clock+sync, 0, 1)
	} else if !p.synced {
		p.clock = 1
	}
	p.synced = sync >= 1
}

// playUpTo adds the grains to the output before sample end, and drops those that are over.
func (p *partikkel) playUpTo(b *ugens.Block, end int) {
	over := false
	for i := range p.grains {
		g := &p.grains[i]
		if lo, hi := g.from-p.now, min(g.until-p.now, end); lo < hi {
			g.play(b, &p.particleShapes, lo, hi)
		}
		over = over || g.from >= g.until
	}
	if over {
		p.grains = slices.DeleteFunc(p.grains, func(g particle) bool { return g.from >= g.until })
	}
}

// launch starts the grain of sample n, in the period that begins at sample lo. It reports false if the note has failed.
func (p *partikkel) launch(b *ugens.Block, lo, n int) bool {
	one := []float64{1}
	late, delay := 0.0, p.delay(b, n)
	if delay == 0 && p.tick > fineTick {
		late = p.clock / p.tick
	}
	gain := b.At(pkAmp, n) * p.masks[gainMask].next(one)[0]
	channel := p.masks[channelMask].next([]float64{0})[0]
	first, last := p.masks[startMask].next(one)[0], p.masks[endMask].next(one)[0]
	depth := p.masks[depthMask].next(one)[0]
	mix := p.masks[mixMask].next([]float64{0.5, 0.5, 0.5, 0.5, 0})
	frames := min(p.sr*b.At(pkDuration, n)/1000, math.MaxInt32)
	if dropout := b.At(pkDropout, n); gain == 0 || !(frames >= 1) || dropout > 0 && p.random.Float() < dropout {
		return true
	}
	if !(channel >= 0 && channel < float64(p.channels)) {
		b.Fail("ichannelmasks sends a grain to channel %g, but the statement has only the channels 0 to %d", channel, p.channels-1)
		return false
	}
	if len(p.grains) == p.most { // as in Csound, the oldest is lost from the start of the period
		if p.playUpTo(b, lo); len(p.grains) == p.most {
			p.grains = slices.Delete(p.grains, 0, 1)
		}
	}
	if len(p.grains) == p.room {
		p.room += particlesAtOnce
		if err := p.host.Reserve(particlesAtOnce*2*float64(unsafe.Sizeof(particle{})), "the grains"); err != nil {
			b.Fail("%w", err)
			return false
		}
	}
	start, sustain := p.now+n+int(delay), b.At(pkSustain, n)
	attack := float64((1 - sustain) * b.At(pkAttackShare, n))
	p.grains = append(p.grains, particle{
		from: start, until: start + int(frames-late) + 1, age: late / frames, ageing: 1 / frames,
		attackEnd: attack, decayStart: attack + sustain, secondAmount: b.At(pkSecondAmount, n),
		depth: depth, depthShape: p.depthShape.optional(b, n),
	})
	g, sweep := &p.grains[len(p.grains)-1], glide{first, last, b.At(pkSweep, n), frames}
	p.pan(g, channel)
	for i, level := range mix[:particleTables] {
		if level == 0 {
			continue
		}
		if table := p.sources[i].optional(b, n); table != nil {
			speed := b.At(pkFrequency, n) * b.At(pkKey+i, n) / p.sr
			g.addWave(table, gain*level, sweep.course(b.At(pkPlace+i, n), late, speed, float64(table.Len())))
		}
	}
	if level := mix[particleTables]; level != 0 {
		speed := b.At(pkTrainHz, n) / p.sr
		harmonics := min(math.Abs(b.At(pkHarmonics, n)), 0.5/math.Abs(speed*max(first, last)))
		g.train = newTrainlet(gain*level, harmonics, b.At(pkChroma, n), sweep.course(0.5, late, speed, 1))
	}
	return builtin.Wires(b).Clock.Err == nil
}

// delay returns the frames by which the grain of sample n is put off.
func (p *partikkel) delay(b *ugens.Block, n int) float64 {
	amount, rate := b.At(pkScatter, n), math.Abs(b.At(pkRate, n))
	if p.scatter == nil || amount == 0 || rate == 0 {
		return 0
	}
	point := p.scatterAt % p.scatter.Len()
	if amount > 0 {
		point = int(p.random.Float() * float64(p.scatter.Len()))
	} else {
		p.scatterAt = point + 1
	}
	return within(p.scatter.Data[point]*math.Abs(amount)/rate, 0, maxScatter) * p.sr
}

func (p *partikkel) pan(g *particle, channel float64) {
	first := int(channel)
	share := channel - float64(first)
	g.channels, g.gains = [2]int{first, (first + 1) % p.channels}, [2]float64{1 - share, share}
	if p.laws == nil || p.laws.Len() < particleChannels {
		return
	}
	points := p.laws.Len() / particleChannels
	law, i := p.laws.Data[first*points:], int(share*float64(points-1))
	g.gains = [2]float64{law[points-1-i], law[i]}
}
