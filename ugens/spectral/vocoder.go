package spectral

import (
	"errors"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	// The sound keeps its own speed for this share of a window on each side of an attack; if the
	// windows are chosen, for holdSeconds at most.
	holdShare, holdSeconds = 0.43, 0.04
	// attackRise is the power, over what was there before an attack, at which a hill belongs to the attack.
	attackRise = 3
)

// retuning says what becomes of the partials. Frequencies are in cycles a frame, before the transposition.
type retuning struct {
	shift, spread, base float64
	formant             float64 // the ratio by which the outline of the spectrum moves
}

// vocoder stretches a sound in time, by the method of Laroche and Dolson with identity phase locking:
// all bins of a hill of the spectrum, in all channels, are turned by one angle, which keeps the
// shape of each partial and the stereo image. Two frames must agree midway between them, so with the
// spectrum A half a hop after the last one, and B half a hop before the new one,
//
//	turn' = turn + phase(sum of A conj(B) over the hill)
//
// Where nothing is stretched A is B, and the input comes back unchanged. Each band of the tape has
// windows of its own size, a quarter of that apart, so the frames of a longer one fall on those of a shorter.
type vocoder struct {
	survey
	formants formantShifter
	bands    []vocoderBand
	made     []strip // the output, by channel
	now      int     // the frame of the output on which the next windows are centred
	tick     int     // the shortest hop
	longest  int
	hold     float64
	length   float64 // of the sound

	place, speed float64 // in the sound, as if it had no attacks
	centre       int     // and as it has
	retuning

	front, back, ahead, calm, moved []bins // calm is the window that ends at an attack
	power, calmPower, turn          []float64
}

type vocoderBand struct {
	sound  []strip
	lo, hi float64 // it has nothing outside these frequencies
	usual  int     // the lens for sound that suits all alike
	lens   int
	next   int
	now    int // the rest describes the last window
	last   *lens
	ahead  []bins    // half a hop after it
	turn   []float64 // by bin
	sum    []strip   // the windows, added up
	weight *strip    // and their shapes
}

// init needs v.read and v.length.
func (v *vocoder) init(c *ugens.Init, channels, shortest, longest int) (err error) {
	*v = vocoder{survey: v.survey, length: v.length, tick: shortest / 4, longest: longest, now: -max(longest, 512), hold: holdShare * float64(longest)}
	var crossovers []crossover
	if shortest < longest {
		crossovers, v.hold = crossoversAt(c.SR), holdSeconds*c.SR
	}
	if err := v.survey.init(c, channels, shortest, longest, 2*longest+int(4*paceReach*v.hold+c.SR/10), crossovers); err != nil {
		return err
	}
	v.bands = make([]vocoderBand, len(crossovers)+1)
	for i := range v.bands {
		band := &v.bands[i]
		*band = vocoderBand{sound: v.tape.bands[i], hi: 0.5, usual: max(len(v.lenses)-2-i, 0), next: v.now, now: v.now - 1}
		if i > 0 {
			band.lo = crossovers[i-1].lo
		}
		if i < len(crossovers) {
			band.hi = crossovers[i].hi
		}
		sums, err := newStrips(c, channels+1, v.now-longest/2, longest)
		if err != nil {
			return err
		}
		band.sum, band.weight = sums[1:], &sums[0]
		band.ahead, err = spectra(c, channels, longest)
		if err := errors.Join(err, allocate(c, longest/2+1, &band.turn)); err != nil {
			return err
		}
	}
	for _, s := range []*[]bins{&v.front, &v.back, &v.ahead, &v.calm, &v.moved} {
		if *s, err = spectra(c, channels, longest); err != nil {
			return err
		}
	}
	v.made, err = newStrips(c, channels, v.complete(), v.tick+2048)
	return errors.Join(err, allocate(c, longest/2+1, &v.power, &v.calmPower, &v.turn))
}

// complete returns the frame of the output up to which v.made is final.
func (v *vocoder) complete() int { return v.now - v.longest/2 }

// step adds the windows that are due at v.now, from around v.place, and so completes one tick of the output.
func (v *vocoder) step() {
	place := clamp(v.place, -float64(v.longest), v.length+float64(v.longest)+paceReach*v.hold)
	ahead := int(place+float64(2*paceReach*v.hold)) + v.longest/2 + 6*v.attacks.lens.size()
	v.reach((ahead/1024 + 1) * 1024)
	if attack, room := v.attacks.nearest(place); math.Abs(place-attack) < paceReach*v.hold {
		lens := v.choose(int(attack), 0, len(v.edges)-1, -1, len(v.lenses)/2)
		size := max(v.lenses[lens].size(), v.longest/4)
		place = pace(place, v.speed, attack, room, min(holdShare*float64(size), v.hold))
	}
	v.centre = int(math.Floor(place + 0.43)) // simple factors put the place on halves, where rounding would waver
	for i := range v.bands {
		if band := &v.bands[i]; band.next == v.now {
			band.lens = v.choose(v.centre, i, i+1, band.lens, band.usual)
			for v.now%(v.tick<<band.lens) != 0 {
				band.lens--
			}
		}
	}
	for lens := len(v.lenses) - 1; lens >= 0; lens-- {
		for i := range v.bands {
			if band := &v.bands[i]; band.next == v.now && band.lens == lens {
				v.frame(i)
			}
		}
	}
	from := v.complete()
	for i := range v.bands {
		weight := v.bands[i].weight.span(from, v.tick)
		for channel := range v.made {
			out, sum := v.made[channel].span(from, v.tick), v.bands[i].sum[channel].span(from, v.tick)
			for n, w := range weight {
				out[n] += sum[n] / max(w, 0.1)
			}
		}
	}
	v.now += v.tick
}

