package gen

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

func init() {
	const (
		copyParams = `
			istrength: the gain of that copy
			iphase: where in its cycle it starts, from 0 to 1`
		listed       = "ilist, icount, iscale, imode=0"
		listedParams = `
			ilist: a table with three values for each partial: strength, frequency and phase, from 0 to 1
			icount: how many partials to take, at most
			iscale: the gain of all
			imode: 0 if frequencies are cycles in the table. Otherwise they are in Hz, at a sample rate of imode, or of sr times -imode if it is negative.`
		list = "ilist ftgen 0, 0, -9, -2, 1, 1, 0, .5, 2.3, .25, .2, 7, .6\n"
	)
	declare(routine{
		number: 30, fill: bandLimited, least: 3, args: "isource, ilowest, ihighest, isr=0, ifade=0",
		doc: "A range of the harmonics of another table, as for a wave that must not alias.",
		params: `
			isource: the table with one cycle of the wave
			ilowest, ihighest: the first and the last harmonic to keep; 0 is the offset
			isr: if above 0, the sample rate in Hz for which ihighest is meant; it is scaled to the piece's
			ifade: if not 0, the fractions of ilowest and ihighest fade the next harmonic in`,
		example: sawSource + "itable ftgen 0, 0, 1024, 30, isaw, 1, 12" + asWave,
	}, routine{
		number: 31, fill: transposedCopies, least: 1, args: "isource, ipartial, istrength, iphase, imore...",
		doc: "A sum of copies of another table's wave, each at a multiple of its frequency. Harmonics that do not fit the table are left out.",
		params: `
			isource: the table with one cycle of the wave
			ipartial: the cycles of a copy in the table: a whole number from 1` + copyParams + `
			imore: the same three for each further copy`,
		example: sawSource + "itable ftgen 0, 0, 512, 31, isaw, 1, 1, 0, 3, .5, .25" + asWave,
	}, routine{
		number: 32, fill: transposedTables, least: 4, args: "isource, ipartial, istrength, iphase, imore...",
		doc: "A sum of the waves of other tables, each at its own frequency.",
		params: `
			isource: a table with one cycle of a wave, which is resampled without aliasing; or minus its number, for linear interpolation
			ipartial: the cycles of its copy in the table: a whole number from 1, or any number with linear interpolation` + copyParams + `
			imore: the same four for each further wave`,
		example: sawSource + "itable ftgen 0, 0, 512, 32, isaw, 2, 1, .1, -isaw, 1.5, .5, .25" + asWave,
	}, routine{
		number: 33, fill: listedHarmonics, least: 3, args: listed, params: listedParams,
		doc:     "A sum of sines that another table lists, each rounded to a whole number of cycles. It is quick for any number of them.",
		example: list + "itable ftgen 0, 0, 512, 33, ilist, 3, 1" + asWave,
	}, routine{
		number: 34, fill: listedPartials, least: 3, args: listed, params: listedParams,
		doc:     "A sum of sines that another table lists, at any frequency up to half a cycle a point.",
		example: list + "itable ftgen 0, 0, 513, 34, ilist, 3, 1" + asWave,
	})
}

// bandLimited is GEN30.
func bandLimited(r *request) error {
	source, err := r.analyseTable(r.args[0])
	if err != nil {
		return err
	}
	kept, err := r.silence(r.size())
	if err != nil {
		return err
	}
	lowest, highest := r.args[1], r.args[2]
	if reference := r.optional(3, 0); reference > 0 {
		highest *= r.host.Orchestra().SR / reference
	}
	for h := range r.upTo(min(len(source.re), len(kept.re))) {
		gain := max(0, min(1, float64(h)+1-lowest)) * max(0, min(1, highest+1-float64(h)))
		if r.optional(4, 0) == 0 {
			gain = math.Floor(gain)
		}
		gain *= float64(kept.size) / float64(source.size)
		kept.re[h], kept.im[h] = source.re[h]*gain, source.im[h]*gain
	}
	return r.fillWith(kept)
}

