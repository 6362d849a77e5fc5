package osc

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = `
		xfn: the number of the table with the most harmonics that fit
		xcps: the frequency that it will be played at, in Hz
		iwave: 0 saw, 1 parabola, 2 impulses, 3 square, 4 triangle, or the negative number of a wave of your own
		inyx: the highest frequency of a harmonic, as a fraction of the sample rate; from 0 to 0.5`
	const saws = "inext vco2init 1, 100, 1.3\ninstr 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "vco2init", Family: family,
		Doc: "Makes sets of band-limited tables, which vco2 then plays and from which vco2ft and vco2ift choose.",
		Params: `
			ifn: the first number after the tables, or -1 if they have no numbers
			iwave: a sum of 1 saw, 2 parabola, 4 impulses, 8 square and 16 triangle; or a negative number to name a wave of your own
			ibasfn: the number of the first table; below 1, only vco2 can play them
			ipmul: each table's harmonics over those of the one before, from 1.01 to 2; 1.05 unless above 0
			iminsiz: the points in a table of one harmonic, a power of two from 16 to 262144; unless above 0, 128, or 256 for impulses
			imaxsiz: the most points in a table, a power of two up to 16777216; unless above 0, 64 times iminsiz, up to 16384
			isrcft: a table with one cycle of your own wave`,
		Example: "iwave ftgen 1, 0, 1024, 7, 0, 100, 1, 924, -1\ninext vco2init -1, 0, 1.3, 0, 0, 1\ninstr 1\nout vco2(.4, expon:k(110, 1, 1760), 14)\nendin",
		Forms: []builtin.Form{{
			Signature: "ifn <- iwave, ibasfn=-1, ipmul=-1, iminsiz=-1, imaxsiz=-1, isrcft=-1", Once: makeWaveSets, Effects: builtin.WritesTables,
		}},
	}, builtin.Opcode{
		Name: "vco2ft", Family: family, Params: params,
		Doc:     "Chooses among the tables of vco2init as the frequency changes, for an oscillator such as oscilikt.",
		Example: saws + "khz expon 110, 1, 1760\nout oscilikt:a(.4, khz, vco2ft(khz, 0))\nendin",
		Forms:   []builtin.Form{{Signature: "kfn <- kcps, iwave, inyx=0.5", New: ugens.New[tableChooser]}},
	}, builtin.Opcode{
		Name: "vco2ift", Family: family, Params: params,
		Doc:     "Chooses among the tables of vco2init at init time, for an oscillator such as oscili.",
		Example: saws + "out oscili:a(.4, 440, vco2ift(440, 0))\nendin",
		Forms: []builtin.Form{{Signature: "ifn <- icps, iwave, inyx=0.5", Once: func(c *ugens.Init) error {
			var chooser tableChooser
			err := chooser.Init(c)
			if err == nil {
				c.Set(0, chooser.choose(c.Float(0)))
			}
			return err
		}}},
	})
}

// ownWave is the one wave of the piece's own that vco2 can play.
const ownWave = -1

// waveSets holds the waveforms that vco2init has made for a piece, by the numbers of vco2ft.
type waveSets struct {
	sync.Mutex
	made map[int]*waveform
}

func waveSetsOf(c *ugens.Init) *waveSets {
	sets, _ := builtin.HostOf(c).Shared("vco2init", func() (any, error) { return &waveSets{made: map[int]*waveform{}}, nil })
	return sets.(*waveSets)
}

// find returns a waveform that vco2init has made, or else a classic one, or else nil.
func (s *waveSets) find(number int) *waveform {
	s.Lock()
	defer s.Unlock()
	if s.made[number] == nil && number >= 0 && number < len(classicWaves()) {
		return classicWaves()[number]
	}
	return s.made[number]
}

func makeWaveSets(c *ugens.Init) (err error) {
	waves, next := whole(math.Round(c.Float(0))), whole(math.Round(c.Float(1)))
	if next < 1 {
		next = -1
	}
	switch {
	case waves >= 1<<len(classicWaves()) || waves < -1_000_000:
		return fmt.Errorf("iwave is %g, but must be from -1000000 to 31", c.Float(0))
	case waves < ownWave && next < 0:
		return errors.New("a wave of your own other than -1 needs table numbers, from ibasfn")
	case waves < 0:
		harmonic, err := harmonicsOf(c, c.Float(5))
		if err != nil {
			return err
		}
		next, err = makeWaveSet(c, waves, harmonic, usualSmallest, next)
		c.Set(0, float64(next))
		return err
	}
	for number, classic := range classicWaves() {
		if waves>>number&1 != 0 && err == nil {
			next, err = makeWaveSet(c, number, classic.harmonic, classic.smallest, next)
		}
	}
	c.Set(0, float64(next))
	return err
}

