package conformance

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/command/reference"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// TestWildTables spoils one argument at a time in the examples of the table and vector opcodes, since
// calls that are wild throughout seldom get past naming their tables.
func TestWildTables(t *testing.T) {
	operand := regexp.MustCompile(`[ (](-?[\d.]+|[ika]\w*)[,)\n]`)
	random := rand.New(rand.NewPCG(1, 2))
	calls, played := 0, 0
	for _, op := range reference.Vocabulary().List() {
		if op.Family != "tables" && op.Family != "vectors" {
			continue
		}
		example := op.Example + "\n"
		call := regexp.MustCompile(`\b` + op.Name + `\b.*\n`).FindStringIndex(example)
		operands := operand.FindAllStringSubmatchIndex(example[call[0]:call[1]], -1)
		for range 2 * len(operands) {
			at := operands[random.IntN(len(operands))]
			body := "iwild = " + wildValues[random.IntN(len(wildValues))] + "\n" + example[:call[0]+at[2]] + "iwild" + example[call[0]+at[3]:]
			_, err := piecetest.Try(body, "f1 0 -1 -2 .5\ni1 0.0001 0.003", littleMemory)
			if calls++; err == nil {
				played++
			} else if strings.Contains(piecetest.Explain(err), "internal error") {
				t.Errorf("%s\n%s", body, piecetest.Explain(err))
			}
		}
	}
	if played < calls/3 {
		t.Errorf("only %d of %d calls played, too few to prove anything", played, calls)
	}
}