// addTransposed adds the copy of source that a partial number, a strength and a phase describe.
// margin is 1 to leave out the bins at the Nyquist frequency, and otherwise 0.
func (r *request) addTransposed(sum, source *spectrum, a []float64, margin int) {
	partial, gain := max(whole(a[0]+0.5), 1), a[1]*float64(sum.size)/float64(source.size)
	turn := 2 * math.Pi * (a[2] - math.Floor(a[2]))
	for h := range r.upTo(min((source.size-margin)/2, (sum.size-margin)/2/partial) + 1) {
		sum.add(h*partial, source.re[h]*gain, source.im[h]*gain, float64(h)*turn)
	}
}

// transposedCopies is GEN31.
func transposedCopies(r *request) error {
	source, err := r.analyseTable(r.args[0])
	if err != nil {
		return err
	}
	sum, err := r.silence(r.size())
	if err != nil {
		return err
	}
	for a := r.groups(r.args[1:], 3); len(a) > 0; a = a[3:] {
		r.addTransposed(sum, source, a, 1)
	}
	return r.fillWith(sum)
}

// transposedTables is GEN32.
func transposedTables(r *request) (err error) {
	var sum *spectrum
	waves, sources := r.groups(r.args, 4), map[float64]*spectrum{}
	for a := waves; len(a) > 0 && !r.host.Halted(); a = a[4:] {
		if a[0] < 0 {
			continue
		}
		if sum == nil {
			sum, err = r.silence(r.size())
		}
		if sources[a[0]] == nil && err == nil {
			sources[a[0]], err = r.analyseTable(a[0])
		}
		if err != nil {
			return err
		}
		r.addTransposed(sum, sources[a[0]], a[1:], 0)
	}
	if sum != nil {
		err = r.fillWith(sum)
	}
	for a := waves; len(a) > 0 && err == nil; a = a[4:] {
		if a[0] < 0 {
			err = r.addInterpolated(-a[0], a[1], a[2], a[3])
		}
	}
	return err
}

func (r *request) addInterpolated(table, cycles, strength, phase float64) error {
	source, err := r.host.Table(table)
	if err != nil {
		return err
	}
	cycles = math.Mod(cycles, float64(r.size()))
	for i := range r.points() {
		x := phase + cycles*float64(i)/float64(r.size())
		x = (x - math.Floor(x)) * float64(source.Len())
		point := min(int(x), source.Len()-1)
		r.data[i] += float64(strength * simd.Between(source.Data, point, x-float64(point)))
	}
	return nil
}

// eachListed calls add for the partials of GEN33 and GEN34, with the phase in radians.
func (r *request) eachListed(add func(cycles, strength, phase float64)) error {
	list, err := r.host.Table(r.args[0])
	if err != nil {
		return err
	}
	perUnit := 1.0
	if rate := r.optional(3, 0); rate != 0 {
		perUnit = float64(r.size()) / max(rate, -rate*r.host.Orchestra().SR)
	}
	for i := range r.upTo(min(whole(r.args[1]+0.5), list.Len()/3)) {
		p := list.Data[3*i:]
		if cycles := p[1] * perUnit; math.Abs(cycles) <= float64(r.size())/2 && p[0] != 0 {
			add(cycles, p[0]*r.args[2], 2*math.Pi*(p[2]-math.Floor(p[2])))
		}
	}
	return nil
}

// listedHarmonics is GEN33.
func listedHarmonics(r *request) error {
	sum, err := r.silence(r.size())
	if err != nil {
		return err
	}
	err = r.eachListed(func(cycles, strength, phase float64) {
		k, height := whole(math.Abs(cycles)+0.5), strength*float64(sum.size)/2
		if cycles <= -0.5 {
			phase = math.Pi - phase
		}
		if 2*k < sum.size {
			sum.add(k, 0, -height, phase)
		}
	})
	if err != nil {
		return err
	}
	if sum.size%2 == 0 { // as in Csound, the cosine of the phase of a partial at 0 Hz sounds at the Nyquist frequency
		sum.re[sum.size/2] = sum.im[0]
	}
	return r.fillWith(sum)
}

// listedPartials is GEN34.
func listedPartials(r *request) error {
	return r.eachListed(func(cycles, strength, phase float64) { r.addSinusoid(cycles, strength, phase, 0) })
}
