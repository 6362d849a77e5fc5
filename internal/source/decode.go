package source

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
)

// otherFormats are files that get handed over in place of a piece, by their first bytes.
var otherFormats = []struct{ magic, what string }{
	{"RIFF", "a sound file"}, {"RIFX", "a sound file"}, {"RF64", "a sound file"}, {"FORM\x00", "a sound file"},
	{"fLaC", "a sound file"}, {"OggS", "a sound file"}, {"ID3", "a sound file"}, {"MThd", "a MIDI file"},
	{"%PDF", "a PDF file"}, {"PK\x03\x04", "a zip archive or a word processor's document"},
	{`{\rtf`, "rich text (RTF); save it as plain text"},
}

// Decode reads UTF-8, UTF-16, Windows-1252 or Mac Roman with any line ends. No-break spaces and
// the padding of old systems become plain spaces, and the text ends with a newline.
func Decode(name string, data []byte) (*File, error) {
	for _, format := range otherFormats {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return nil, fmt.Errorf("%s is not the text of a piece: it is %s", name, format.what)
		}
	}
	if order, wide := utf16Order(data); wide {
		var err error
		if data, err = utf16.UTF16(order, utf16.UseBOM).NewDecoder().Bytes(data); err != nil {
			return nil, fmt.Errorf("%s: reading it as UTF-16: %w", name, err)
		}
	}
	if data = withoutPadding(data); isBinary(data) {
		return nil, fmt.Errorf("%s is not a text file", name)
	}
	return &File{Name: name, Text: normalise(data)}, nil
}

// utf16Order recognises UTF-16 by its mark, or by the zero byte that goes with each ASCII character.
func utf16Order(data []byte) (order utf16.Endianness, wide bool) {
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/4 && zeros[1-side] <= len(head)/32 }
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return utf16.LittleEndian, true
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}) || mostly(0):
		return utf16.BigEndian, true
	}
	return utf16.LittleEndian, mostly(1)
}

// withoutPadding drops the NULs that old systems filled a file's last block with, and the stale bytes
// that may follow them or a Ctrl-Z. Csound stops reading there too. The sections of a .csd file go on.
func withoutPadding(data []byte) []byte {
	const shortest = 8 // of a text; the signature of a binary file may hold a line end too
	padding := []byte{0, 0, 0, 0}
	end := bytes.Index(data, padding)
	if mark := bytes.IndexAny(data, "\x00\x1a"); mark >= 0 && (end < 0 || mark < end) && isBinary(data[mark:]) {
		end = mark
	}
	switch {
	case end < shortest || !bytes.ContainsAny(data[:end], "\r\n") || isBinary(data[:end]):
		return data
	case bytes.Contains(data[end:], []byte("</Cs")):
		return bytes.ReplaceAll(data, padding, []byte(" "))
	}
	return data[:end]
}

// isBinary reports whether over a sixteenth of the start of data is control characters, padding aside.
func isBinary(data []byte) bool {
	head := bytes.TrimRight(data[:min(len(data), 4096)], "\x00\x1a")
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < ' ' {
			controls++
		}
	}
	return controls > 8+len(head)/16
}

// legacyCharset tells Mac Roman from Windows-1252: by which of the two makes more of the high bytes
// into what Western text is likely to hold, else by CR line ends.
func legacyCharset(data []byte) *charmap.Charmap {
	const likely = "\u00a0àáâäãåçèéêëìíîïñòóôöõøùúûüßÉÄÖÜ‘’“”–©°"
	lead := 0
	for _, b := range data {
		if b < utf8.RuneSelf {
			continue
		}
		if strings.ContainsRune(likely, charmap.Macintosh.DecodeByte(b)) {
			lead++
		}
		if strings.ContainsRune(likely, charmap.Windows1252.DecodeByte(b)) {
			lead--
		}
	}
	if lead > 0 || lead == 0 && !bytes.Contains(data, []byte("\n")) {
		return charmap.Macintosh
	}
	return charmap.Windows1252
}

func normalise(data []byte) string {
	var legacy *charmap.Charmap
	if !utf8.Valid(data) {
		legacy = legacyCharset(data)
	}
	var text strings.Builder
	text.Grow(len(data) + 1)
	for len(data) > 0 {
		plain := 0
		for plain < len(data) && (data[plain]-' ' <= '~'-' ' || data[plain] == '\n' || data[plain] == '\t') {
			plain++
		}
		text.Write(data[:plain])
		if data = data[plain:]; len(data) == 0 {
			break
		}
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = legacy.DecodeByte(data[0])
		}
		data = data[size:]
		switch {
		case r == '\r':
			// CR CR LF is a CRLF file that was converted once too often.
			if !bytes.HasPrefix(data, []byte("\n")) && !bytes.HasPrefix(data, []byte("\r\n")) {
				text.WriteByte('\n')
			}
		case r == '\u0085' || r == '\u2028' || r == '\u2029':
			text.WriteByte('\n')
		case r == '\ufeff' || r == '\u200b' || r == '\u2060': // no width
		case r == 0 || r == '\x1a' || unicode.IsSpace(r):
			text.WriteByte(' ')
		default:
			text.WriteRune(r)
		}
	}
	if !strings.HasSuffix(text.String(), "\n") {
		text.WriteByte('\n')
	}
	return text.String()
}
