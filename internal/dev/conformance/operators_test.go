package conformance

import (
	"fmt"
	"strings"
)

// operands have whole parts that differ, for the bitwise operators, and move where their rate allows.
const operands = `ix0 = 6.2
ix1 = 3.7
iy0 = 2.9
iy1 = 1.3
kx0 line 2.0137, p3, 7.0311
kx1 line 6.07, p3, 3.11
ky0 line 1, p3, 2.9
ky1 line 3, p3, 1.1
ax0 line 2.0137, p3, 7.0311
ax1 line 6.07, p3, 3.11
ay0 line 1, p3, 2.9
ay1 line 3, p3, 1.1
ix[] fillarray ix0, ix1
iy[] fillarray iy0, iy1
kx[] fillarray kx0, kx1
ky[] fillarray ky0, ky1
ax[] init 2
ay[] init 2
ax[0] = ax0
ax[1] = ax1
ay[0] = ay0
ay[1] = ay1
`

// operatorCases apply each operator to arrays of each rate, on either side or both. Csound has only
// some of those forms, so it works out each element by itself.
func operatorCases() (cases []testCase) {
	names := []string{"plus", "minus", "times", "over", "remainder", "power", "and", "or", "exclusive-or"}
	for i, sign := range strings.Fields("+ - * / % ^ & | #") {
		scalar := func(rate rune, x, y int) string {
			if sign == "^" {
				return fmt.Sprintf("exp(%cy%d * log(%[1]cx%[3]d))", rate, y, x)
			}
			return fmt.Sprintf("(%cx%d %s %[1]cy%[4]d)", rate, x, sign, y)
		}
		text, results := operands, []string(nil)
		for _, rate := range "ika" {
			// An operand that is no array is element 0 of its side.
			for _, single := range [][2]string{{"", ""}, {"", "0"}, {"0", ""}} {
				n := len(results)
				text += fmt.Sprintf("%cresult%d[] = %[1]cx%[3]s %s %[1]cy%[5]s ;=\n", rate, n, single[0], sign, single[1])
				text += fmt.Sprintf("aheard%d = %cresult%[1]d[0] + 2 * %cresult%[1]d[1] ;= aheard%[1]d = %[3]s + 2 * %s\n",
					n, rate, scalar(rate, 0, 0), scalar(rate, 1-len(single[0]), 1-len(single[1])))
				results = append(results, fmt.Sprint("aheard", n))
			}
		}
		c := newCase(names[i])
		c.family, c.seconds, c.header.Channels = "array-operators", 0.02, len(results)
		c.orchestra = text + "out " + strings.Join(results, ", ")
		cases = append(cases, c)
	}
	return cases
}
