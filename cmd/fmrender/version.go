package main

import (
	"cmp"
	"fmt"
	"runtime/debug"
)

// The linker sets these in a build by internal/dev/release.
var releaseVersion, releaseCommit string

// origin names the source of the program. The commit is empty where Go recorded none, as under go run.
type origin struct{ version, commit string }

func thisBuild() origin {
	if releaseVersion != "" {
		return origin{releaseVersion, releaseCommit}
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = new(debug.BuildInfo)
	}
	return recordedBuild(info)
}

func recordedBuild(info *debug.BuildInfo) origin {
	b := origin{version: cmp.Or(info.Main.Version, "(devel)")}
	for _, s := range info.Settings {
		if s.Key == "vcs.revision" {
			b.commit = s.Value
		}
	}
	return b
}

func (b origin) String() string {
	if b.commit == "" {
		return b.version
	}
	return fmt.Sprintf("%s (commit %.12s)", b.version, b.commit)
}
