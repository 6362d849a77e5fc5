package scanned

import (
	"strings"
	"testing"
)

func FuzzParseLinks(f *testing.F) {
	f.Add("<MATRIX>\n0 1\n1 0\n</MATRIX>\n")
	f.Add("0 4\n-1 2\nx")
	f.Fuzz(func(t *testing.T, text string) {
		links, _ := parseLinks(strings.NewReader(text), 4, func() error { return nil })
		for _, l := range links {
			if min(l.mass, l.other) < 0 || max(l.mass, l.other) > 3 {
				t.Errorf("%q links %d and %d", text, l.mass, l.other)
			}
		}
	})
}
