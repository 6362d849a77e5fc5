package builtin

import (
	"unsafe"

	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// A Block and an Init keep their storage in an unexported first field, so that it is no part of the public API.

// Wires returns the storage behind a block.
func Wires(b *ugens.Block) *wire.Call { return (*wire.Call)(unsafe.Pointer(b)) }

// Setup returns the storage behind an init call.
func Setup(c *ugens.Init) *wire.Setup { return (*wire.Setup)(unsafe.Pointer(c)) }

// HostOf returns the engine as the note of c sees it. It lasts as long as the note.
func HostOf(c *ugens.Init) Host { return Setup(c).Host.(Host) }
