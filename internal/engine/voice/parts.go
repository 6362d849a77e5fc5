package voice

import (
	"slices"

	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/plan"
)

// Divisible reports whether the voice's parts could play on different threads.
func (v *Voice) Divisible() bool {
	return !v.opaque && !v.Exclusive && !v.AnyTable
}

// SpectraBytes returns the memory that the pipes for f-signals of a division take in so many frames. The voice is at rest.
func (v *Voice) SpectraBytes(d *plan.Division, frames int) (bytes int) {
	for _, x := range d.Spectra {
		s := &v.root.objects[x.At].Spectrum
		bytes += 8 * len(s.Data) * (1 + frames/max(s.Hop, v.world.Ksmps))
	}
	return bytes
}

// Divide returns the two parts of a voice that is at rest. They take over its units, and each gets a
// copy of its numbers. The voice itself sleeps until Join.
func (v *Voice) Divide(d *plan.Division) (front, back *Voice) { return v.part(d.Front), v.part(d.Back) }

func (v *Voice) part(path *plan.Path) *Voice {
	whole := v.root
	part := &Voice{world: v.world, note: v.note, Length: v.Length, ending: v.ending, worker: v.worker}
	in := &instance{
		code: whole.code, voice: part, path: path, clock: whole.clock, dirty: true,
		memory: slices.Clone(whole.memory), objects: whole.objects, lines: whole.lines, units: whole.units, sites: whole.sites,
		links: make([]mix.Link, path.Slots),
	}
	copy(in.links, whole.links)
	in.bindSites(v.world)
	part.root = in
	for _, use := range path.Units {
		in.adopt(use.Site)
	}
	for _, t := range v.tables {
		if t.site.in.voice == part {
			part.tables = append(part.tables, t)
		}
	}
	for _, op := range path.Pipes {
		if op.Code == plan.Receive && op.Results[0].Width == 0 { // no longer a view
			s := &in.objects[op.Results[0].At].Spectrum
			s.Data = slices.Clone(s.Data)
		}
	}
	part.Survey()
	return part
}

// adopt makes a site, and any callee there, belong to the instance.
func (in *instance) adopt(i int) {
	in.sites[i].in = in
	if c, ok := in.units[i].(*callUnit); ok {
		c.callee.caller, c.callee.voice = in, in.voice
		for k := range c.callee.sites {
			c.callee.adopt(k)
		}
	}
}

// Join wakes a divided voice with the state of its parts, which are at rest. The replaced ones were divided again.
func (v *Voice) Join(replaced, parts []*Voice) {
	whole := v.root
	whole.dirty = true
	for _, part := range parts {
		for _, use := range part.root.path.Units {
			whole.adopt(use.Site)
		}
		if whole.code.LeavesSignals() || v.Holds {
			for _, x := range whole.path.Assigns(part.root.path) {
				copy(whole.memory[x.At:][:x.Width], part.root.memory[x.At:])
			}
		}
	}
	for _, part := range slices.Concat(replaced, parts) {
		for _, s := range part.holders {
			s.hold()
		}
		part.End(false)
	}
}
