package orchestra

import (
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
)

func TestEveryKeywordIsDescribed(t *testing.T) {
	for name := range keywords {
		if !isStructure(name) && !slices.ContainsFunc(describeKeywords(), func(op builtin.Opcode) bool { return op.Name == name }) {
			t.Errorf("keywords lacks %s", name)
		}
	}
}
