package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// stamp tells one build from another.
type stamp struct {
	version string // as Go writes it: v1.2.0 or v0.0.0-20260102030405-0123456789ab, and +dirty after changes
	commit  string
	time    time.Time // of the commit, and so of every packed file
}

// clone is the source that is being released.
type clone struct {
	root string
	stamp
}

// output runs a program in a folder and returns what it prints.
func output(dir string, env []string, args ...string) (string, error) {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), os.Stderr
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", strings.Join(args, " "), err)
	}
	return string(text), nil
}

var versionTag = regexp.MustCompile(`(?m)^v\d+\.\d+\.\d+(-[0-9A-Za-z.]+)?$`)

// openClone reads the state of the clone that holds dir.
func openClone(dir string) (c clone, err error) {
	git := func(args ...string) (text string) {
		if err == nil {
			text, err = output(dir, nil, append([]string{"git"}, args...)...)
		}
		return strings.TrimSpace(text)
	}
	c.root, c.commit = git("rev-parse", "--show-toplevel"), git("rev-parse", "HEAD")
	seconds, changes := git("show", "--no-patch", "--no-show-signature", "--format=%ct"), git("status", "--porcelain")
	c.version = versionTag.FindString(git("tag", "--points-at", "HEAD", "--sort=-version:refname"))
	if err != nil {
		return c, fmt.Errorf("a release is made from a git clone: %w", err)
	}
	unix, err := strconv.ParseInt(seconds, 10, 64)
	c.time = time.Unix(unix, 0).UTC()
	if c.version == "" {
		// After a tag, the version must sort above it and below the next.
		base := "v0.0.0-"
		if last := versionTag.FindString(git("tag", "--merged", "HEAD", "--sort=-version:refname")); last != "" {
			base = following(last)
		}
		c.version = fmt.Sprintf("%s%s-%.12s", base, c.time.Format("20060102150405"), c.commit)
	}
	if changes != "" {
		c.version += "+dirty"
	}
	return c, err
}

// following returns the start of Go's version for an untagged commit after a tag.
func following(tag string) string {
	if strings.Contains(tag, "-") {
		return tag + ".0."
	}
	dot := strings.LastIndex(tag, ".")
	patch, _ := strconv.Atoi(tag[dot+1:])
	return fmt.Sprintf("%s.%d-0.", tag[:dot], patch+1)
}

// build compiles fmrender into a folder below work, and returns its path.
func (c clone) build(t target, work string, pgo bool) (string, error) {
	log.Printf("building %s for %s/%s", c.version, t.os, t.arch)
	path, profile := filepath.Join(work, t.os+"_"+t.arch, t.program()), "off"
	if pgo {
		profile = "auto"
	}
	_, err := output(c.root, []string{"CGO_ENABLED=0", "GOOS=" + t.os, "GOARCH=" + t.arch, "GOAMD64=v1", "GOARM64=v8.0"},
		"go", "build", "-trimpath", "-buildvcs=false", "-pgo="+profile, "-o", path,
		"-ldflags=-s -w -X main.releaseVersion="+c.version+" -X main.releaseCommit="+c.commit, "./cmd/fmrender")
	return path, err
}
