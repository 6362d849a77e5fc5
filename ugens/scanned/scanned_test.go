package scanned_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// ring is eight masses in a circle, which start as one cycle of a sine and step every 32 frames.
const ring = `ishape ftgen 1, 0, 8, -10, 1
iones ftgen 2, 0, 8, -7, 1, 8, 1
izeros ftgen 3, 0, 8, -2, 0
ipath ftgen 4, 0, 8, -7, 0, 8, 8
isprings ftgen 5, 0, 64, -2, 0
imass = 0
while imass < 8 do
  tableiw 1, 8 * imass + (imass + 1) %% 8, isprings
  tableiw 1, 8 * imass + (imass + 7) %% 8, isprings
  imass += 1
od
anone init 0
%s ishape, 32 / sr, izeros, iones, %s, iones, iones, 2, %g, .01, %g, 0, 0, 0, 0, anone, 0, %d
`

func ringFile() piecetest.Option {
	var text strings.Builder
	for i := range 8 {
		fmt.Fprintf(&text, "%d %d\n%d %d\n", i, (i+1)%8, i, (i+7)%8)
	}
	return piecetest.File("ring.txt", []byte("<MATRIX>\n"+text.String()+"</MATRIX>\n"))
}

// A sine round the ring is a mode. Its size obeys x[n+1] = (2 + d - w) x[n] - (1 + d) x[n-1], where
// w = (stiffness (2 - 2 cos(2 pi / 8)) + centring) / mass and d = damping / mass.
func TestAModeFollowsItsEquation(t *testing.T) {
	const w, d = (0.25*(2-math.Sqrt2) + 0.01) / 2, -0.02 / 2
	const position = "kx, kv scanmap 1, 1, 1, 2\nout upsamp(kx)"
	for name, body := range map[string]string{
		"scanu":     fmt.Sprintf(ring, "scanu", "isprings", 0.25, -0.02, 1) + position,
		"scanu2":    fmt.Sprintf(ring, "scanu2", "isprings", 4.0, 0.02, 1) + position,
		"from text": fmt.Sprintf(ring, "xscanu", `"ring.txt"`, 0.25, -0.02, 1) + position,
		"to table":  fmt.Sprintf(ring, "scanu", "isprings", 0.25, -0.02, -3) + "out upsamp(table:k(k(2), 3))",
	} {
		x := piecetest.Play(t, body, 0.05, piecetest.Ksmps(32), ringFile())
		for n := 64; n+32 < len(x); n += 32 {
			if want := (2+d-w)*x[n] - (1+d)*x[n-32]; math.Abs(x[n+32]-want) > 1e-9 || x[0] != 1 {
				t.Fatalf("%s starts at %g, and step %d is %g, want %g", name, x[0], n/32+1, x[n+32], want)
			}
		}
	}
}

func TestScansPlaysTheShape(t *testing.T) {
	still := strings.Replace(fmt.Sprintf(ring, "scanu", "isprings", 0.0, 0.0, 1), ".01", "0", 1)
	for order, leastImage := range map[int]float64{1: 1.0 / 8, 2: 1.0 / 60, 4: 0} {
		x := piecetest.Play(t, still+fmt.Sprintf("out scans(.5, 210, ipath, 1, %d)", order), 0.1)
		tone, image := piecetest.Amplitude(x, 210), piecetest.Amplitude(x, 7*210)
		if math.Abs(tone-0.5) > 0.03 || image < tone*leastImage || image > tone*(1.3*leastImage+0.005) {
			t.Errorf("order %d gives a tone of %.3f and an image of %.4f", order, tone, image)
		}
	}
}

func TestRefusals(t *testing.T) {
	made := fmt.Sprintf(ring, "scanu", "isprings", 0.1, 0.0, 1)
	for body, message := range map[string]string{
		made + "out scans(1, 100, ipath, 2)":                  "no scanu has made a network with id 2",
		made + "kx, kv scanmap 1, 1, 1, 8\nout upsamp(kx)":    "no mass 8",
		fmt.Sprintf(ring, "scanu", "iones", 0.1, 0.0, 1):      "8 masses need 64",
		fmt.Sprintf(ring, "xscanu", `"bad.txt"`, 0.1, 0.0, 1): "bad.txt: line 3 must name two masses",
	} {
		piecetest.Refused(t, body, "i1 0 .01", message, piecetest.File("bad.txt", []byte("<MATRIX>\n0 1\n0 8\n")))
	}
}
