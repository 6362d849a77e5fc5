package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Between collections the heap may grow by this much, or by this share of what is live if that is more.
// Go's default of doubling collects a small heap needlessly often, and wastes memory on a large one,
// which is mostly delay lines and tables that cost a collection nothing.
const (
	heapRoom    = 10 << 20
	heapPercent = 30
)

// paceCollections sets the goal for each collection, unless the user has set one.
func paceCollections() {
	if os.Getenv("GOGC") == "" {
		setGoal(0)
	}
}

func setGoal(liveBytes uint64) {
	// The runtime's least goal is 4 MB times the percentage, so the room stops growing there.
	debug.SetGCPercent(max(heapPercent, int(100*heapRoom/max(liveBytes, 4<<20))))
	runtime.AddCleanup(new(*int), func(struct{}) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		setGoal(live[0].Value.Uint64())
	}, struct{}{})
}
