package pitchtable

import (
	"math"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/dsp/f0"
)

func TestFormsOfOneTable(t *testing.T) {
	for name, text := range map[string]string{
		"printed":    "time,hz,db,voiced\n0.5,110,-20,1\n1.5,1760,-20,1\n2.5,99,-120,0\n",
		"german":     "\ufefftime;hz;db;voiced\r\n0,5;110;-20,5;1\r\n1,5;1.760,0;-20;1\r\n;;;\r\n2,5;99;-120;0\r\n",
		"quoted":     "\"time\",\"hz\"\n\"0,5\",\"110\"\n1.5,\"1,760.00\"\n2.5,\n",
		"titled":     "Take 2, mended\n\nVoiced\tnote\tTime (s)\tHz\nTRUE\tlow\t.5\tA2\n\t\t1.5\ta6\nFALSE\t\t2.5\t#N/A\n",
		"headless":   "0.5,110\n1.5,1.76E+03\n2.5,0\n",
		"spaced":     "0.5  110 -3 1\n1.5 1760 -3 1\n2.5 99 -3 0",
		"wide (BOM)": "\xff\xfe" + strings.Join(strings.Split("time\thz\n.5\t110\n1.5\t1760\n2.5\t-1\n", ""), "\x00") + "\x00",
	} {
		table, err := Read(name, strings.NewReader(text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		for seconds, want := range map[float64]float64{0: 110, 0.5: 110, 1: 440, 1.9: 1760, 2.1: 0, 9: 0} {
			if got := table.At(seconds); math.Abs(got-want) > 1e-9 {
				t.Errorf("%s: at %g s got %g Hz, want %g", name, seconds, got, want)
			}
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "p.csv has no columns time and hz",
		"PK\x03\x04":                "save the table as CSV",
		"time,hz\n":                 "no rows",
		"time,hz\n0,220\n\n1\n":     "p.csv:4: the row ends after 1 of 2 cells",
		"time,hz\n0,5,220,25\n":     "p.csv:2: the row has 4 cells, but the header 2",
		"time,hz\n0:01,220\n":       `p.csv:2: the time "0:01" is no number`,
		"time,hz\n1,220\n0,220\n":   "p.csv:3: the times must rise",
		"time,hz\n0,\"1,234\"\n":    `p.csv:2: the pitch "1,234" must be from 10 to 5000 Hz`,
		"time,hz\n0,H4\n":           "p.csv:2: \"H4\" is neither hertz nor a note name",
		"time,hz,voiced\n0,220,2\n": `p.csv:2: voiced is "2"`,
		"time,hz\n0,\"220\n1,330\n": "on line 2",
	} {
		if _, err := Read("p.csv", strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("time,hz,db,voiced\n0,220,-3,1\n1,A3,,\n", 0.5)
	f.Add("x\n0,5;220\n0,5;0\n", 0.5)
	f.Add("-1e308,10\n1e308,5000\n", 9e307)
	f.Fuzz(func(t *testing.T, text string, seconds float64) {
		if table, err := Read("p.csv", strings.NewReader(text)); err == nil {
			if hz := table.At(seconds); hz != 0 && !(hz > 0.999*f0.LowestHz && hz < 1.001*f0.HighestHz) {
				t.Errorf("got %g Hz", hz)
			}
		}
	})
}
