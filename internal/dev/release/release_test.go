package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

// shell runs a script in a folder, or skips the test if a program that it needs is missing.
func shell(t *testing.T, dir, script string, needs ...string) string {
	t.Helper()
	for _, program := range append(needs, "sh") {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(err)
		}
	}
	text, err := output(dir, []string{"GIT_COMMITTER_DATE=2026-01-02T03:04:05Z"}, "sh", "-ec", script)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestOtherProgramsUnpackThePackages(t *testing.T) {
	contents := []file{
		{name: "fmrender", installed: "/usr/bin/fmrender", data: []byte("#!/bin/sh\necho runs\n"), executable: true},
		{name: "man/fmrender.1", installed: "/usr/share/man/man1/fmrender.1.gz", data: []byte("page\n")},
		{name: "fmrender.ps1", data: []byte("only in archives\n")},
	}
	for _, c := range []struct{ os, reader, script, want string }{
		{"darwin", "tar", "tar xf fmrender_1.2.0-rc.1_darwin_arm64.tar.gz; cd */; ./fmrender; cat man/* *.ps1", "runs\npage\nonly in archives\n"},
		{"windows", "unzip", "unzip -q fmrender_1.2.0-rc.1_windows_arm64.zip; cd */; ./fmrender; cat man/*", "runs\npage\n"},
		{"linux", "dpkg-deb", "dpkg-deb -f *.deb Version Architecture; dpkg-deb -x *.deb x; x/usr/bin/fmrender; zcat x/usr/share/man/man1/*; find x -name '*.ps1'",
			"Version: 1.2.0~rc.1\nArchitecture: arm64\nruns\npage\n"},
	} {
		t.Run(c.os, func(t *testing.T) {
			packages, err := pack(target{c.os, "arm64"}, stamp{version: "v1.2.0-rc.1", time: time.Unix(1e9, 0)}, contents, t.TempDir())
			if err != nil {
				t.Fatal(err)
			}
			dir := t.TempDir()
			for _, p := range packages {
				if err := os.WriteFile(filepath.Join(dir, p.name), p.data, 0o600); err != nil {
					t.Fatal(err)
				}
			}
			if got := shell(t, dir, c.script, c.reader); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestVersionsFollowTheClone(t *testing.T) {
	const commit = "git -c user.name=test -c user.email=test -c commit.gpgsign=false commit -q --allow-empty -m change"
	dir, previous := t.TempDir(), "0~"
	for _, step := range []struct{ script, want string }{
		{"git init -q; " + commit, "v0.0.0-20260102030405-HASH"},
		{"git tag v1.2.0; git tag victory", "v1.2.0"},
		{commit, "v1.2.1-0.20260102030405-HASH"},
		{"git tag v1.2.1", "v1.2.1"},
		{"touch new.go", "v1.2.1+dirty"},
	} {
		hash := shell(t, dir, step.script+"; git rev-parse HEAD", "git", "dpkg")[:12]
		c, err := openClone(dir)
		if want := strings.Replace(step.want, "HASH", hash, 1); err != nil || c.version != want {
			t.Fatalf("after %s: version %q, %v; want %q", step.script, c.version, err, want)
		}
		shell(t, dir, "dpkg --compare-versions "+previous+" lt "+debianVersion(c.version))
		previous = debianVersion(c.version)
	}
}

func TestLicencesAreFoundByName(t *testing.T) {
	got, err := licences(fstest.MapFS{
		"LICENSE": {Data: []byte("a")}, "licenses/font.txt": {Data: []byte("b")}, "main.go": {}, "testdata/LICENSE": {},
	})
	if want := "-- LICENSE --\n\na\n-- licenses/font.txt --\n\nb\n"; err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAnUnknownTargetIsNamed(t *testing.T) {
	if _, err := parseTargets("linux/amd64,macos/arm64"); err == nil || !strings.Contains(err.Error(), `"macos/arm64"`) {
		t.Errorf("got %v", err)
	}
}
