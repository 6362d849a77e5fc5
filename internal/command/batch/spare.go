package batch

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/piece"
)

// mayReplace refuses to let a render replace a file that any piece of the batch names, unless it made that file.
func (r *runner) mayReplace(one render, path string) error {
	name, _ := filepath.Rel(r.Folder, path) // it was joined to the folder
	made := func(e Entry) bool {
		return e.Sound != nil && slices.Contains(e.Outputs, File{filepath.ToSlash(name), checksum(path)})
	}
	if _, _, found := r.manifest.earlier(one.name, made); found {
		return nil
	}
	return r.spare(path)
}

func (r *runner) spare(path string) error {
	if !isFile(path) {
		return nil
	}
	named, err := r.named()
	if err == nil && named.Has(path) {
		err = fmt.Errorf("%s would be replaced, but a piece of this batch reads it; choose another folder", path)
	}
	return err
}

// findNamed compiles every render of every shard, which is why it waits until a file is at stake.
func (r *runner) findNamed(ctx context.Context) (*safefile.Set, error) {
	var named safefile.Set
	for _, one := range r.renders() {
		if ctx.Err() != nil {
			break
		}
		p, _ := piece.Open(one.piece.Paths...) // its own render reports what is wrong with it
		s, _ := r.settings(p, one)
		named.Add(p.Named(s)...)
	}
	return &named, ctx.Err()
}
