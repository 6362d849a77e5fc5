package text

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/printf"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// pair declares a string opcode for init time, and its twin with a final k that also runs in every
// period. In the signature, X stands for i in the first and k in the second, and only the first takes
// a strset number for a T. In the example, NAME stands for the opcode.
func pair(name, signature, doc, params, example string, f step.Func) {
	for _, rate := range []string{"i", "k"} {
		opcode := builtin.Opcode{Name: name, Family: family, Doc: doc, Params: params}
		form := step.Once
		if rate == "k" {
			opcode.Name, opcode.Doc, form = name+"k", doc+" It does so when the note starts and in every period.", step.Always
			signature, opcode.Params = strings.ReplaceAll(signature, "T", "S"), strings.ReplaceAll(params, "Ttext", "Stext")
		}
		opcode.Example = strings.NewReplacer("NAME", opcode.Name, "X", rate).Replace(example)
		opcode.Forms = []builtin.Form{form(strings.ReplaceAll(signature, "X", rate), 0, f)}
		if opcode.Name == "strcpyk" {
			opcode.Forms = append(opcode.Forms, step.Always("Sres <- kindex", builtin.Conducts, f))
			opcode.Params += "\nkindex: the number that strset gave a string"
		}
		builtin.Declare(opcode)
	}
}

func giveText(f func(*step.Call) string) step.Func {
	return func(c *step.Call) error {
		text := f(c)
		if len(text) > printf.MaxLength {
			return printf.ErrTooLong
		}
		c.Result().Text = text
		return c.Keeps(len(text), "the string")
	}
}

func giveInt(f func(*step.Call) int) step.Func {
	return func(c *step.Call) error {
		c.Set(0, float64(f(c)))
		return nil
	}
}

