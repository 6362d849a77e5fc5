package mp3

import (
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/simd"
)

const taps = 16

// polyphase joins the 32 subbands S of one channel. With the DCT
//
//	C[m](t) = sum of S[k](t) cos(pi / 64 m (2k + 1))
//
// frame j of slot t is the sum over i < 16 of D[32i + j] C[16 + j + 32 (i mod 2)](t - i).
// Beyond 31, C[32] = 0 and C[64 - m] = C[64 + m] = -C[m].
type polyphase struct {
	history [subbands][taps - 1 + slots]float64 // C
}

type polyphaseTables struct {
	secants [subbands]float64 // from n/2 on, those of a DCT of size n
	phases  [subbands]phase
}

// phase is the filter for one frame of each slot.
type phase struct {
	rows    [2]int // of C, for even and odd i
	weights [taps]float64
}

var filterBank = sync.OnceValue(func() *polyphaseTables {
	t := new(polyphaseTables)
	for half := 1; half < subbands; half *= 2 {
		for k := range half {
			t.secants[half+k] = 0.5 / simd.CosOf(math.Pi*float64(2*k+1)/float64(4*half))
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

// dct transforms each column of x by Lee's recursion: the even results are the DCT of the sums of
// mirrored rows, and the odd ones are sums of neighbours in the DCT of their scaled differences.
func (t *polyphaseTables) dct(x, spare []row) {
	half := len(x) / 2
	for k := range half {
		low, high, sum, difference, secant := &x[k], &x[len(x)-1-k], &spare[k], &spare[half+k], t.secants[half+k]
		if half == 1 {
			sum, difference = low, high
		}
		for n := range low {
			sum[n], difference[n] = low[n]+high[n], (low[n]-high[n])*secant
		}
	}
	if half == 1 {
		return
	}
	t.dct(spare[:half], x)
	t.dct(spare[half:len(x)], x)
	for k := range half - 1 {
		odd, a, b := &x[2*k+1], &spare[half+k], &spare[half+k+1]
		for n := range odd {
			odd[n] = a[n] + b[n]
		}
		x[2*k] = spare[k]
	}
	x[len(x)-2], x[len(x)-1] = spare[half-1], spare[len(x)-1]
}

// join makes the frames of one granule, and spoils x.
func (p *polyphase) join(out *[lines]float64, x *[subbands]row) {
	t := filterBank()
	var spare [subbands]row
	t.dct(x[:], spare[:])
	for m := range p.history {
		h := &p.history[m]
		copy(h[:taps-1], h[slots:])
		copy(h[taps-1:], x[m][:])
	}
	for j := range t.phases {
		w, even, odd := &t.phases[j].weights, &p.history[t.phases[j].rows[0]], &p.history[t.phases[j].rows[1]]
		for n := range slots {
			a, b := (*[taps]float64)(even[n:]), (*[taps]float64)(odd[n:])
			evens := float64(w[0]*a[15]) + float64(w[2]*a[13]) + float64(w[4]*a[11]) + float64(w[6]*a[9]) +
				float64(w[8]*a[7]) + float64(w[10]*a[5]) + float64(w[12]*a[3]) + float64(w[14]*a[1])
			odds := float64(w[1]*b[14]) + float64(w[3]*b[12]) + float64(w[5]*b[10]) + float64(w[7]*b[8]) +
				float64(w[9]*b[6]) + float64(w[11]*b[4]) + float64(w[13]*b[2]) + float64(w[15]*b[0])
			out[n*subbands+j] = evens + odds
		}
	}
}