// harmonicsOf analyses the cycle in a table.
func harmonicsOf(c *ugens.Init, number float64) (harmonics, error) {
	if number < 1 {
		return nil, errors.New("a wave of your own needs the table isrcft")
	}
	table, err := c.Table(number)
	if err != nil {
		return nil, err
	}
	size := table.Len()
	space, err := c.Alloc(fftSpace*float64(size+2), "the analysis of the wave")
	if err != nil {
		return nil, err
	}
	re, im := space[:size/2+1], space[size/2+1:][:size/2+1]
	fft.NewReal(size).Forward(re, im, table.Data[:size])
	return func(h float64) (cosine, sine float64) {
		if h >= float64(len(re)) {
			return 0, 0
		}
		return re[int(h)] * 2 / float64(size), -im[int(h)] * 2 / float64(size)
	}, nil
}

// fftSpace is about how many numbers a transform and its spectrum take for each point.
const fftSpace = 6

// makeWaveSet makes the tables of a wave and numbers them from first, unless that is -1. It returns the next number.
func makeWaveSet(c *ugens.Init, number int, harmonic harmonics, smallest, first int) (next int, err error) {
	growth := usualGrowth
	if c.Float(2) > 0 {
		if growth = c.Float(2); growth < 1.01 || growth > 2 {
			return 0, fmt.Errorf("ipmul is %g, but must be from 1.01 to 2", growth)
		}
	}
	if smallest, err = tableSize(c.Float(3), "iminsiz", smallest, 16, 1<<18); err != nil {
		return 0, err
	}
	largest, err := tableSize(c.Float(4), "imaxsiz", max(min(64*smallest, 16384), smallest), smallest, 1<<24)
	if err != nil {
		return 0, err
	}
	wave := newWaveform(harmonic, growth, smallest, largest)
	if number < 0 {
		twice, _ := harmonic(0)
		wave.offset = twice / 2
	}
	points := fftSpace * wave.size(mostHarmonics)
	for _, count := range wave.counts {
		points += wave.size(int(count))
	}
	if _, err = c.Alloc(float64(points), "the band-limited tables"); err != nil {
		return 0, err
	}
	if wave.first, next = first, first; first > 0 {
		for _, count := range wave.counts {
			if _, err = builtin.HostOf(c).PutTable(&ugens.Table{Number: next, Data: wave.build(int(count))}, false); err != nil {
				return 0, err
			}
			next++
		}
	}
	sets := waveSetsOf(c)
	sets.Lock()
	defer sets.Unlock()
	sets.made[number] = wave
	return next, nil
}

// tableSize returns the power of two that an argument gives, or usual if it is not above 0.
func tableSize(given float64, name string, usual, least, most int) (int, error) {
	if !(given > 0) {
		return usual, nil
	}
	size := whole(math.Round(given))
	if size < least || size > most || bits.OnesCount(uint(size)) != 1 {
		return 0, fmt.Errorf("%s is %g, but must be a power of two from %d to %d", name, given, least, most)
	}
	return size, nil
}

type tableChooser struct {
	wave *waveform
	top  float64 // the highest frequency of a harmonic
}

func (t *tableChooser) Init(c *ugens.Init) error {
	t.wave, t.top = waveSetsOf(c).find(whole(math.Round(c.Float(1)))), c.SR*max(0, min(c.Float(2), 0.5))
	if t.wave == nil || t.wave.first < 1 {
		return fmt.Errorf("wave %g has no numbered tables; make them with vco2init and its ibasfn", c.Float(1))
	}
	return nil
}

func (t *tableChooser) choose(hz float64) float64 {
	return float64(t.wave.first + t.wave.richest(t.top/math.Abs(hz)))
}

func (t *tableChooser) Process(b *ugens.Block) {
	out := b.Out(0)
	for i, hz := range b.In(0) {
		out[i] = t.choose(hz)
	}
}
