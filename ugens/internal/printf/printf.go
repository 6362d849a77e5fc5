// Package printf fills in the formats of the opcodes that print, to the console, a string or a file.
package printf

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// The bounds of a format.
const (
	MaxLength = 1 << 20 // of a string, in bytes
	maxWidth  = 9999    // of a field
)

// ErrTooLong refuses a string beyond MaxLength.
var ErrTooLong = fmt.Errorf("the string is too long: the limit is %d bytes", MaxLength)

// Value is a number or a string to format.
type Value struct {
	Number float64
	Text   string
	IsText bool
	loose  bool // a string may fill any field
}

// Values yields the values of a format, one at a time.
type Values func() (v Value, ok bool)

// Arguments yields the arguments of c from the given one on.
func Arguments(c *step.Call, next int) Values {
	return func() (Value, bool) {
		if next++; next > len(c.Args) {
			return Value{}, false
		}
		if c.Args[next-1].Type.Kind == wire.S {
			return Value{Text: c.Text(next - 1), IsText: true}, true
		}
		return Value{Number: c.Float(next - 1)}, true
	}
}

// Padded is arguments followed by the last of them, or 0, without end, for the opcodes that Csound lets run short.
func Padded(c *step.Call, first int) Values {
	next := Arguments(c, first)
	var last Value
	return func() (Value, bool) {
		if v, ok := next(); ok {
			last = v
			last.loose = true
		} else if last.IsText {
			last = Value{}
		}
		return last, true
	}
}

// Format fills in a pattern as C's printf does. Whole-number conversions round.
func Format(pattern string, next Values) (string, error) {
	out := make([]byte, 0, len(pattern)+32)
	for {
		plain, rest, found := strings.Cut(pattern, "%")
		if out = append(out, plain...); len(out) > MaxLength {
			return "", ErrTooLong
		}
		if !found {
			return string(out), nil
		}
		verb := rest
		for verb != "" && isFlag(verb[0]) {
			verb = verb[1:]
		}
		flags := rest[:len(rest)-len(verb)]
		for verb != "" && (verb[0] == 'l' || verb[0] == 'h' || verb[0] == 'L') {
			verb = verb[1:]
		}
		if verb == "" || strings.IndexByte("diouxXcfFeEgGs", verb[0]) < 0 {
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

// isFlag reports whether c can stand between a per cent sign and its verb.
func isFlag(c byte) bool {
	return c >= '0' && c <= '9' || c == '.' || c == '-' || c == '+' || c == ' ' || c == '#'
}

// appendPlain is a quicker appendField for the usual fields: %s, %d, %f and the likes of %.3f.
func appendPlain(out []byte, flags string, verb byte, v Value) (longer []byte, ok bool) {
	switch {
	case v.IsText && verb == 's' && flags == "":
		return append(out, v.Text...), true
	case v.IsText || !(math.Abs(v.Number) < 1<<62):
	case verb == 'd' && flags == "":
		return strconv.AppendInt(out, int64(math.RoundToEven(v.Number)), 10), true
	case verb == 'f' && flags == "":
		return strconv.AppendFloat(out, v.Number, 'f', 6, 64), true
	case verb == 'f' && len(flags) == 2 && flags[0] == '.' && flags[1] >= '0' && flags[1] <= '9':
		return strconv.AppendFloat(out, v.Number, 'f', int(flags[1]-'0'), 64), true
	}
	return out, false
}

func appendField(out []byte, flags string, verb byte, v Value) ([]byte, error) {
	if longer, ok := appendPlain(out, flags, verb, v); ok {
		return longer, nil
	}
	width, precision, precise := strings.Cut(strings.TrimLeft(flags, "-+ #0"), ".")
	for _, digits := range [2]string{width, precision} {
		if n, err := strconv.Atoi("0" + digits); err != nil || n > maxWidth {
			return nil, fmt.Errorf("%%%s%c is no usable format", flags, verb)
		}
	}
	spec := "%" + flags
	switch whole := int64(math.RoundToEven(max(min(v.Number, 1<<62), -1<<62))); {
	case v.IsText && verb != 's' && !v.loose:
		return nil, fmt.Errorf("%s%c needs a number, but is given the string %q", spec, verb, v.Text)
	case v.IsText:
		return fmt.Appendf(out, spec+"s", v.Text), nil
	case verb == 's':
		return fmt.Appendf(out, spec+"s", strconv.FormatFloat(v.Number, 'g', -1, 64)), nil
	case math.IsNaN(v.Number) || math.IsInf(v.Number, 0):
		return fmt.Appendf(out, "%"+width+"s", strings.TrimPrefix(strings.ToLower(fmt.Sprint(v.Number)), "+")), nil
	case verb == 'd' || verb == 'i':
		return fmt.Appendf(out, spec+"d", whole), nil
	case verb == 'u':
		return fmt.Appendf(out, spec+"d", uint32(whole)), nil
	case verb == 'o' || verb == 'x' || verb == 'X' || verb == 'c':
		return fmt.Appendf(out, spec+string(verb), uint32(whole)), nil
	case (verb == 'g' || verb == 'G') && !precise:
		spec += ".6"
	}
	return fmt.Appendf(out, spec+string(verb), v.Number), nil
}

// Codes are the further escapes of prints and printks.
var Codes = strings.NewReplacer(
	"%%", "%%", "%n", "\n", "%N", "\n", "%t", "\t", "%T", "\t", "%r", "\r", "%R", "\r", "%!", ";", "~~", "~", "^^", "^",
	`\\`, `\`, `\n`, "\n", `\N`, "\n", `\t`, "\t", `\T`, "\t", `\r`, "\r", `\R`, "\r",
)
