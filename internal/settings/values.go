package settings

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
)

func parseNumber(text string, lo, hi float64) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	switch {
	case err != nil && strings.Contains(text, ","):
		return 0, errors.New("write numbers with a decimal point, not a comma")
	case err != nil || math.IsNaN(x):
		return 0, errors.New("it must be a number")
	case x <= 0 && lo > 0:
		return 0, errors.New("it must be above 0")
	case x < lo || x > hi:
		return 0, fmt.Errorf("it must lie between %.10g and %.10g", lo, hi)
	}
	return x, nil
}

func parseWhole(text string, lo, hi float64) (int64, error) {
	x, err := parseNumber(text, lo, hi)
	if x != math.Trunc(x) {
		return 0, errors.New("it must be a whole number")
	}
	return int64(x), err
}

// ParseTime reads seconds, minutes:seconds or hours:minutes:seconds.
func ParseTime(text string) (seconds float64, err error) {
	parts := strings.Split(text, ":")
	for _, part := range parts {
		x, err := parseNumber(part, 0, 1e9)
		if err != nil || len(parts) > 3 {
			return 0, errors.New("it must be a time such as 83.5 or 1:23.5")
		}
		seconds = float64(60*seconds) + x
	}
	return seconds, nil
}

func moment(field func(*Settings) *float64) func(*Settings, string) error {
	return func(s *Settings, value string) (err error) {
		*field(s), err = ParseTime(value)
		return err
	}
}

func setEnd(s *Settings, value string) (err error) {
	if s.To, err = ParseTime(value); err == nil && s.To == 0 {
		return errors.New("it must be above 0")
	}
	return err
}

func setOutput(s *Settings, name string) error {
	switch name {
	case "":
		return errors.New("it needs a file name")
	case "stdout":
		name = "-"
	}
	s.Output, s.OutputPos, s.NoSound = name, s.reading, name == "null"
	return nil
}

func isPicture(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return extension == ".png" || extension == ".svg"
}

func setPlot(s *Settings, name string) error {
	if s.Plot = name; isPicture("."+name) && !isPicture(name) {
		s.Plot = "." + name
	}
	if !isPicture(s.Plot) {
		return errors.New("name a .png or .svg file")
	}
	return nil
}

func setInput(s *Settings, name string) error {
	if s.Input = name; name == "stdin" {
		s.Input = "-"
	}
	return nil
}

// IsDevice reports whether Csound would take the name of an input or output for a sound card.
func IsDevice(name string) bool {
	for _, device := range []string{"dac", "adc", "devaudio"} {
		if rest, ok := strings.CutPrefix(name, device); ok && (strings.Trim(rest, "0123456789") == "" || rest[0] == ':') {
			return true
		}
	}
	return false
}

func setFormat(s *Settings, value string) error {
	const containers, encodings = "wav aiff flac raw", "24bit uchar short long float double" // in the order of their constants
	const otherContainers = "au paf svx nist voc ircam w64 mat4 mat5 pvf xi htk sds avr sd2 caf wve ogg mpc2k mpeg"
	for word := range strings.SplitSeq(strings.ToLower(value), ":") {
		if same, ok := map[string]string{"wavex": "wav", "rf64": "wav", "schar": "uchar"}[word]; ok {
			word = same
		}
		in := func(list string) int { return slices.Index(strings.Fields(list), word) }
		switch {
		case in(containers) >= 0:
			s.Container = soundfile.Container(in(containers))
			delete(s.unmet, "container")
		case in(encodings) >= 0:
			s.Encoding = soundfile.Encoding(in(encodings))
			delete(s.unmet, "encoding")
		case in(otherContainers) >= 0:
			s.cannot("container", word+" files cannot be written; choose from "+containers)
		case in("alaw ulaw vorbis") >= 0:
			s.cannot("encoding", word+" samples cannot be written; choose from "+encodings)
		default:
			return fmt.Errorf("choose from %s, and from %s", containers, encodings)
		}
	}
	return nil
}

