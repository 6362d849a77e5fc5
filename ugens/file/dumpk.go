package file

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const common = `
		iformat: 1 for 8-bit, 4 for 16-bit and 5 for 32-bit integers, 6 for floats, 7 for whole numbers as text, 8 for decimals as text
		iperiod: seconds from one row to the next, rounded down to control periods; 0 for every period`
	for n, suffix := range []string{"", "2", "3", "4"} {
		signals := strings.Join([]string{"k1", "k2", "k3", "k4"}[:n+1], ", ")
		what := [...]string{"a control signal", "two control signals", "three control signals", "four control signals"}[n]
		dump := "dumpk" + suffix + " " + strings.Repeat("kamp, ", n+1) + `"level.txt", 8, 0`
		builtin.Declare(builtin.Opcode{
			Name: "dumpk" + suffix, Family: family,
			Doc:     "Writes " + what + " to a file without a header, at a steady pace. Each note starts the file anew.",
			Params:  signals + ": the values of a row\nTname: " + below + ", or N for dumpk.N" + common,
			Example: "kamp line 0, p3, 0.5\n" + dump + "\nout poscil:a(kamp, 440)",
			Forms:   []builtin.Form{{Signature: "<- " + signals + ", Tname, iformat, iperiod", Effects: builtin.UsesFiles, New: ugens.New[dumpk]}},
		}, builtin.Opcode{
			Name: "readk" + suffix, Family: family,
			Doc:    "Reads " + what + " from a file without a header, at a steady pace. At its end the last values stay.",
			Params: signals + ": the values of a row\nTname: the file, or N for readk.N" + common,
			Example: `fprints "pitches.txt", "` + strings.Repeat("220 330 440 550 ", n+1) + "\\n\"\nficlose \"pitches.txt\"\n" +
				signals + " readk" + suffix + " \"pitches.txt\", 8, 0.3\nout poscil:a(0.3, k" + strconv.Itoa(n+1) + ")",
			Forms: []builtin.Form{{Signature: signals + " <- Tname, iformat, iperiod", New: ugens.New[readk]}},
		})
	}
}

// numberFormat is how dumpk and readk store a value.
type numberFormat int

const (
	byteFormat, shortFormat, longFormat, floatFormat numberFormat = 1, 4, 5, 6
	wholeText, decimalText                           numberFormat = 7, 8
)

func numberFormatOf(c *step.Call, i int) (numberFormat, error) {
	f := numberFormat(c.Int(i))
	if f != byteFormat && (f < shortFormat || f > decimalText) {
		return 0, fmt.Errorf("iformat must be 1, or 4 to 8, not %g", c.Float(i))
	}
	return f, nil
}

// append drops the fraction of an integer, and lets it wrap round. In text, after follows the value.
func (f numberFormat) append(dst []byte, x float64, after byte) []byte {
	switch f {
	case byteFormat:
		return append(dst, byte(step.Whole(x)))
	case shortFormat:
		return binary.LittleEndian.AppendUint16(dst, uint16(step.Whole(x)))
	case longFormat:
		return binary.LittleEndian.AppendUint32(dst, uint32(step.Whole(x)))
	case floatFormat:
		return binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(x)))
	case wholeText:
		return append(strconv.AppendInt(dst, int64(step.Whole(x)), 10), after)
	}
	return append(strconv.AppendFloat(dst, x, 'f', 4, 64), after)
}

// read returns io.EOF where no whole value is left.
func (f numberFormat) read(r *bufio.Reader) (float64, error) {
	if f >= wholeText {
		return readNumber(r)
	}
	size := [...]int{byteFormat: 1, shortFormat: 2, longFormat: 4, floatFormat: 4}[f]
	b, err := r.Peek(size)
	if err != nil {
		return 0, err
	}
	_, _ = r.Discard(size) // they are in the buffer
	switch f {
	case byteFormat:
		return float64(int8(b[0])), nil
	case shortFormat:
		return float64(int16(binary.LittleEndian.Uint16(b))), nil
	case longFormat:
		return float64(int32(binary.LittleEndian.Uint32(b))), nil
	}
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(b))), nil
}

// readNumber returns the next word that is a finite number. Words end at spaces and commas, and a semicolon starts a comment.
func readNumber(r io.ByteReader) (float64, error) {
	var room [400]byte // more than the digits of any float64
	word, comment := room[:0], false
	for {
		b, err := r.ReadByte()
		if err == nil && b > ' ' && b != ',' && b != ';' {
			if !comment && len(word) < cap(word) {
				word = append(word, b)
			}
			continue
		}
		if comment = b == ';' || comment && b != '\n'; comment && err == nil {
			continue
		}
		if len(word) > 0 {
			if x, wrong := strconv.ParseFloat(string(word), 64); wrong == nil && x-x == 0 {
				return x, nil
			}
		}
		if word = word[:0]; err != nil {
			return 0, err
		}
	}
}

// dumpk writes a row at the end of each interval.
type dumpk struct {
	sink
	format                 numberFormat
	signals, every, waited int
}

func (d *dumpk) Init(init *ugens.Init) (err error) {
	c := new(step.Call).Start(init)
	d.signals = len(c.Args) - 3
	d.every, d.waited = periodsOf(init, d.signals+2), 0
	if d.format, err = numberFormatOf(c, d.signals+1); err != nil {
		return err
	}
	return d.start(c, nameOf(c, d.signals, "dumpk"), written.Layout{})
}

func (d *dumpk) Process(b *ugens.Block) {
	const usualWidth = 12
	data := d.buffer((b.N()/d.every + 1) * d.signals * usualWidth)
	for n := range b.N() {
		if d.waited++; d.waited < d.every {
			continue
		}
		d.waited = 0
		for i := range d.signals - 1 {
			data = d.format.append(data, b.At(i, n), '\t')
		}
		data = d.format.append(data, b.At(d.signals-1, n), '\n')
	}
	if len(data) > 0 {
		d.send(data)
	}
}

// readk reads a row at the start of each interval.
type readk struct {
	source
	format      numberFormat
	every, left int
	values      [4]float64
	ended       bool
}

func (r *readk) Init(init *ugens.Init) (err error) {
	c := new(step.Call).Start(init)
	r.every, r.left, r.values, r.ended = periodsOf(init, 2), 0, [4]float64{}, false
	if r.format, err = numberFormatOf(c, 1); err != nil {
		return err
	}
	return r.open(c.Host, nameOf(c, 0, "readk"))
}

func (r *readk) Process(b *ugens.Block) {
	values := r.values[:len(builtin.Wires(b).Results)]
	for n := range b.N() {
		if r.left == 0 {
			if r.left = r.every; !r.next(b, values) {
				return
			}
		}
		r.left--
		for i, x := range values {
			b.Out(i)[n] = x
		}
	}
}

func (r *readk) next(b *ugens.Block, values []float64) bool {
	for i := 0; i < len(values) && !r.ended; i++ {
		switch x, err := r.format.read(r.Reader); {
		case err == nil:
			values[i] = x
		case errors.Is(err, io.EOF):
			r.ended = true
		default:
			b.Fail("%w", cannotRead(r.name, err))
			return false
		}
	}
	return true
}
