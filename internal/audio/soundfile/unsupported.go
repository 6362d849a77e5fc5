package soundfile

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"unicode"
)

// otherFormats are recognised only to name them.
var otherFormats = []struct {
	at         int64
	mark, name string
}{
	{4, "ftyp", "MP4 (AAC or ALAC)"}, {0, "wvpk", "WavPack"}, {0, "MAC ", "Monkey's Audio"},
	{0, "\x30\x26\xb2\x75", "Windows Media"}, {0, "\x1a\x45\xdf\xa3", "Matroska or WebM"}, {0, "\x64\xa3", "IRCAM"},
	{0, "\xff\xf0", "AAC"}, {0, "\xff\xf1", "AAC"}, {0, "\xff\xf8", "AAC"}, {0, "\xff\xf9", "AAC"}, {0, "ADIF", "AAC"},
	{0, "#!AMR", "AMR"}, {0, "\x0b\x77", "AC-3"}, {0, "NIST_1A", "NIST SPHERE"}, {0, "Creative Voice", "VOC"}, {8, "8SVX", "8SVX"},
}

// unsupportedError is about sound in a format that ffmpeg can convert.
type unsupportedError struct{ format, path string }

func unsupported(format string) error { return &unsupportedError{format, "FILE"} }

// unsupportedCodec gives the codec's name, or else its code.
func unsupportedCodec(container, name, code string) error {
	return unsupported(container + " with " + cmp.Or(name, "codec "+code))
}

// locate takes the path from a source that has one.
func (e *unsupportedError) locate(source io.Reader) {
	if file, ok := source.(interface{ Name() string }); ok {
		e.path = file.Name()
	}
}

func (e *unsupportedError) Error() string {
	stem := strings.TrimSuffix(e.path, filepath.Ext(e.path))
	if strings.EqualFold(filepath.Ext(e.path), ".wav") {
		stem += "-pcm"
	}
	return fmt.Sprintf("the format is %s, which is not supported; convert it with  ffmpeg -i %s -c:a pcm_f32le %s",
		e.format, shellWord(e.path), shellWord(stem+".wav"))
}

func shellWord(text string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./"+string(filepath.Separator), r)
	}
	if !strings.ContainsFunc(text, special) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
