// Package text holds the opcodes that print and those that work on strings.
package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const (
	family    = "text"
	maxLength = 1 << 20 // of a string, in bytes
	maxWidth  = 9999    // of a field
)

var errTooLong = fmt.Errorf("the string is too long: the limit is %d bytes", maxLength)

// value is a number or a string to format.
type value struct {
	number float64
	text   string
	isText bool
	loose  bool // a string may fill any field
}

// values yields the values of a format, one at a time.
type values func() (v value, ok bool)

// arguments yields the arguments of c from the given one on.
func arguments(c *step.Call, next int) values {
	return func() (value, bool) {
		if next++; next > len(c.Args) {
			return value{}, false
		}
		if c.Args[next-1].Type.Kind == wire.S {
			return value{text: c.Text(next - 1), isText: true}, true
		}
		return value{number: c.Float(next - 1)}, true
	}
}

// padded is arguments followed by the last of them, or 0, without end, for the opcodes that Csound lets run short.
func padded(c *step.Call, first int) values {
	next := arguments(c, first)
	var last value
	return func() (value, bool) {
		if v, ok := next(); ok {
			last = v
			last.loose = true
		} else if last.isText {
			last = value{}
		}
		return last, true
	}
}

// format fills in a pattern as C's printf does. Whole-number conversions round.
func format(pattern string, next values) (string, error) {
	var out []byte
	for {
		plain, rest, found := strings.Cut(pattern, "%")
		if out = append(out, plain...); len(out) > maxLength {
			return "", errTooLong
		}
		if !found {
			return string(out), nil
		}
		verb := strings.TrimLeft(rest, "-+ #0123456789.")
		flags := rest[:len(rest)-len(verb)]
		verb = strings.TrimLeft(verb, "lhL")
		if verb == "" || !strings.ContainsAny(verb[:1], "diouxXcfFeEgGs") {
			out, pattern = append(out, '%'), strings.TrimPrefix(rest, "%")
			continue
		}
		v, ok := next()
		if !ok {
			return "", fmt.Errorf("the format has no value for %%%s%c", flags, verb[0])
		}
		var err error
		if out, err = appendField(out, flags, verb[0], v); err != nil {
			return "", err
		}
		pattern = verb[1:]
	}
}

func appendField(out []byte, flags string, verb byte, v value) ([]byte, error) {
	width, precision, precise := strings.Cut(strings.TrimLeft(flags, "-+ #0"), ".")
	for _, digits := range [2]string{width, precision} {
		if n, err := strconv.Atoi("0" + digits); err != nil || n > maxWidth {
			return nil, fmt.Errorf("%%%s%c is no usable format", flags, verb)
		}
	}
	spec := "%" + flags
	switch whole := int64(math.RoundToEven(max(min(v.number, 1<<62), -1<<62))); {
	case v.isText && verb != 's' && !v.loose:
		return nil, fmt.Errorf("%s%c needs a number, but is given the string %q", spec, verb, v.text)
	case v.isText:
		return fmt.Appendf(out, spec+"s", v.text), nil
	case verb == 's':
		return fmt.Appendf(out, spec+"s", strconv.FormatFloat(v.number, 'g', -1, 64)), nil
	case math.IsNaN(v.number) || math.IsInf(v.number, 0):
		return fmt.Appendf(out, "%"+width+"s", strings.TrimPrefix(strings.ToLower(fmt.Sprint(v.number)), "+")), nil
	case verb == 'd' || verb == 'i':
		return fmt.Appendf(out, spec+"d", whole), nil
	case verb == 'u':
		return fmt.Appendf(out, spec+"d", uint32(whole)), nil
	case verb == 'o' || verb == 'x' || verb == 'X' || verb == 'c':
		return fmt.Appendf(out, spec+string(verb), uint32(whole)), nil
	case (verb == 'g' || verb == 'G') && !precise:
		spec += ".6"
	}
	return fmt.Appendf(out, spec+string(verb), v.number), nil
}

// codes are the further escapes of prints and printks.
var codes = strings.NewReplacer(
	"%%", "%%", "%n", "\n", "%N", "\n", "%t", "\t", "%T", "\t", "%r", "\r", "%R", "\r", "%!", ";", "~~", "~", "^^", "^",
	`\\`, `\`, `\n`, "\n", `\N`, "\n", `\t`, "\t", `\T`, "\t", `\r`, "\r", `\R`, "\r",
)

// textOf returns a string argument, or the numbered string that a number stands for.
func textOf(c *step.Call, i int) string {
	if c.Args[i].Type.Kind == wire.S {
		return c.Text(i)
	}
	text, _ := c.Strget(c.Int(i))
	return text
}
