package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/fmrender/fmrender/internal/dev/conformance"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestOutcomes(t *testing.T) {
	csound, err := conformance.FindCsound()
	if err != nil {
		t.Skip("csound is not installed")
	}
	c, dir := comparer{csound: csound, timeout: time.Minute}, t.TempDir()
	pieces := map[string]struct {
		body, score string
		want        outcome
	}{
		"tone":   {"out oscili:a(.5, 440)", "i1 0 .2", "same"},
		"noise":  {"seed 0\nanoise random -.5, .5\nout anoise", "i1 0 2", "alike"},
		"silent": {"out a(0)", "i1 0 .2", noReference},
		"broken": {"out oscli(.5, 440)", "i1 0 .2", noReference},
		"comma":  {"out oscili:a(.5, 440)", "i1 0 1,5", refused},
		"late z": {"out oscili:a(.5, p4 > 0 ? 440 : 880)", "i1 0 .2 z", different}, // Csound reads z as 0 here
	}
	for name, p := range pieces {
		if err := os.WriteFile(filepath.Join(dir, name+".CSD"), []byte(piecetest.DefaultHeader.CSD(p.body, p.score)), 0o600); err != nil {
			t.Fatal(err)
		}
		found, err := conformance.FindPieces([]string{dir}, name+`\.`)
		if err != nil {
			t.Fatal(err)
		}
		if got, detail, err := c.compare(t.Context(), found[0]); err != nil || got != p.want {
			t.Errorf("%s is %s (%s, %v), want %s", name, got, detail, err, p.want)
		}
	}
}

func TestOnlyPiecesWithAReferenceCount(t *testing.T) {
	counts := map[outcome]int{"same": 2, "alike": 1, refused: 1, noReference: 6}
	if summarise(counts, 75) != nil || summarise(counts, 76) == nil {
		t.Error("3 of 4 pieces should be 75%")
	}
}
