package pitchtable

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/source"
)

// layout tells how a file separates its cells, and which columns matter. voiced may be -1.
type layout struct {
	separator        rune
	time, hz, voiced int
	columns          int
	skip             int // lines before the rows
}

// maxBytes is room for six hours of rows.
const maxBytes = 128 << 20

// Read reads a table with the columns time and hz, and perhaps voiced. Without a header they come
// in the order of `fmrender pitch`. An error names the line and the cell.
func Read(name string, r io.Reader) (*Table, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	} else if len(data) > maxBytes {
		return nil, fmt.Errorf("%s is too large for a table of pitches, which can have %d MB", name, maxBytes>>20)
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")) {
		return nil, fmt.Errorf("%s is a workbook or an archive; save the table as CSV", name)
	}
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, fmt.Errorf("%s is not a text file; save the table as CSV", name)
	}
	l, found := findLayout(file.Text)
	if !found {
		return nil, fmt.Errorf("%s has no columns time and hz; `fmrender pitch` prints a table to start from", name)
	}
	t := &Table{rows: make([]row, 0, strings.Count(file.Text, "\n"))}
	for cells := newReader(file.Text, l.separator); ; {
		record, err := cells.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		line, _ := cells.FieldPos(0)
		if line <= l.skip || isRemark(record) {
			continue
		}
		if err := t.add(record, l); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
	}
	if len(t.rows) == 0 {
		return nil, fmt.Errorf("%s has a header but no rows", name)
	}
	return t, nil
}

func newReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace, r.ReuseRecord = separator, -1, separator != '\t', true
	return r
}

// findLayout looks for a header, or else for the first row of numbers. A title may come before either.
func findLayout(text string) (l layout, found bool) {
	const titleLines = 20
	number := 0
	for line := range strings.Lines(text) {
		if number++; number > titleLines {
			break
		}
		for _, separator := range ";\t|, " {
			record, _ := newReader(strings.TrimRight(line, " \n"), separator).Read() // a faulty line is no header
			column := func(names ...string) int {
				return slices.IndexFunc(record, func(cell string) bool { return slices.Contains(names, firstWord(cell)) })
			}
			header := layout{separator, column("time", "seconds"), column("hz", "f0", "frequency", "pitch"), column("voiced"), len(record), number}
			if header.time >= 0 && header.hz >= 0 {
				return header, true
			}
			if !found && (len(record) == 2 || len(record) == 4) && isNumber(record[0]) && isPitch(record[1]) {
				if l, found = (layout{separator, 0, 1, -1, len(record), number - 1}), true; len(record) == 4 {
					l.voiced = 3
				}
			}
		}
	}
	return l, found
}

// firstWord turns "Time (s)" into "time".
func firstWord(cell string) string {
	words := strings.FieldsFunc(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(words) == 0 {
		return ""
	}
	return words[0]
}

func isRemark(record []string) bool {
	return strings.HasPrefix(record[0], "# ") || !slices.ContainsFunc(record, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

func (t *Table) add(record []string, l layout) error {
	if len(record) <= max(l.time, l.hz, l.voiced) {
		return fmt.Errorf("the row ends after %d of %d cells", len(record), max(l.time, l.hz, l.voiced)+1)
	}
	if len(record) > l.columns && slices.ContainsFunc(record[l.columns:], isNumber) {
		return fmt.Errorf("the row has %d cells, but the header %d; decimal commas need quotes, or semicolons between the cells", len(record), l.columns)
	}
	seconds, ok := parseNumber(record[l.time])
	switch {
	case !ok || math.Abs(seconds) > 1e9:
		return fmt.Errorf("the time %.40q is no number of seconds", record[l.time])
	case len(t.rows) > 0 && seconds < t.End():
		return fmt.Errorf("the times must rise, but %g follows %g; sort the rows by time", seconds, t.End())
	}
	voiced, hz := true, 0.0
	var err error
	if l.voiced >= 0 {
		voiced, err = parseVoiced(record[l.voiced])
	}
	if voiced && err == nil {
		hz, err = parsePitch(record[l.hz])
	}
	t.rows = append(t.rows, row{seconds, hz})
	return err
}

// parseVoiced leaves an empty cell to the pitch beside it.
func parseVoiced(cell string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(cell)) {
	case "", "true", "yes":
		return true, nil
	case "false", "no":
		return false, nil
	}
	if v, ok := parseNumber(cell); ok && (v == 0 || v == 1) {
		return v == 1, nil
	}
	return false, fmt.Errorf("voiced is %.40q, but must be 1 or 0", cell)
}

// parsePitch returns 0 for a cell that is empty, NaN or not above 0, as trackers write "no pitch".
func parsePitch(cell string) (hz float64, err error) {
	if cell = strings.TrimSpace(cell); cell == "" || strings.EqualFold(cell, "nan") {
		return 0, nil
	}
	hz, ok := parseNumber(cell)
	if !ok {
		if hz, err = f0.ParsePitch(cell); err != nil {
			return 0, err
		}
	}
	if hz > 0 && hz < f0.LowestHz || hz > f0.HighestHz {
		return 0, fmt.Errorf("the pitch %.40q must be from %d to %d Hz, or 0 for none", cell, f0.LowestHz, f0.HighestHz)
	}
	return max(hz, 0), nil
}

func isNumber(cell string) bool {
	_, ok := parseNumber(cell)
	return ok
}

func isPitch(cell string) bool {
	_, err := parsePitch(cell)
	return err == nil || isNumber(cell)
}

// parseNumber takes the last point or comma as the decimal mark, and the other as a mark of
// thousands. A pitch of "1,234" is thus 1.234 Hz, which the range then refuses.
func parseNumber(cell string) (float64, bool) {
	if strings.ContainsAny(cell, ", '") {
		if strings.LastIndexByte(cell, ',') > strings.LastIndexByte(cell, '.') {
			cell = strings.ReplaceAll(strings.ReplaceAll(cell, ".", ""), ",", ".")
		}
		cell = thousands.Replace(cell)
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

var thousands = strings.NewReplacer(",", "", " ", "", "'", "")
