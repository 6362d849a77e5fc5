package table

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	edit{result: "kcount", args: "kdest, ksource, kmode, kthreshold", tableArgs: []int{0, 1}, apply: filterFractions}.declare("tablefilter", "tablefilteri",
		"Copies those values of a table whose denominators, as fractions, are simple or complex by Barlow's indigestibility",
		`xcount: how many passed
		xdest: the table that takes them; its size bounds how many are tried
		xsource: the table with the values, such as a Farey sequence
		xmode: 1 passes denominators that are at most as indigestible as the threshold, and 2 those that are at least as much; 3 writes the gap before each value
		xthreshold: a whole number from 1. By rising indigestibility they run 1, 2, 4, 3, 8, 6, 16, 12, 9, 5.`,
		"ifarey ftgen 0, 0, -23, \"farey\", 8, 0\nia ftgen 0, 0, 16, -2, 0\nout poscil:a(.4, 110 * %s(ia, ifarey, 1, 6), ia)")
}

func filterFractions(tables []*ugens.Table, args []float64) (float64, error) {
	const simple, intricate, gaps = 1, 2, 3
	mode, threshold := step.Whole(args[2]), step.Whole(args[3])
	if mode < simple || mode > gaps || threshold < 1 {
		return 0, fmt.Errorf("the mode must be 1, 2 or 3 and the threshold at least 1, not %g and %g", args[2], args[3])
	}
	limit, count, before := indigestibility(threshold), 0, 0.0
	for _, v := range tables[1].Data[:min(tables[0].Len(), tables[1].Len())] {
		if mode == gaps {
			v, before = v-before, v
		} else if weight := indigestibility(denominator(v)); mode == simple && weight > limit || mode == intricate && weight < limit {
			continue
		}
		tables[0].Data[count] = v
		count++
	}
	return float64(count), nil
}

// indigestibility is the sum of 2 (p - 1)² / p over the prime factors p of n.
func indigestibility(n int) (sum float64) {
	for p := 2; n > 1; p++ {
		if p*p > n {
			p = n
		}
		for ; n%p == 0; n /= p {
			sum += 2 * float64((p-1)*(p-1)) / float64(p)
		}
	}
	return sum
}

// denominator is that of the first convergent of x's continued fraction that lies within 1e-5 of it.
func denominator(x float64) int {
	const tolerance = 1e-5
	x -= math.Floor(x)
	p, q, lastP, lastQ := 0.0, 1.0, 1.0, 0.0
	for rest := x; math.Abs(x-p/q) >= tolerance; {
		term := math.Floor(1 / rest)
		p, q, lastP, lastQ, rest = float64(term*p)+lastP, float64(term*q)+lastQ, p, q, 1/rest-term
	}
	return step.Whole(q)
}