// frame adds a window of band i.
func (v *vocoder) frame(i int) {
	band := &v.bands[i]
	l := &v.lenses[band.lens]
	size, count := l.size(), l.size()/2+1
	if band.last == nil {
		band.last, band.now = l, v.now-size/4
	}
	hop, scale := v.now-band.now, float64(band.last.size())/float64(size)
	band.last.look(v.back, v.whole, v.centre-hop/2)
	l.look(v.ahead, v.whole, v.centre+size/8)
	l.look(v.front, v.whole, v.centre)
	level := v.power[:min(int(band.hi*float64(size))+3, count)]
	totalPower(level, v.front)
	if len(v.bands) > 1 { // the turns come from the whole sound, so that bands agree on them
		l.look(v.front, band.sound, v.centre)
	}
	attack := v.attacks.from(float64(v.centre-size/4), 0)
	struck := attack < float64(v.centre+size/2)
	if struck {
		l.look(v.calm, v.whole, int(attack)-size/2)
		totalPower(v.calmPower[:len(level)], v.calm)
	}
	if v.formant != 1 {
		v.formants.measure(v.whole, v.centre, v.formant)
	}
	for lo, hi, from := max(int(band.lo*float64(size))-2, 0), 0, 0; lo < len(level); lo, from = hi, hi {
		var peak int
		peak, hi = hill(level, lo)
		frequency := summitOf(level, peak) / float64(size)
		move := v.shift
		if v.spread != 1 {
			lead := angle(crossSum(v.ahead, v.front, peak, peak+1)) - float64(peak)/8
			move += spreadBy((float64(peak)+float64(8*wrap(lead)))/float64(size), v.spread, v.base)
		}
		turn, led := v.neighbourTurn(i, frequency)
		switch {
		case struck && total(level[lo:hi]) > attackRise*total(v.calmPower[lo:hi]):
			turn = v.attackTurn(attack, frequency, move)
		case led:
		case peak > 0 || move != 0:
			turn = wrap(band.turnAt(frequency) + angle(crossSum(band.ahead, v.back, int(float64(lo)*scale), min(int(math.Ceil(float64(hi)*scale)), band.last.size()/2+1))) + float64(move*float64(hop)))
		}
		gain, to := 1.0, hi
		if v.formant != 1 {
			gain = v.formants.gain(frequency)
		}
		if hi == len(level) { // the outer hills take along what leaks beyond the band
			to = count
		}
		simd.Fill(v.turn[from:to], turn)
		v.move(from, to, count, int(math.Round(move*float64(size))), turn, gain)
	}
	for channel, s := range v.moved {
		l.fft.Inverse(l.wave, s.re, s.im)
		addWindowed(band.sum[channel].span(v.now-size/2, size), l.wave, l.window)
		clear(s.re[:count])
		clear(s.im[:count])
	}
	copy(l.wave, l.window)
	addWindowed(band.weight.span(v.now-size/2, size), l.wave, l.window)
	band.ahead, v.ahead, band.turn, v.turn = v.ahead, band.ahead, v.turn, band.turn
	band.now, band.next, band.last = v.now, v.now+size/4, l
}

// addWindowed adds wave times window to sum, and spoils wave.
func addWindowed(sum, wave, window []float64) {
	simd.Mul(wave, wave, window)
	simd.Add(sum, sum, wave)
}

// summitOf returns the bin of a peak, with its fraction.
func summitOf(power []float64, peak int) float64 {
	if peak == 0 || peak == len(power)-1 {
		return float64(peak)
	}
	offset, _ := summit(roughDB(power[peak-1]), roughDB(power[peak]), roughDB(power[peak+1]))
	return float64(peak) + clamp(offset, -0.5, 0.5)
}

func (b *vocoderBand) turnAt(frequency float64) float64 {
	return b.turn[int(float64(frequency*float64(b.last.size()))+0.5)]
}

// neighbourTurn returns the turn that another band has just given to a partial which it shares with band i.
// Its window is at least as long, so it knows better; and the two parts must not cancel.
func (v *vocoder) neighbourTurn(i int, frequency float64) (turn float64, found bool) {
	for _, j := range [...]int{i - 1, i + 1} {
		if j >= 0 && j < len(v.bands) {
			if other := &v.bands[j]; other.now == v.now && frequency > other.lo && frequency < other.hi {
				return other.turnAt(frequency), true
			}
		}
	}
	return 0, false
}

// attackTurn returns the turn with which a partial has, at an attack, the phase that it has in the sound.
func (v *vocoder) attackTurn(attack, frequency, move float64) float64 {
	since := (v.place - attack) / v.speed
	slip := math.Trunc(since - (float64(v.centre) - attack))
	return wrap(float64(frequency*slip) + float64(move*since))
}

// move adds the bins from lo up to hi to the output, some bins higher. The turn makes up for the fraction of a bin.
func (v *vocoder) move(lo, hi, count, by int, turn, gain float64) {
	sin, cos := sincos(turn + float64(by&1)/2) // an odd move inverts the middle of the frame
	sin, cos = gain*sin, gain*cos
	for i, s := range v.front {
		to := v.moved[i]
		for k := max(lo, -by); k < min(hi, count-by); k++ {
			re, im := times(s.re[k], s.im[k], cos, sin)
			to.re[k+by] += re
			to.im[k+by] += im
		}
	}
}
