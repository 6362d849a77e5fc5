package builtin

import (
	"reflect"
	"testing"

	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func TestStorageIsTheFirstField(t *testing.T) {
	if got := reflect.TypeFor[ugens.Block]().Field(0).Type; got != reflect.TypeFor[wire.Call]() {
		t.Errorf("a Block starts with %v", got)
	}
	if got := reflect.TypeFor[ugens.Init]().Field(0).Type; got != reflect.TypeFor[wire.Setup]() {
		t.Errorf("an Init starts with %v", got)
	}
}
