package orchestra

import (
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/ugens"
)

func TestEveryKeywordIsDescribed(t *testing.T) {
	for name := range keywords {
		if !isStructure(name) && !slices.ContainsFunc(Keywords(), func(op ugens.Opcode) bool { return op.Name == name }) {
			t.Errorf("Keywords lacks %s", name)
		}
	}
}
