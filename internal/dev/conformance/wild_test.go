package conformance

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// wildValues are what an argument is tried with. 1 is also the number of a table.
var wildValues = []string{"0", "1", "1", "1", "-1", "0.001", "0.5", "3", "1e-300", "1e12", "-1e12", "1e300", "sqrt(-p3)", "exp(1e6 * p3)"}

// TestWildArguments calls every form of the families whose arguments are all numbers. A form may
// refuse what it gets, but must not crash or hang.
func TestWildArguments(t *testing.T) {
	elsewhere := []string{"spectral", "fourier", "lpc", "analysis", "adaptive"} // have tests of their own, with f-signals and files
	random := rand.New(rand.NewPCG(1, 2))
	calls, played := 0, 0
	for _, op := range builtin.All().List() {
		if slices.Contains(elsewhere, op.Family) {
			continue
		}
		for _, form := range op.Forms {
			if form.Func != nil {
				continue
			}
			for range 8 {
				body := wildCall(t, op.Name, form, random)
				_, err := piecetest.Try(body, "f1 0 17 7 0.1 16 1\ni1 0.0001 0.003", littleMemory)
				if calls++; err == nil {
					played++
				} else if strings.Contains(piecetest.Explain(err), "internal error") {
					t.Errorf("%s\n%s", body, piecetest.Explain(err))
				}
			}
		}
	}
	if played < calls/3 {
		t.Errorf("only %d of %d calls played, too few to prove anything", played, calls)
	}
}

// wildCall returns an instrument that calls the form and keeps its result in use.
func wildCall(t *testing.T, name string, form builtin.Form, random *rand.Rand) string {
	results, params, err := form.Params()
	if err != nil {
		t.Fatal(err)
	}
	if last := len(params) - 1; last >= 0 && params[last].Repeats {
		params = append(params[:last], slices.Repeat(params[last:], random.IntN(7))...)
	}
	var body strings.Builder
	var args []string
	for i, param := range params {
		args = append(args, fmt.Sprintf("%cwild%d", strings.Replace(param.Name, "x", "k", 1)[0], i))
		fmt.Fprintf(&body, "%s init %s\n", args[i], wildValues[random.IntN(len(wildValues))])
	}
	result := ""
	if len(results) > 0 {
		result = results[0].Name[:1] + "result"
	}
	others := ""
	for i := 1; i < len(results); i++ {
		others += fmt.Sprintf(", %cresult%d", results[i].Name[0], i)
	}
	fmt.Fprintf(&body, "%s %s %s\n", result+others, name, strings.Join(args, ", "))
	if result != "" {
		fmt.Fprintf(&body, "aheard = %s\nout aheard", result)
	}
	return body.String()
}

// littleMemory refuses the huge delay lines that would only make the test slow.
func littleMemory(s *piecetest.Setup) { s.Settings.Engine.Limits.Memory = 1 << 24 }
