package analysis

import (
	"cmp"
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const sine = "isine ftgen 0, 0, 16384, 10, 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "ATSadd", Family: family,
		Doc:     "Plays partials of an ATS file with a bank of oscillators.",
		Params:  atsParams,
		Example: sine + "out ATSadd(line:k(0, p3, 0.5), 1.5, \"example.ats\", isine, 3)",
		Forms:   []builtin.Form{{Signature: "ares <- ktime, kratio, Tfile, ifn, ipartials, ioffset=0, istep=1, igate=0", New: ugens.New[atsAdd]}},
	}, builtin.Opcode{
		Name: "ATScross", Family: family,
		Doc: "Plays partials of an ATS file with a mix of their own amplitudes and those that the last ATSbufread has at their frequencies. " +
			"As in Csound, those are 0 from its last partial but one upwards.",
		Params: atsParams + `
			kown, kother: the factors on the two amplitudes
			ithreshold, ithresholdgate: Csound's manual does not explain them; they must be 0`,
		Example: sine + atsBuffered + "out ATScross(line:k(0.5, p3, 0), 1.2, \"example.ats\", isine, 0.3, 0.7, 3)",
		Forms: []builtin.Form{{
			Signature: "ares <- ktime, kratio, Tfile, ifn, kown, kother, ipartials, ioffset=0, istep=1, ithreshold=0, ithresholdgate=0",
			Effects:   builtin.Conducts, New: ugens.New[atsCross],
		}},
	}, builtin.Opcode{
		Name: "ATSaddnz", Family: family, Facts: builtin.Draws,
		Doc:     "Plays the noise of an ATS file. Each critical band is a cosine at its centre, times random lines as fast as it is wide.",
		Params:  atsParams + "\nibands: how many of the 25 bands to play",
		Example: "out ATSaddnz(line:k(0, p3, 0.5), \"example.ats\", 25)",
		Forms:   []builtin.Form{{Signature: "ares <- ktime, Tfile, ibands, ioffset=0, istep=1", New: ugens.New[atsAddNoise]}},
	}, builtin.Opcode{
		Name: "ATSsinnoi", Family: family, Facts: builtin.Draws,
		Doc: "Plays the partials and the noise of an ATS file. As in Csound, the noise is not transposed, " +
			"and has only as many bands, from the lowest, as there are partials.",
		Params:  atsParams + "\nksines, knoise: the factors on the partials and on the noise",
		Example: "out ATSsinnoi(line:k(0, p3, 0.5), 1, 0.5, 1.2, \"example.ats\", 3)",
		Forms:   []builtin.Form{{Signature: "ares <- ktime, ksines, knoise, kratio, Tfile, ipartials, ioffset=0, istep=1", New: ugens.New[atsSinesAndNoise]}},
	})
}

// atsBank has an oscillator for each chosen partial.
type atsBank struct {
	file          *analysis.ATS
	chosen        selection
	oscillators   []oscillator
	cycle         *ugens.Table
	sr, fullScale float64
}

// open reads the file and the selection from those arguments.
func (u *atsBank) open(c *ugens.Init, file, chosen int, table float64) (err error) {
	if u.file, err = loadATS(c, file); err != nil {
		return err
	}
	if u.chosen, err = selectionAt(c, chosen, u.file.Partials, "partials"); err != nil {
		return err
	}
	if err := workspace.Room(c, u.chosen.count, &u.oscillators); err != nil {
		return err
	}
	u.oscillators, u.sr, u.fullScale = u.oscillators[:u.chosen.count], c.SR, c.ZeroDBFS
	u.cycle, err = c.Table(table)
	return err
}

// play glides each oscillator to the level that shape gives its partial.
func (u *atsBank) play(b *ugens.Block, shape func(amp, hz float64) float64) {
	eachPeriod(b, func(out []float64, at int) {
		now, turnsPerHz := u.file.At(b.At(0, at)), b.At(1, at)/u.sr
		for i := range u.oscillators {
			amp, hz := now.Partial(u.chosen.item(i))
			u.oscillators[i].add(out, u.cycle.Data, u.fullScale*shape(amp, hz), hz*turnsPerHz)
		}
	})
}

type atsAdd struct {
	atsBank
	gate gate
}

func (u *atsAdd) Init(c *ugens.Init) error {
	if err := u.open(c, 2, 4, c.Float(3)); err != nil {
		return err
	}
	return u.gate.init(c, 7, u.file.Header[analysis.ATSMaxAmp])
}

func (u *atsAdd) Process(b *ugens.Block) {
	u.play(b, func(amp, _ float64) float64 { return u.gate.pass(amp) })
}

type atsCross struct {
	atsBank
	other *atsBuffer
}

func (u *atsCross) Init(c *ugens.Init) (err error) {
	if c.Float(9) != 0 || c.Float(10) != 0 {
		return errors.New("ithreshold and ithresholdgate are not supported, and must be 0")
	}
	u.other, err = findATSBuffer(c)
	return cmp.Or(err, u.open(c, 2, 6, c.Float(3)))
}

func (u *atsCross) Process(b *ugens.Block) {
	own, others := b.At(4, 0), b.At(5, 0)
	u.play(b, func(amp, hz float64) float64 {
		other, lower := u.other.outline(hz)
		if lower >= len(u.other.rising)-1 {
			other = 0
		}
		return float64(own*amp) + float64(others*other)
	})
}

