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
	if owner, claimed := r.claims.Load(path); claimed && owner != one.name {
		return r.claim(one, path)
	}
	if r.made(one, path) {
		return nil
	}
	return r.spare(path)
}

// claim gives a file that a piece writes to the first render that asks.
func (r *runner) claim(one render, path string) error {
	if owner, _ := r.claims.LoadOrStore(path, one.name); owner != one.name {
		return fmt.Errorf("the render %s writes %s too; give the file of each render a name of its own", owner, path)
	}
	return nil
}

// made reports whether the manifest lists a file, as it is now, among the outputs of a render.
func (r *runner) made(one render, path string) bool {
	name, _ := filepath.Rel(r.Folder, path) // it was joined to the folder
	made := func(e Entry) bool {
		return e.Sound != nil && slices.Contains(e.Outputs, File{filepath.ToSlash(name), checksum(path)})
	}
	_, _, found := r.manifest.earlier(one.name, made)
	return found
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
