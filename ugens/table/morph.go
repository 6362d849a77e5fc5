package table

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const waves = "i1 ftgen 1, 0, 64, 10, 1\ni2 ftgen 2, 0, 64, 10, 1, 0, .3\ni3 ftgen 3, 0, 64, 7, 1, 64, -1\n"
	declare := func(name, doc, signature, index, example string, kind morpher) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: "Reads a mixture of two among a set of tables, " + doc,
			Params: `
				xres: the value
				xndx: the index, which wraps round: ` + index + `
				xweight: the share of the second choice, from 0 to 1. In all but tabmorph only its fraction counts, so 1 is as 0.
				xfirst, xsecond: the two choices, as places in the set from 0, which wrap round; a fraction mixes a table with the next
				ifn: the set: tables of one size`,
			Example: waves + example + ", 1, 2, 3)",
			Forms:   []builtin.Form{{Signature: signature + ", ifn...", New: func() ugens.Unit { fresh := kind; return &fresh }}},
		})
	}
	const control, slowly = "kres <- kndx, kweight, kfirst, ksecond", "(phasor:k(5) * 64, phasor:k(1), 0, line:k(1, p3, 2.5)"
	declare("tabmorph", "at the point below the index.", control, "in points", "out poscil:a(.4, 440) * tabmorph"+slowly, morpher{})
	declare("tabmorphi", "with linear interpolation.", control, "in points", "out poscil:a(.4, 440) * tabmorphi"+slowly, morpher{interpolates: true})
	declare("tabmorpha", "with linear interpolation and every control at the audio rate.", "ares <- andx, aweight, afirst, asecond", "from 0 to 1",
		"out .4 * tabmorpha(phasor:a(220), phasor:a(1), phasor:a(3), line:a(1, p3, 2.5)", morpher{interpolates: true, normalised: true})
	declare("tabmorphak", "with linear interpolation, at the audio rate.", "ares <- andx, kweight, kfirst, ksecond", "from 0 to 1",
		"out .4 * tabmorphak(phasor:a(220), phasor:k(1), 0, line:k(1, p3, 2.5)", morpher{interpolates: true, normalised: true, steady: true})
	builtin.Declare(builtin.Opcode{
		Name: "ftmorf", Family: family,
		Doc: "Fills a table with a mixture of two neighbours in a list of tables, whenever the place in that list changes.",
		Params: `
			kplace: the place in the list, from 0 to its last; a fraction mixes a table with the next
			ilist: a table with the numbers of the tables, which all have one size
			iresfn: the table of that size for the result; its guard point stays as it is`,
		Example: waves + "ilist ftgen 0, 0, -3, -2, 1, 2, 3\nimix ftgen 0, 0, 64, 10, 1\nftmorf line:k(0, p3, 1.99), ilist, imix\nout poscil:a(.4, 220, imix)",
		Forms:   []builtin.Form{{Signature: "<- kplace, ilist, iresfn", Effects: builtin.WritesTables, New: ugens.New[listMorpher]}},
	})
}

func mixed(from, to, t float64) float64 { return from + float64((to-from)*t) }

// wrapped splits x into a whole number from 0 to n - 1 and a fraction.
func wrapped(x float64, n int) (int, float64) {
	if x >= 0 && x < float64(n) {
		return int(x), x - float64(int(x))
	}
	return wrappedFar(x, n)
}

func wrappedFar(x float64, n int) (int, float64) {
	whole := math.Floor(x)
	return simd.Modulo(step.Whole(whole), n), x - whole
}

func oneSize(t, like *ugens.Table) error {
	if t.Len() != like.Len() {
		return fmt.Errorf("tables %d and %d must have one size, not %d and %d points", like.Number, t.Number, like.Len(), t.Len())
	}
	return nil
}

type morpher struct {
	interpolates, normalised bool
	steady                   bool // only the index moves within a period
	set                      []*ugens.Table
	points                   [][]float64 // of each, and of the first again
}

func (m *morpher) Init(c *ugens.Init) error {
	m.set = nil
	for _, number := range c.Floats(4) {
		t, err := c.Table(number)
		if err != nil {
			return err
		}
		m.set = append(m.set, t)
	}
	if m.set == nil {
		return errors.New("it needs at least one table")
	}
	return nil
}

// between returns the mixture of table k and the next, a fraction past point i.
func (m *morpher) between(k int, share float64, i int, past float64) float64 {
	this, next := m.points[k][i:i+2], m.points[k+1][i:i+2]
	from := this[0] + float64((this[1]-this[0])*past)
	return from + float64((next[0]+float64((next[1]-next[0])*past)-from)*share)
}

