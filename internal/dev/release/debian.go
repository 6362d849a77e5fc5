package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/goreleaser/nfpm/v2"
	"github.com/goreleaser/nfpm/v2/deb"
	"github.com/goreleaser/nfpm/v2/files"
)

const description = `offline renderer of Csound 6 pieces
It renders orchestras and scores to multichannel sound files, with the same
bytes every time, and runs recordings through adaptive FM and through spectral
and granular instruments.`

// debianVersion keeps the order of Go's versions: in Debian's, it is ~ that sorts before the release.
func debianVersion(version string) string {
	return strings.ReplaceAll(strings.Replace(strings.TrimPrefix(version, "v"), "-", "~", 1), "-", ".")
}

// debianPackage returns a .deb. The packager reads from disk, so the files are staged in work.
func debianPackage(arch string, s stamp, contents []file, work string) (_ file, err error) {
	info := &nfpm.Info{
		Name: "fmrender", Arch: arch, Version: debianVersion(s.version), VersionSchema: "none", MTime: s.time,
		Section: "sound", Priority: "optional", Maintainer: "The fmrender project", Description: description,
	}
	for i, f := range contents {
		if f.installed == "" {
			continue
		}
		if strings.HasSuffix(f.installed, ".gz") {
			if f.data, err = gzipped(f.data); err != nil {
				return file{}, err
			}
		}
		staged := filepath.Join(work, strconv.Itoa(i))
		if err := os.WriteFile(staged, f.data, 0o600); err != nil {
			return file{}, err
		}
		info.Contents = append(info.Contents, &files.Content{
			Source: staged, Destination: f.installed, FileInfo: &files.ContentFileInfo{Mode: f.mode(), MTime: s.time},
		})
	}
	var packed bytes.Buffer
	err = deb.Default.Package(nfpm.WithDefaults(info), &packed)
	return file{name: deb.Default.ConventionalFileName(info), data: packed.Bytes()}, err
}
