// Package maths holds the functions of numbers and signals. None of them has a memory, except the
// smoothing of scale2.
package maths

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
)

const family = "maths"

// function declares a pure function of one number at all three rates.
func function(name, doc, params, example string, f func(float64) float64, vector func(dst, x []float64), aliases ...string) {
	op := builtin.Opcode{Name: name, Aliases: aliases, Family: family, Doc: doc, Params: params, Example: example}
	for _, signature := range []string{"ires <- ix", "kres <- kx", "ares <- ax"} {
		op.Forms = append(op.Forms, builtin.Form{Signature: signature, Func: f, Vector: vector})
	}
	builtin.Declare(op)
}

// Examples that put a function to work on a sine, on a glide of pitch or on a ramp.
func shapes(expression string) string {
	return "asine poscil 0.9, 220\nout " + expression
}

func tunes(from, to, hertz string) string {
	return "kx line " + from + ", p3, " + to + "\nout poscil:a(0.5, " + hertz + ")"
}

func init() {
	function("abs", "The magnitude of a number.", "xres: the magnitude, 0 or more\nxx: any number",
		shapes("abs(asine) - 0.5"), math.Abs, simd.Abs)
	function("signum", "1 for a positive number, -1 for a negative one and 0 for zero.", "xres: 1, 0 or -1\nxx: any number",
		shapes("0.3 * signum(asine + 0.1)"), signum, nil)
	function("int", "The whole part of a number, dropping the fraction.", "xres: the whole part\nxx: any number",
		tunes("2.01", "7", "110 * int(kx)"), math.Trunc, nil)
	function("frac", "The fractional part of a number, with its sign.", "xres: the fraction, between -1 and 1\nxx: any number",
		tunes("0.01", "3", "220 + 220 * frac(kx)"), frac, nil)
	function("round", "The nearest whole number; halves go to the even one.", "xres: a whole number\nxx: any number",
		tunes("2.01", "7", "110 * round(kx)"), math.RoundToEven, nil)
	function("floor", "The whole number at or below. A negative number within 1e-8 of a whole one counts as that.", "xres: a whole number\nxx: any number",
		tunes("2.01", "7", "110 * floor(kx)"), floor, nil)
	function("ceil", "The whole number at or above. A positive number within 1e-8 of a whole one counts as that.", "xres: a whole number\nxx: any number",
		tunes("2.01", "7", "110 * ceil(kx)"), ceil, nil)

	function("sqrt", "The square root.", "xres: the root\nxx: a number, 0 or more",
		tunes("1", "4", "220 * sqrt(kx)"), math.Sqrt, simd.Sqrt)
	function("cbrt", "The cube root.", "xres: the root, with the sign of x\nxx: any number, or an array",
		"icubes[] fillarray 27, -8\niroots[] cbrt icubes\nprintarray iroots", math.Cbrt, nil)
	function("limit1", "Holds a number between 0 and 1.", "xres: the nearest value from 0 to 1\nxx: any number, or an array",
		"ifree[] fillarray -1, 0.4, 3\niheld[] limit1 ifree\nprintarray iheld", func(x float64) float64 { return min(max(x, 0), 1) }, nil)
	function("exp", "e raised to a power.", "xres: the power, above 0\nxx: the exponent, up to 709",
		tunes("0", "1", "220 * exp(kx)"), simd.ExpOf, simd.Exp)
	function("log", "The natural logarithm.", "xres: the logarithm\nxx: a number above 0",
		tunes("2", "20", "220 * log(kx)"), math.Log, nil)
	function("log10", "The logarithm to base 10.", "xres: the logarithm\nxx: a number above 0",
		tunes("10", "1000", "220 * log10(kx)"), log10, nil)
	function("log2", "The logarithm to base 2.", "xres: the logarithm\nxx: a number above 0",
		tunes("2", "8", "220 * log2(kx)"), math.Log2, nil, "logbtwo")

	function("sin", "The sine of an angle in radians.", "xres: the sine, from -1 to 1\nxx: the angle in radians",
		shapes("0.5 * sin(5 * asine)"), simd.SinOf, simd.Sin)
	function("cos", "The cosine of an angle in radians.", "xres: the cosine, from -1 to 1\nxx: the angle in radians",
		shapes("0.5 * cos(5 * asine)"), simd.CosOf, simd.Cos)
	function("tan", "The tangent of an angle in radians.", "xres: the tangent\nxx: the angle in radians",
		shapes("0.5 * tan(asine)"), math.Tan, nil)
	function("sininv", "The arcsine, in radians.", "xres: the angle, from -pi/2 to pi/2\nxx: a sine, from -1 to 1",
		shapes("0.5 * sininv(asine)"), math.Asin, nil)
	function("cosinv", "The arccosine, in radians.", "xres: the angle, from 0 to pi\nxx: a cosine, from -1 to 1",
		shapes("0.5 * cosinv(asine) - 0.785"), math.Acos, nil)
	function("taninv", "The arctangent, in radians.", "xres: the angle, between -pi/2 and pi/2\nxx: a tangent",
		shapes("0.5 * taninv(8 * asine)"), math.Atan, nil)
	function("sinh", "The hyperbolic sine.", "xres: (e^x - e^-x) / 2\nxx: a number within 710 either way",
		shapes("0.1 * sinh(3 * asine)"), math.Sinh, nil)
	function("cosh", "The hyperbolic cosine.", "xres: (e^x + e^-x) / 2\nxx: a number within 710 either way",
		shapes("0.1 * cosh(3 * asine) - 0.4"), math.Cosh, nil)
	function("tanh", "The hyperbolic tangent, a soft clipper.", "xres: a value between -1 and 1\nxx: any number",
		shapes("0.5 * tanh(5 * asine)"), simd.TanhOf, simd.Tanh)

	function("qinf", "1 for positive infinity, -1 for negative infinity, and otherwise 0.", "xres: 1, -1 or 0\nxx: the value to test",
		"prints \"%d\\n\", qinf(exp(1000 * p3 + 1000))", infinity, nil)
	function("qnan", "1 for a value that is not a number, and otherwise 0.", "xres: 1 or 0\nxx: the value to test",
		"prints \"%d\\n\", qnan(sqrt(-p3))", notANumber, nil)
}

func signum(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return -1
	}
	return 0
}

func frac(x float64) float64 { return x - math.Trunc(x) }

// almostOne gives floor and ceil the tolerance that they have in Csound.
const almostOne = 0.99999999

func floor(x float64) float64 {
	if x < 0 && x != math.Trunc(x) {
		x -= almostOne
	}
	return math.Trunc(x)
}

func ceil(x float64) float64 { return 0 - floor(-x) }

// log10 is exact at the powers of ten, where math.Log10 can fall short: int(log10(1000)) is 3.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(y-whole) < 1e-12 && math.Abs(whole) <= 308 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

func infinity(x float64) float64 {
	if math.IsInf(x, 0) {
		return signum(x)
	}
	return 0
}

func notANumber(x float64) float64 {
	if math.IsNaN(x) {
		return 1
	}
	return 0
}
