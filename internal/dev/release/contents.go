package main

import (
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// file is one file of a package.
type file struct {
	name       string // in an archive
	installed  string // in a Debian package, which leaves it out if this is empty; .gz compresses it
	data       []byte
	executable bool
}

func (f file) mode() fs.FileMode {
	if f.executable {
		return 0o755
	}
	return 0o644
}

const docFolder = "/usr/share/doc/fmrender/"

// sharedFiles returns the files that are the same for every target. native is a build that runs here.
func (c clone) sharedFiles(native string) ([]file, error) {
	var files []file
	for _, made := range []struct{ command, name, installed string }{
		{"man", "fmrender.1", "/usr/share/man/man1/fmrender.1.gz"},
		{"completion bash", "completions/fmrender.bash", "/usr/share/bash-completion/completions/fmrender"},
		{"completion zsh", "completions/_fmrender", "/usr/share/zsh/vendor-completions/_fmrender"},
		{"completion fish", "completions/fmrender.fish", "/usr/share/fish/vendor_completions.d/fmrender.fish"},
		{"completion powershell", "completions/fmrender.ps1", ""},
	} {
		text, err := output(c.root, nil, append([]string{native}, strings.Fields(made.command)...)...)
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: made.name, installed: made.installed, data: []byte(text)})
	}
	docs, err := output(c.root, nil, "git", "ls-files", "-z", "README.md", "docs")
	if err != nil {
		return nil, err
	}
	for name := range strings.SplitSeq(strings.TrimSuffix(docs, "\x00"), "\x00") {
		data, err := os.ReadFile(filepath.Join(c.root, name))
		if err != nil {
			return nil, err
		}
		files = append(files, file{name: name, installed: docFolder + name, data: data})
	}
	return files, nil
}

// programFiles returns a built program, and the licences of all that is linked into it.
func (c clone) programFiles(program string) ([]file, error) {
	data, err := os.ReadFile(program)
	if err != nil {
		return nil, err
	}
	info, err := buildinfo.ReadFile(program)
	if err != nil {
		return nil, err
	}
	list := []string{"go", "list", "-m", "-f", "{{.Path}}\t{{.Dir}}", info.Main.Path}
	for _, module := range info.Deps {
		list = append(list, module.Path)
	}
	modules, err := output(c.root, nil, list...)
	if err != nil {
		return nil, err
	}
	goroot, err := output(c.root, nil, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	for line := range strings.Lines(modules + "Go\t" + goroot) {
		name, dir, _ := strings.Cut(strings.TrimSpace(line), "\t")
		terms, err := licences(os.DirFS(dir))
		if err != nil {
			return nil, fmt.Errorf("the licence of %s: %w", name, err)
		}
		if terms == "" {
			log.Printf("warning: %s has no licence file", name)
			continue
		}
		fmt.Fprintf(&text, "======== %s ========\n\n%s", name, terms)
	}
	return []file{
		{name: filepath.Base(program), installed: "/usr/bin/fmrender", data: data, executable: true},
		{name: "LICENSES.txt", installed: docFolder + "copyright", data: []byte(text.String())},
	}, nil
}

var licenceName = regexp.MustCompile(`(?i)^(third_party_|un)?(licen[cs]e|copying|notice|patents)`)

// licences joins the licence files at the top of a module, and those in folders named like them.
func licences(module fs.FS) (string, error) {
	var text strings.Builder
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch wanted := name == "." || licenceName.MatchString(name); {
		case err != nil:
			return err
		case entry.IsDir() && !wanted:
			return fs.SkipDir
		case entry.IsDir() || !wanted:
			return nil
		}
		data, err := fs.ReadFile(module, name)
		fmt.Fprintf(&text, "-- %s --\n\n%s\n", name, data)
		return err
	})
	return text.String(), err
}