func (m *morpher) Process(b *ugens.Block) {
	m.points = m.points[:0]
	for _, t := range m.set {
		if t.Len() != m.set[0].Len() {
			b.Fail("%w", oneSize(t, m.set[0]))
			return
		}
		m.points = append(m.points, t.Data)
	}
	m.points = append(m.points, m.set[0].Data)
	if m.steady {
		m.mixRuns(b)
		return
	}
	size, scale := m.set[0].Len(), 1.0
	if m.normalised {
		scale = float64(size)
	}
	out, index, weights, firsts, seconds := b.Out(0), b.In(0), b.In(1), b.In(2), b.In(3)
	index, weights, firsts, seconds = index[:len(out)], weights[:len(out)], firsts[:len(out)], seconds[:len(out)]
	for n := range out {
		place := float64(index[n] * scale)
		i, first, second := int(place), int(firsts[n]), int(seconds[n])
		past, firstShare, secondShare := place-float64(i), firsts[n]-float64(first), seconds[n]-float64(second)
		if !(place >= 0 && firsts[n] >= 0 && seconds[n] >= 0 && uint(i) < uint(size) && max(uint(first), uint(second)) < uint(len(m.set))) {
			i, past = wrapped(place, size)
			first, firstShare = wrapped(firsts[n], len(m.set))
			second, secondShare = wrapped(seconds[n], len(m.set))
		}
		weight := weights[n]
		if !m.interpolates {
			weight, past = min(max(weight, 0), 1), 0
		} else if math.Abs(weight) >= 1 {
			weight -= math.Trunc(weight)
		}
		out[n] = mixed(m.between(first, firstShare, i, past), m.between(second, secondShare, i, past), weight)
	}
}

// mixRuns adds up to four tables in each run of samples, which have the same shares throughout.
func (m *morpher) mixRuns(b *ugens.Block) {
	out, x, one := b.Out(0), b.In(0), b.Temp(0)
	index := simd.Index{Scale: float64(m.set[0].Len()), Wrap: true}
	clear(out)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2, 3)
		weight := b.At(1, lo) - math.Trunc(b.At(1, lo))
		for side, part := range [...]float64{1 - weight, weight} {
			k, past := wrapped(b.At(2+side, lo), len(m.set))
			for next, share := range [...]float64{part * (1 - past), part * past} {
				if share != 0 {
					index.Read(one[lo:hi], m.points[k+next], x[lo:hi], unity, true)
					simd.AddScaled(out[lo:hi], one[lo:hi], share)
				}
			}
		}
	}
}

type listMorpher struct {
	list, result *ugens.Table
	opened       map[float64]*ugens.Table // by number
	latest       [2]*ugens.Table          // the two that were last mixed
	place        float64
}

func (m *listMorpher) Init(c *ugens.Init) (err error) {
	if m.list, err = c.Table(c.Float(1)); err != nil {
		return err
	}
	if m.result, err = builtin.HostOf(c).WritableTable(c.Float(2)); err != nil {
		return err
	}
	m.place, m.opened, m.latest = math.NaN(), map[float64]*ugens.Table{}, [2]*ugens.Table{}
	for _, number := range m.list.Data[:m.list.Len()] {
		if m.opened[number] != nil {
			continue
		}
		if m.opened[number], err = c.Table(number); err != nil {
			return err
		}
		if err := oneSize(m.opened[number], m.result); err != nil {
			return err
		}
	}
	return nil
}

func (m *listMorpher) Process(b *ugens.Block) {
	last := m.list.Len() - 1
	place := min(max(b.At(0, 0), 0), float64(last))
	if place == m.place || math.IsNaN(place) {
		return
	}
	m.place = place
	var pair [2][]float64
	for side := range pair {
		number := m.list.Data[min(int(place)+side, last)]
		t := m.latest[side]
		if t == nil || float64(t.Number) != number {
			t = m.opened[number]
		}
		if m.latest[side] = t; t == nil {
			b.Fail("table %g was not in the list when the note started", number)
			return
		} else if err := oneSize(t, m.result); err != nil {
			b.Fail("%w", err)
			return
		}
		pair[side] = t.Data
	}
	past := place - math.Floor(place)
	simd.Weigh(m.result.Data[:m.result.Len()], pair[0], pair[1], 1-past, past)
}
