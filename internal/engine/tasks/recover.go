package tasks

import (
	"fmt"
	"runtime/debug"
	"strings"
)

// Recover turns a panic into an error that names the function at fault. It must be deferred.
func Recover(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	_, stack, _ := strings.Cut(string(debug.Stack()), "\npanic(")
	var places []string
	for line := range strings.Lines(stack) {
		if _, place, ok := strings.Cut(line, "/fmrender/"); ok && strings.HasPrefix(line, "\t") && len(places) < 4 {
			place, _, _ = strings.Cut(strings.TrimSpace(place), " ")
			places = append(places, place)
		}
	}
	*err = fmt.Errorf("internal error, please report it with the piece: %v (%s)", cause, strings.Join(places, ", "))
}
