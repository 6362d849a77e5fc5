package gen

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

func init() {
	declare(routine{
		number: 23, fill: textFile, least: 1, deferred: true, args: "Tfile",
		doc:     "The numbers in a text file. Anything else parts them, and ;, # and < start comments.",
		params:  "Tfile: the name of the file, a number that strset has given a name, or the N of soundin.N",
		example: `itable ftgen 0, 0, 4, -23, "melody.txt"` + asMelody,
	}, routine{
		number: 44, fill: matrix, least: 1, deferred: true, args: "Tfile",
		doc: "A square matrix of connections for scanu, row by row, from a text file. Its first line is <MATRIX size=N>. " +
			"Each further line has a row and a column, from 1 to N, and a weight, which is 1 if left out.",
		params:  "Tfile: the name of the file, or the N of stiff.N",
		example: `itable ftgen 0, 0, 16, -44, "ring.txt"` + asEnvelope,
	})
}

// read returns a file. growth is how many times its size the caller needs beside it.
func (r *request) read(name string, growth float64) ([]byte, error) {
	file, err := r.host.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err == nil {
		err = r.reserve(float64(size)*(1+growth), "the file")
	}
	var data []byte
	if err == nil {
		data = make([]byte, size)
		_, err = io.ReadFull(file, data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return data, nil
}

// numberedName returns the file of the first argument, which is stem.N for a number.
func (r *request) numberedName(stem string) string {
	if r.file != "" {
		return r.file
	}
	if name, known := r.host.Strget(whole(r.args[0])); known {
		return name
	}
	return fmt.Sprintf("%s.%d", stem, whole(r.args[0]))
}

// textFile is GEN23.
func textFile(r *request) error {
	name := r.soundName()
	text, err := r.read(name, 0)
	if err != nil {
		return err
	}
	if r.data == nil {
		count := r.numbersIn(text, nil)
		if count == 0 {
			return fmt.Errorf("%s holds no numbers", name)
		}
		if err := r.allocate(float64(count)); err != nil {
			return err
		}
	}
	r.numbersIn(text, r.data)
	r.wraps = true
	return nil
}

// leadingNumber matches a number, as group 1, with whatever signs and digits cling to it.
var leadingNumber = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)[-+.\d]*`)

// numbersIn counts the numbers in text, and stores as many as fit.
func (r *request) numbersIn(text []byte, numbers []float64) (count int) {
	const longest = 1 << 12 // of a number, in bytes
	for !r.host.Halted() {
		at := bytes.IndexAny(text, ";#<+-.0123456789")
		if at < 0 {
			break
		}
		if text = text[at:]; text[0] == ';' || text[0] == '#' || text[0] == '<' {
			_, text, _ = bytes.Cut(text, []byte("\n"))
			continue
		}
		match := leadingNumber.FindSubmatchIndex(text[:min(len(text), longest)])
		if match == nil {
			text = text[1:]
			continue
		}
		if count < len(numbers) {
			numbers[count], _ = strconv.ParseFloat(string(text[:match[3]]), 64) // out of range gives infinity, which finish refuses
		}
		count, text = count+1, text[match[1]:]
	}
	return count
}

// matrix is GEN44.
func matrix(r *request) error {
	name := r.numberedName("stiff")
	text, err := r.read(name, 0)
	if err != nil {
		return err
	}
	var fields [3]float64
	head, text, _ := bytes.Cut(text, []byte("\n"))
	head, isMatrix := bytes.CutPrefix(bytes.TrimSpace(head), []byte("<MATRIX"))
	r.numbersIn(head, fields[:1])
	side, number := whole(fields[0]), 1
	switch {
	case !isMatrix || side < 1:
		return errors.New(name + ":1: the file must start with <MATRIX size=N>, where N is at least 1")
	case r.data == nil:
		if err := r.allocate(float64(side * side)); err != nil {
			return err
		}
	case r.size() < side*side:
		return fmt.Errorf("the matrix in %s needs %d points", name, side*side)
	}
	for line := range bytes.Lines(text) {
		if number++; bytes.Contains(line, []byte("</MATRIX>")) || r.host.Halted() {
			break
		}
		fields = [3]float64{2: 1}
		if r.numbersIn(line, fields[:]) == 0 {
			continue
		}
		row, column := whole(fields[0]), whole(fields[1])
		if min(row, column) < 1 || max(row, column) > side {
			return fmt.Errorf("%s:%d: a row and a column must be from 1 to %d", name, number, side)
		}
		r.data[(row-1)*side+column-1] = fields[2]
	}
	return nil
}
