// Command release builds what users install: an archive for each system, a Debian package for each
// architecture, and their checksums. From the top of a clone:
//
//	go run -C internal/dev/release . [-targets linux/amd64,...] [-out FOLDER] [-pgo=false]
//
// It is a module of its own, so that the packager's dependencies stay out of fmrender's.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

type target struct{ os, arch string }

func (t target) program() string {
	if t.os == "windows" {
		return "fmrender.exe"
	}
	return "fmrender"
}

func parseTargets(list string) ([]target, error) {
	var targets []target
	for _, name := range slices.Compact(slices.Sorted(strings.SplitSeq(list, ","))) {
		if !slices.Contains(strings.Split(allTargets, ","), name) {
			return nil, fmt.Errorf("-targets: %q is not one of %s", name, allTargets)
		}
		system, arch, _ := strings.Cut(name, "/")
		targets = append(targets, target{system, arch})
	}
	return targets, nil
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	targets := flag.String("targets", allTargets, "the `systems` to build for")
	out := flag.String("out", "dist", "the `folder` to write to, from the top of the clone")
	pgo := flag.Bool("pgo", true, "optimise by the stored profile, which makes the build much slower")
	if flag.Parse(); flag.NArg() > 0 {
		log.Fatalf("%q is not a flag; see -help", flag.Arg(0))
	}
	if err := release(*targets, *out, *pgo); err != nil {
		log.Fatal(err)
	}
}

func release(list, out string, pgo bool) error {
	targets, err := parseTargets(list)
	if err != nil {
		return err
	}
	c, err := openClone(".")
	if err != nil {
		return err
	}
	if !filepath.IsAbs(out) {
		out = filepath.Join(c.root, out)
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "fmrender-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)

	// The program itself writes the man page and the completions, so one build has to run here.
	host := target{runtime.GOOS, runtime.GOARCH}
	native, err := c.build(host, work, pgo && slices.Contains(targets, host))
	if err != nil {
		return err
	}
	shared, err := c.sharedFiles(native)
	if err != nil {
		return err
	}
	var sums strings.Builder
	for _, t := range targets {
		program := native
		if t != host {
			if program, err = c.build(t, work, pgo); err != nil {
				return err
			}
		}
		own, err := c.programFiles(program)
		if err != nil {
			return err
		}
		packages, err := pack(t, c.stamp, slices.Concat(own, shared), work)
		if err != nil {
			return err
		}
		for _, p := range packages {
			if err := os.WriteFile(filepath.Join(out, p.name), p.data, 0o644); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(p.data), p.name)
			fmt.Println(filepath.Join(out, p.name))
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o644)
}

// pack returns the packages of a target, given the files that go into them.
func pack(t target, s stamp, files []file, work string) ([]file, error) {
	folder := fmt.Sprintf("fmrender_%s_%s_%s", strings.TrimPrefix(s.version, "v"), t.os, t.arch)
	if t.os == "windows" {
		data, err := zipped(folder, s.time, files)
		return []file{{name: folder + ".zip", data: data}}, err
	}
	data, err := tarred(folder, s.time, files)
	packages := []file{{name: folder + ".tar.gz", data: data}}
	if err != nil || t.os != "linux" {
		return packages, err
	}
	deb, err := debianPackage(t.arch, s, files, work)
	return append(packages, deb), err
}