func init() {
	const showText, showNumber = "\nputs Sres, 1", "\nprintk2 Xres"
	pair("sprintf", "Sres <- Sformat, Uvalue...", "Makes a string from a format, as C's printf does. %d rounds.",
		"Sres: the finished string\nSformat: the text, with %d, %f, %s and the like\nUvalue: a number or a string for each of those",
		`Sres NAME "take%02d.wav", 7`+showText, func(c *step.Call) (err error) {
			c.Result().Text, err = printf.Format(c.Text(0), printf.Arguments(c, 1))
			return cmp.Or(err, c.Keeps(len(c.Result().Text), "the string"))
		})
	pair("strcpy", "Sres <- Ttext", "Copies a string, a string p-field, or the string that strset numbered; any other number n stands for soundin.n.",
		"Sres: the copy\nTtext: the string",
		`Sres NAME "oboe"`+showText, giveText(copyOf))
	pair("strcat", "Sres <- Sfirst, Ssecond", "Joins two strings.",
		"Sres: the first and then the second\nSfirst, Ssecond: the strings",
		`Sres NAME "oboe", ".wav"`+showText, giveText(func(c *step.Call) string { return c.Text(0) + c.Text(1) }))
	pair("strsub", "Sres <- Stext, Xstart=0, Xend=-1",
		"Takes the bytes from istart up to iend, where a negative place is the end. If istart lies after iend they are reversed.",
		"Sres: the part\nStext: the string\nxstart: the first byte, from 0\nxend: the first byte to leave out; -1 for the end",
		`Sres NAME "clarinet", 4, 7`+showText, giveText(substring))
	pair("strupper", "Sres <- Stext", "Writes a string in capitals.",
		"Sres: the string in capitals\nStext: the string",
		`Sres NAME "oboe"`+showText, giveText(func(c *step.Call) string { return strings.ToUpper(c.Text(0)) }))
	pair("strlower", "Sres <- Stext", "Writes a string in small letters.",
		"Sres: the string in small letters\nStext: the string",
		`Sres NAME "OBOE"`+showText, giveText(func(c *step.Call) string { return strings.ToLower(c.Text(0)) }))
	pair("strcmp", "Xres <- Sfirst, Ssecond", "Gives 0 for equal strings, -1 if the first sorts before the second, and 1 if after.",
		"xres: -1, 0 or 1\nSfirst, Ssecond: the strings",
		`Xres NAME "flute", "oboe"`+showNumber, giveInt(func(c *step.Call) int { return strings.Compare(c.Text(0), c.Text(1)) }))
	pair("strlen", "Xres <- Stext", "Counts the bytes of a string.",
		"xres: the number of bytes\nStext: the string",
		`Xres NAME "flute"`+showNumber, giveInt(func(c *step.Call) int { return len(c.Text(0)) }))
	pair("strindex", "Xres <- Stext, Spart", "Finds the first place of a part in a string, from 0, or gives -1.",
		"xres: the place, from 0, or -1\nStext: the string to search\nSpart: what to look for",
		`Xres NAME "bassoon", "o"`+showNumber, giveInt(func(c *step.Call) int { return strings.Index(c.Text(0), c.Text(1)) }))
	pair("strrindex", "Xres <- Stext, Spart", "Finds the last place of a part in a string, from 0, or gives -1.",
		"xres: the place, from 0, or -1\nStext: the string to search\nSpart: what to look for",
		`Xres NAME "bassoon", "o"`+showNumber, giveInt(func(c *step.Call) int { return strings.LastIndex(c.Text(0), c.Text(1)) }))
	pair("strchar", "Xres <- Stext, Xplace=0", "Gives the code of the byte at a place in a string, or 0 outside it.",
		"xres: the code, from 0 to 255\nStext: the string\nxplace: which byte, from 0",
		`Xres NAME "ABC", 1`+showNumber, giveInt(func(c *step.Call) int {
			if text, at := c.Text(0), c.Int(1); at >= 0 && at < len(text) {
				return int(text[at])
			}
			return 0
		}))
	pair("strtod", "Xres <- Ttext", "Reads the number in a string.",
		"xres: the number\nTtext: its digits, with any sign, point and exponent",
		`Xres NAME "4.4e2"`+showNumber, parse(func(text string) (float64, error) { return strconv.ParseFloat(text, 64) }))
	pair("strtol", "Xres <- Ttext", "Reads the whole number in a string: octal after 0, hexadecimal after 0x.",
		"xres: the number\nTtext: its digits, with any sign",
		`Xres NAME "0x1f"`+showNumber, parse(func(text string) (float64, error) {
			n, err := strconv.ParseInt(text, 0, 64)
			return float64(n), err
		}))
	builtin.Declare(
		builtin.Opcode{
			Name: "strset", Family: family,
			Doc: "Gives a string a number, by which strget and the opcodes that open files find it.",
			Params: `
				iindex: the number, 0 or more
				Stext: the string`,
			Example: "strset 7, \"oboe\"\nputs strget(7), 1",
			Forms: []builtin.Form{step.Once("<- iindex, Stext", builtin.Conducts, func(c *step.Call) error {
				if c.Int(0) < 0 {
					return fmt.Errorf("the number of a string cannot be %g", c.Float(0))
				}
				c.Strset(c.Int(0), c.Text(1))
				return nil
			})},
		},
		builtin.Opcode{
			Name: "strget", Family: family,
			Doc: "Gives the string in a p-field, or the one that strset numbered, or else an empty string.",
			Params: `
				Sres: the string
				Tindex: a p-field, or the number that strset gave`,
			Example: "strset 7, \"oboe\"\nSname strget 7\nputs Sname, 1",
			Forms:   []builtin.Form{step.Once("Sres <- Tindex", 0, giveText(func(c *step.Call) string { return textOf(c, 0) }))},
		},
		builtin.Opcode{
			Name: "strstrip", Family: family,
			Doc: `Removes white space from both ends of a string, or with the side "l" or "r" from one.`,
			Params: `
				Sres: the string without that space
				Stext: the string
				Sside: "l" for the start or "r" for the end`,
			Example: "Sres strstrip \"  oboe \"\nprints \"[%s]\\n\", Sres",
			Forms:   []builtin.Form{step.Once("Sres <- Stext", 0, strip), step.Once("Sres <- Stext, Sside", 0, strip)},
		},
	)
}

func copyOf(c *step.Call) string {
	if c.Args[0].Type.Kind == wire.S {
		return c.Text(0)
	}
	text, _ := c.Numbered(c.Float(0))
	return text
}

func substring(c *step.Call) string {
	text := c.Text(0)
	place := func(i int) int {
		if c.Float(i) < 0 {
			return len(text)
		}
		return min(max(step.Whole(math.Round(c.Float(i))), 0), len(text))
	}
	start, end := place(1), place(2)
	if start <= end {
		return text[start:end]
	}
	reversed := []byte(text[end:start])
	slices.Reverse(reversed)
	return string(reversed)
}

func parse(read func(string) (float64, error)) step.Func {
	return func(c *step.Call) error {
		number, err := read(strings.TrimSpace(textOf(c, 0)))
		if err != nil && (c.Playing || c.Results[0].Type.Kind == wire.I) {
			return fmt.Errorf("%q is not a number", textOf(c, 0))
		}
		c.Set(0, number)
		return nil
	}
}

func strip(c *step.Call) error {
	const space = " \t\n\r\f\v"
	switch result := &c.Result().Text; {
	case len(c.Args) == 1:
		*result = strings.Trim(c.Text(0), space)
	case c.Text(1) == "l":
		*result = strings.TrimLeft(c.Text(0), space)
	case c.Text(1) == "r":
		*result = strings.TrimRight(c.Text(0), space)
	default:
		return fmt.Errorf(`the side to strip is "l" or "r", not %q`, c.Text(1))
	}
	return nil
}
