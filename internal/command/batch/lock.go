package batch

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// lock lets batches share a manifest. Each holds it shared while it appends, and the last to leave holds it
// alone, to put the manifest in order. On a file system without locks each batch takes itself for the only one.
type lock struct{ file *flock.Flock }

// shareLock waits while another batch is putting the manifest in order. The error is that of ctx.
func shareLock(ctx context.Context, manifest string) (lock, error) {
	path := filepath.Join(filepath.Dir(manifest), "."+filepath.Base(manifest)+".lock")
	l := lock{flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))}
	for {
		if _, err := l.file.TryRLockContext(ctx, 10*time.Millisecond); err != nil {
			return l, ctx.Err()
		}
		if l.isCurrent() {
			return l, nil
		}
		_ = l.file.Unlock() // its file was removed meanwhile
	}
}

func (l lock) isCurrent() bool { return isStillAt(l.file.Stat, l.file.Path()) }

// isStillAt is false if an open file has been removed from its path, or replaced there.
func isStillAt(stat func() (os.FileInfo, error), path string) bool {
	held, errHeld := stat()
	named, errNamed := os.Stat(path)
	return errHeld != nil || errNamed == nil && os.SameFile(held, named)
}

// leave gives up the lock, and calls last if no other batch holds it.
func (l lock) leave(last func() error) error {
	_ = l.file.Unlock() // it also ends with the process
	defer l.file.Close()
	if alone, err := l.file.TryLock(); err == nil && (!alone || !l.isCurrent()) {
		return nil
	}
	defer os.Remove(l.file.Path())
	return last()
}
