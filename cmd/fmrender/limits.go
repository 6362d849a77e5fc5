package main

import (
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// limitPhrases tells from the engine's words which limit a piece has met.
var limitPhrases = []struct{ phrase, flag string }{
	{"too long", "seconds=N"}, {"memory limit", "memory=MB"}, {"notes at once", "notes=N"},
	{"too many events", "events=N"}, {"never lets time advance", "loops=N"}, {"recurses", "depth=N"},
}

// withLimitFlag adds to a message about a limit the flag that moves it. The engine knows no flags.
func withLimitFlag(d *source.Diagnostic) *source.Diagnostic {
	for _, limit := range limitPhrases {
		if strings.Contains(d.Message, "limit") && strings.Contains(d.Message, limit.phrase) && !strings.Contains(d.Hint, "--limit") {
			noted := *d
			noted.Notes = append(slices.Clip(d.Notes), source.Note{Message: "if that is meant, raise the limit with --limit " + limit.flag})
			return &noted
		}
	}
	return d
}
