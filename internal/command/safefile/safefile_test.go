package safefile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func holdsOnly(t *testing.T, path, want string) {
	t.Helper()
	got, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != want || len(entries) != 1 {
		t.Errorf("the file holds %q, want %q; the folder holds %v", got, want, entries)
	}
}

func TestOnlyCommitReplaces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := WriteFile(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"old", "new"} {
		f, err := Create(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, err = f.Write([]byte("new")); err == nil && want == "new" {
			err = f.Commit()
		}
		if f.Discard(); err != nil {
			t.Fatal(err)
		}
		holdsOnly(t, path, want)
	}
}

func TestDanglingLinksAreFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.MkdirAll("far/near", 0o777), os.Mkdir("far/end", 0o777), os.Symlink("far/near", "short"),
		os.Symlink("../end/out", "far/near/second"), os.Symlink("short/second", "first")); err != nil {
		t.Skip(err)
	}
	if err := WriteFile("first", []byte("new")); err != nil {
		t.Fatal(err)
	}
	holdsOnly(t, "far/end/out", "new")
	if _, err := os.Readlink("first"); err != nil {
		t.Errorf("the link is gone: %v", err)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and Unix permissions")
	}
	path, alias := filepath.Join(t.TempDir(), "real"), filepath.Join(t.TempDir(), "alias")
	if os.WriteFile(path, nil, 0o600) != nil || os.Symlink(path, alias) != nil {
		t.Fatal("cannot set up")
	}
	if err := WriteFile(alias, []byte("new")); err != nil {
		t.Fatal(err)
	}
	holdsOnly(t, path, "new")
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v", info.Mode())
	}
}

func TestRefusals(t *testing.T) {
	folder := t.TempDir()
	locked := filepath.Join(folder, "locked")
	if err := os.WriteFile(locked, nil, 0o444); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{folder: "is a folder", locked: "read-only", filepath.Join(folder, "absent", "x"): "no folder"} {
		if _, err := Create(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
