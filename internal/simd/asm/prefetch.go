package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func init() {
	group("prefetch", func() {
		const cacheLine = 64
		kernel("prefetchAVX2", "(from uintptr, bytes int)")
		at, end := word("from"), word("bytes")
		build.ADDQ(at, end)
		build.ANDQ(operand.I8(-cacheLine), at)
		build.Label("line")
		build.PREFETCHT0(operand.Mem{Base: at})
		build.ADDQ(operand.U8(cacheLine), at)
		build.CMPQ(at, end)
		build.JB(operand.LabelRef("line"))
		build.RET()
	})
}