func parseDecibels(text string) (float64, error) {
	return parseNumber(strings.TrimSuffix(strings.ToLower(text), "db"), -200, 0)
}

func setNormalize(s *Settings, value string) error {
	db, err := parseDecibels(value)
	s.Normalize = math.Pow(10, db/20)
	return err
}

func setLimiter(s *Settings, value string) (err error) {
	s.Limiter, err = parseNumber(value, 0, 1)
	return err
}

func setKR(s *Settings, value string) (err error) {
	s.Ksmps = 0
	s.KR, err = parseNumber(value, 1e-9, 1e12)
	return err
}

func setKsmps(s *Settings, value string) error {
	n, err := parseWhole(value, 1, 1<<30)
	s.KR, s.Ksmps = 0, int(n)
	return err
}

func setTempo(s *Settings, value string) (err error) {
	s.Tempo, err = parseNumber(value, 0, 1e9)
	return err
}

func macro(field func(*Settings) *map[string]string) func(*Settings, string) error {
	return func(s *Settings, value string) error {
		name, text, _ := strings.Cut(value, "=")
		if name == "" {
			return errors.New("write it as NAME=TEXT")
		}
		put(field(s), name, text)
		return nil
	}
}

// setFolder takes NAME=LIST, or NAME+=LIST to append. Csound's other variables have no meaning here.
func setFolder(s *Settings, value string) error {
	name, list, ok := strings.Cut(value, "=")
	if !ok {
		return errors.New("write it as SSDIR=FOLDER")
	}
	name, appends := strings.CutSuffix(name, "+")
	folders := splitFolders(list)
	if name == "SFDIR" && len(folders) > 0 {
		s.OutputFolder = folders[0]
	}
	if appends {
		folders = slices.Concat(s.Folders[name], folders)
	}
	put(&s.Folders, name, folders)
	return nil
}

// splitFolders takes a semicolon as well as the system's own separator.
func splitFolders(list string) (folders []string) {
	for part := range strings.SplitSeq(list, ";") {
		folders = append(folders, filepath.SplitList(part)...)
	}
	return folders
}

var limitNames = []string{"seconds", "memory (MB)", "notes", "events", "loops", "depth", "written (MB)"}

func setLimit(s *Settings, value string) error {
	name, number, _ := strings.Cut(value, "=")
	n, err := parseWhole(number, 1, 1e12)
	switch limits := &s.Engine.Limits; name {
	case "seconds":
		limits.Seconds = float64(n)
	case "memory":
		limits.Memory = n << 20
	case "written":
		limits.Written = n << 20
	case "notes":
		limits.Notes = int(min(n, math.MaxInt32))
	case "events":
		limits.Events = int(min(n, math.MaxInt32))
	case "loops":
		limits.Loops = n
	case "depth":
		n, err = parseWhole(number, 1, 200_000) // each level takes stack
		limits.Depth = int(n)
	default:
		return errors.New("write it as NAME=VALUE, with one of " + strings.Join(limitNames, ", "))
	}
	return err
}

func setString(s *Settings, value string) error {
	index, text, _ := strings.Cut(value, "=")
	n, err := parseWhole(index, 0, math.MaxInt32)
	if err != nil {
		return errors.New("write it as --strset1=TEXT")
	}
	put(&s.Engine.Strings, int(n), text)
	return nil
}

func setTiming(s *Settings, value string) error {
	if s.Engine.BlockTiming = value == "block"; value != "block" && value != "exact" {
		return errors.New("it must be exact or block")
	}
	return nil
}

func setSeed(s *Settings, value string) error {
	n, err := parseWhole(value, 1, math.MaxUint32)
	s.Engine.Seed = uint32(n)
	return err
}

func addSolo(s *Settings, value string) error {
	s.Solo = append(s.Solo, strings.Split(value, ",")...)
	return nil
}

func setThreads(s *Settings, value string) error {
	n, err := parseWhole(value, 0, 1024)
	s.Engine.Threads = int(n)
	return err
}
