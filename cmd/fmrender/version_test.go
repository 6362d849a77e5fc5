package main

import (
	"runtime/debug"
	"testing"
)

func TestVersionNamesTheCommit(t *testing.T) {
	for want, info := range map[string]debug.BuildInfo{
		"(devel)": {},
		"v1.2.0 (commit 0123456789ab)": {
			Main:     debug.Module{Version: "v1.2.0"},
			Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs", Value: "git"}},
		},
	} {
		if got := recordedBuild(&info).String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