// bandEdges are Zwicker's critical bands, in Hz.
var bandEdges = [analysis.NoiseBands + 1]float64{
	0, 100, 200, 300, 400, 510, 630, 770, 920, 1080, 1270, 1480, 1720, 2000, 2320, 2700, 3150, 3700, 4400, 5300, 6400, 7700, 9500, 12000, 15500, 20000,
}

// noiseBand is a cosine times a line that goes to a new random value every span samples.
type noiseBand struct {
	carrier     oscillator
	from, to    float64
	span, along int
}

// draw fills dst with the next values of the line.
func (band *noiseBand) draw(dst []float64, random *chance.Random) {
	from, to, along, stride := band.from, band.to, band.along, 1/float64(band.span)
	for len(dst) > 0 {
		if along == band.span {
			from, to, along = to, 1-2*random.Lehmer(), 0
		}
		line, slope, at := dst[:min(band.span-along, len(dst))], (to-from)*stride, float64(along)
		for n := range line {
			line[n], at = from+float64(at*slope), at+1
		}
		dst, along = dst[len(line):], along+len(line)
	}
	band.from, band.to, band.along = from, to, along
}

type atsNoise struct {
	bands     [analysis.NoiseBands]noiseBand
	chosen    selection
	random    *chance.Random
	sine      *ugens.Table
	scale, sr float64
}

// init takes for the note the numbers that Csound draws over its p3, so notes that do not overlap get Csound's noise.
// Those begin with two for each of starts bands, whether they exist or not.
func (u *atsNoise) init(c *ugens.Init, file *analysis.ATS, chosen selection, starts int) (err error) {
	const variance = 0.04 // of the noise that an ATS analysis takes as its measure
	host := builtin.HostOf(c)
	*u = atsNoise{chosen: chosen, sr: c.SR, scale: c.ZeroDBFS / math.Sqrt(max(file.Header[analysis.ATSWindow], 1)*variance)}
	for i := range min(starts, len(u.bands)) {
		band := &u.bands[i]
		band.from, band.to = 1-2*host.Random().Lehmer(), 1-2*host.Random().Lehmer()
		band.carrier.phase, band.span = quarterTurn, max(int(math.RoundToEven(c.SR/(bandEdges[i+1]-bandEdges[i]))), 1)
	}
	host.Random().LehmerRun(2 * uint64(max(starts-len(u.bands), 0)))
	seconds, _ := host.P(3)
	if !(seconds > 0 && seconds < 1e6) {
		seconds = 1000 // a held note
	}
	frames, draws := max(uint64(math.Round(seconds*c.KR()))*uint64(c.Ksmps), 1), uint64(0)
	for i := range chosen.count {
		draws += (frames - 1) / uint64(u.bands[chosen.item(i)].span)
	}
	if u.random = host.Random(); !u.random.Shares {
		u.random = u.random.LehmerRun(draws)
	}
	u.sine, err = c.Table(-1)
	return err
}

// add adds one period of noise to out. wave and lines are as long, and are overwritten.
func (u *atsNoise) add(out, wave, lines []float64, now *analysis.ATSMoment, gain float64) {
	for i := range u.chosen.count {
		number := u.chosen.item(i)
		band := &u.bands[number]
		clear(wave)
		band.carrier.hold(wave, u.sine.Data, gain*u.scale*math.Sqrt(max(now.Energy(number), 0)), (bandEdges[number]+bandEdges[number+1])/2/u.sr)
		band.draw(lines, u.random)
		simd.AddMul(out, wave, lines)
	}
}

type atsAddNoise struct {
	file  *analysis.ATS
	noise atsNoise
}

func (u *atsAddNoise) Init(c *ugens.Init) (err error) {
	if u.file, err = loadATS(c, 1); err != nil {
		return err
	} else if !u.file.HasNoise {
		return errNoNoise
	}
	chosen, err := selectionAt(c, 2, analysis.NoiseBands, "bands")
	return cmp.Or(err, u.noise.init(c, u.file, chosen, analysis.NoiseBands))
}

func (u *atsAddNoise) Process(b *ugens.Block) {
	eachPeriod(b, func(out []float64, at int) {
		now := u.file.At(b.At(0, at))
		u.noise.add(out, b.Temp(0)[:len(out)], b.Temp(1)[:len(out)], &now, 1)
	})
}

type atsSinesAndNoise struct {
	atsBank
	noise atsNoise
}

func (u *atsSinesAndNoise) Init(c *ugens.Init) error {
	if err := u.open(c, 4, 5, -1); err != nil {
		return err
	}
	for i := range u.oscillators {
		u.oscillators[i].phase = quarterTurn
	}
	bands := selection{step: 1}
	if u.file.HasNoise {
		bands.count = min(u.chosen.count, analysis.NoiseBands)
	}
	return u.noise.init(c, u.file, bands, u.chosen.count)
}

func (u *atsSinesAndNoise) Process(b *ugens.Block) {
	eachPeriod(b, func(out []float64, at int) {
		now, turnsPerHz := u.file.At(b.At(0, at)), b.At(3, at)/u.sr
		for i := range u.oscillators {
			amp, hz := now.Partial(u.chosen.item(i))
			u.oscillators[i].hold(out, u.cycle.Data, amp, hz*turnsPerHz)
		}
		simd.MulConst(out, out, u.fullScale*b.At(1, at))
		u.noise.add(out, b.Temp(0)[:len(out)], b.Temp(1)[:len(out)], &now, b.At(2, at))
	})
}
