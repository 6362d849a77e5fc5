package mp3

import (
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/simd"
)

const (
	taps   = 16
	padded = 20 // slots, in whole vectors
)

// polyphase joins the 32 subbands S of one channel. With the DCT
//
//	C[m](t) = sum of S[k](t) cos(pi / 64 m (2k + 1))
//
// frame j of slot t is the sum over i < 16 of D[32i + j] C[16 + j + 32 (i mod 2)](t - i).
// Beyond 31, C[32] = 0 and C[64 - m] = C[64 + m] = -C[m].
type polyphase struct {
	history [subbands][taps - 1 + padded]float64 // C
}

type polyphaseTables struct {
	cosines [subbands][subbands / 2]float64 // the other half mirrors them, and changes sign for an odd m
	phases  [subbands]phase
}

// phase is the filter for one frame of each slot.
type phase struct {
	rows    [2]int // of C, for even and odd i
	weights [taps]float64
}

var filterBank = sync.OnceValue(func() *polyphaseTables {
	t := new(polyphaseTables)
	for m := range t.cosines {
		for k := range t.cosines[m] {
			t.cosines[m][k] = simd.CosOf(math.Pi / 64 * float64(m*(2*k+1)%128))
		}
	}
	for n := range taps * subbands {
		weight := float64(synthesisWindow[min(n, 512-n)]) / 65536
		if n > 256 && n%64 != 0 {
			weight = -weight
		}
		m := 16 + n%64
		if m == 32 {
			m, weight = 0, 0
		} else if m > 32 {
			m, weight = max(64-m, m-64), -weight
		}
		p, i := &t.phases[n%subbands], n/subbands
		p.rows[i%2], p.weights[i] = m, weight
	}
	return t
})

// bank is the work space of the filter bank, with its rows listed for simd.Mix.
type bank struct {
	folded   [2][subbands / 2][padded]float64 // the sums of mirrored subbands, and their differences
	frames   [padded]float64
	foldRows [2][subbands / 2][]float64
	tapRows  [2][subbands][taps][]float64 // by channel
}

func (b *bank) list(channels *[2]channel) {
	for half := range b.folded {
		for k := range b.folded[half] {
			b.foldRows[half][k] = b.folded[half][k][:]
		}
	}
	for c := range channels {
		for j, phase := range &filterBank().phases {
			for i := range taps {
				b.tapRows[c][j][i] = channels[c].history[phase.rows[i%2]][taps-1-i:]
			}
		}
	}
}

// join makes the frames of one granule of channel c.
func (b *bank) join(out *[lines]float64, x *[subbands]row, p *polyphase, c int) {
	t := filterBank()
	for k := range subbands / 2 {
		low, high, sum, difference := &x[k], &x[subbands-1-k], &b.folded[0][k], &b.folded[1][k]
		for n := range slots {
			sum[n], difference[n] = low[n]+high[n], low[n]-high[n]
		}
	}
	for m := range p.history {
		h := &p.history[m]
		*(*[taps - 1]float64)(h[:]) = [taps - 1]float64(h[slots:])
		simd.Mix(h[taps-1:], b.foldRows[m%2][:], t.cosines[m][:])
	}
	for j := range subbands {
		simd.Mix(b.frames[:], b.tapRows[c][j][:], t.phases[j].weights[:])
		for n := range slots {
			out[n*subbands+j] = b.frames[n]
		}
	}
}
