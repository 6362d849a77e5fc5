package spectral

import (
	"cmp"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvstrace", Family: family,
		Doc: "Keeps the kn loudest bins of an f-signal. The array lists them, the loudest first if isort is not 0; " +
			"imin and imax limit the search to a range of bins.",
		Params: inAndOut + `
			kbins: the numbers of the bins that were kept, and then zeros
			kn: how many bins to keep, 1 or more
			isort: 0 lists them by number, anything else by loudness
			imin, imax: the first and the last bin to search; an imax of 0 means all`,
		Example: resynthesised("fnew pvstrace fsound, 5"),
		Forms: append(stateful[pvstrace]("fsig <- fin, kn", framed),
			stateful[pvstrace]("fsig, kbins[] <- fin, kn, isort=0, imin=0, imax=0", framed)...),
	})
}

type pvstrace struct {
	list   *wire.Array
	sorted bool
	lo, hi int
	kept   []int
}

func (p *pvstrace) prepare(c *ugens.Init, s *wire.Spectrum) error {
	bins := binsOf(s)
	*p = pvstrace{hi: bins}
	if err := workspace.Room(c, bins, &p.kept); err != nil {
		return err
	}
	if len(builtin.Setup(c).Results) == 2 {
		p.list, p.sorted = &builtin.Setup(c).Results[1].Object.Array, c.Float(2) != 0
		if err := workspace.Size(c, p.list, bins); err != nil {
			return err
		}
		if p.lo = int(clamp(c.Float(3), 0, float64(bins))); c.Float(4) > 0 {
			p.hi = int(clamp(c.Float(4)+1, float64(p.lo), float64(bins)))
		}
	}
	return nil
}

func (p *pvstrace) apply(m moment, out, in, _ frame) {
	clear(out.amp)
	clear(out.freq)
	p.kept = p.kept[:0]
	for k := p.lo; k < p.hi; k++ {
		p.kept = append(p.kept, k)
	}
	if len(p.kept) == 0 {
		return
	}
	n := int(clamp(m.arg(1), 1, float64(len(p.kept))))
	floor := selectLoudest(p.kept, in.amp, n)
	for k := p.lo; k < p.hi; k++ {
		if in.amp[k] >= floor {
			out.amp[k], out.freq[k] = in.amp[k], in.freq[k]
		}
	}
	if p.list == nil {
		return
	}
	kept := p.kept[:n]
	if slices.Sort(kept); p.sorted {
		slices.SortStableFunc(kept, func(i, j int) int { return cmp.Compare(in.amp[j], in.amp[i]) })
	}
	clear(p.list.Numbers)
	for i, k := range kept[:min(n, len(p.list.Numbers))] {
		if in.amp[k] > 0 {
			p.list.Numbers[i] = float64(k)
		}
	}
}

// selectLoudest moves the n loudest bins to the front, by Hoare's selection, and returns the amplitude of the last of them.
func selectLoudest(bins []int, amp []float64, n int) float64 {
	for lo, hi := 0, len(bins)-1; lo < hi; {
		pivot, i, j := amp[bins[n-1]], lo, hi
		for i <= j {
			for amp[bins[i]] > pivot {
				i++
			}
			for amp[bins[j]] < pivot {
				j--
			}
			if i <= j {
				bins[i], bins[j] = bins[j], bins[i]
				i, j = i+1, j-1
			}
		}
		if j < n-1 {
			lo = i
		}
		if n-1 < i {
			hi = j
		}
	}
	return amp[bins[n-1]]
}
