package f0

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var noteName = regexp.MustCompile(`^([A-Ga-g])([#s♯]|[b♭])?(-1|\d)$`)

// ParsePitch reads hertz, or a note name such as C4, F#2 or Bb3, where A4 is 440 Hz.
func ParsePitch(text string) (float64, error) {
	if hz, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil && !math.IsNaN(hz) && !math.IsInf(hz, 0) {
		return hz, nil
	}
	parts := noteName.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, fmt.Errorf("%q is neither hertz nor a note name, such as 220, A3, F#2 or Bb4", text)
	}
	octave, _ := strconv.Atoi(parts[3]) // the pattern has checked it
	key := 12*(octave+1) + strings.Index("C D EF G A B", strings.ToUpper(parts[1]))
	if parts[2] == "b" || parts[2] == "♭" {
		key--
	} else if parts[2] != "" {
		key++
	}
	return 440 * math.Exp2(float64(key-69)/12), nil
}
