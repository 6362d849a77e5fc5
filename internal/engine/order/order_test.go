package order

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var (
	adds     = Access{Adds: true, Used: true}
	reads    = Access{Reads: true, Used: true}
	stores   = Access{Stores: true, Used: true}
	replaces = Access{Stores: true, Used: true, OpensByStoring: true}
	consumes = Access{Reads: true, Stores: true, Used: true, EndsByClearing: true}
)

func init() { _ = flag.Set("rapid.seed", "1") }

func playing(instrument int, uses ...Use) Voice { return Voice{Instrument: instrument, Uses: uses} }

func leading(v Voice) Voice {
	v.Leads = true
	return v
}

func TestRolesAndModes(t *testing.T) {
	bus, cell, table := Resource{Kind: Bus}, Resource{Kind: Cell}, Resource{Kind: Table}
	for name, c := range map[string]struct {
		resources []Resource
		voices    []Voice
		roles     []Role
		modes     []Mode
	}{
		"a reverb that clears its bus": {
			[]Resource{bus}, []Voice{playing(1, Use{0, adds}), playing(9, Use{0, consumes})},
			[]Role{Following, Following}, []Mode{Cleared},
		},
		"a reverb before its senders": {
			[]Resource{bus}, []Voice{playing(1, Use{0, consumes}), playing(9, Use{0, adds})},
			[]Role{Following, Following}, []Mode{Carried},
		},
		"a wire to an earlier module": {
			[]Resource{bus}, []Voice{playing(1, Use{0, reads}), playing(9, Use{0, replaces})},
			[]Role{Following, Following}, []Mode{Carried},
		},
		"a ring of modules": {
			[]Resource{bus, bus}, []Voice{playing(1, Use{0, reads}, Use{1, replaces}), playing(9, Use{1, reads}, Use{0, replaces})},
			[]Role{Cycling, Cycling}, []Mode{Looped, Looped},
		},
		"a meter that an earlier instrument reads": {
			[]Resource{cell}, []Voice{playing(1, Use{0, reads}), playing(9, Use{0, stores})},
			[]Role{Following, Following}, []Mode{Recorded},
		},
		"a meter that steers what it measures": {
			[]Resource{cell, bus},
			[]Voice{playing(1, Use{0, reads}, Use{1, adds}), playing(2, Use{1, adds}), playing(9, Use{1, consumes}, Use{0, stores})},
			[]Role{Cycling, Following, Cycling}, []Mode{Looped, Looped},
		},
		"a leader that reads a control value": {
			[]Resource{cell}, []Voice{playing(1, Use{0, stores}), leading(playing(2, Use{0, reads})), playing(3, Use{0, reads})},
			[]Role{Leading, Leading, Following}, []Mode{Live},
		},
		"a recording buffer": {
			[]Resource{table},
			[]Voice{playing(1, Use{0, Access{Stores: true, Records: true}}), playing(2, Use{0, Access{Reads: true, Watches: true}})},
			[]Role{Following, Following}, []Mode{Recorded},
		},
		"a table with two writers": {
			[]Resource{table}, []Voice{playing(1, Use{0, stores}), playing(2, Use{0, stores}), playing(3)},
			[]Role{Leading, Leading, Following}, []Mode{Live},
		},
	} {
		schedule := new(Planner).Plan(Stretch{Voices: c.voices, Resources: c.resources})
		for i, part := range schedule.Parts {
			if part.Role != c.roles[i] {
				t.Errorf("%s: voice %d has role %d, not %d", name, i, part.Role, c.roles[i])
			}
		}
		for r, passage := range schedule.Passages {
			if passage.Mode != c.modes[r] {
				t.Errorf("%s: resource %d has mode %d, not %d", name, r, passage.Mode, c.modes[r])
			}
		}
	}
}

// The reader of a recorded value plays after all its writers, and only a leader reads what is live.
func TestReadersWaitForWriters(t *testing.T) {
	var planner Planner
	rapid.Check(t, func(t *rapid.T) {
		s := Stretch{Resources: slices.Repeat([]Resource{{Kind: Cell}}, 4)}
		for i := range rapid.IntRange(1, 7).Draw(t, "voices") {
			v := Voice{Instrument: i + 1, Leads: rapid.IntRange(0, 7).Draw(t, "leads") == 7}
			for r := range s.Resources {
				if k := rapid.IntRange(0, 4).Draw(t, "access"); k < 2 {
					v.Uses = append(v.Uses, Use{r, []Access{reads, stores}[k]})
				}
			}
			s.Voices = append(s.Voices, v)
		}
		schedule := planner.Plan(s)
		for r, passage := range schedule.Passages {
			for _, writer := range planner.users[r] {
				for _, reader := range planner.users[r] {
					if !writer.Stores || !reader.Reads {
						continue
					}
					from, to := schedule.Parts[writer.voice], schedule.Parts[reader.voice]
					together := from.Role == Cycling && from.Cycle == to.Cycle
					if from.Role != Leading && !together && (to.Role == Leading || to.Level <= from.Level) {
						t.Fatalf("voice %d (%+v) reads cell %d (%+v) before voice %d (%+v) has written it", reader.voice, to, r, passage, writer.voice, from)
					}
				}
			}
		}
	})
}
