package stretch

import (
	"slices"

	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/engine/order"
	"github.com/fmrender/fmrender/internal/engine/voice"
)

// share is a port's share of a track.
type share struct {
	mix.Share
	track *Track
}

// record is what a voice wrote to the cell of a track.
type record struct {
	mix.Record
	track *Track
}

// Shares is what a leader adds to the streams.
type Shares []*share

// ConnectLeader points a leader's ports and links into the stretch.
func (s *Stretch) ConnectLeader(v *voice.Voice, c *Cast, pipes []*Pipe) (shares Shares) {
	for i, use := range v.Uses {
		switch t := c.Uses[i].Track; {
		case use.Port != nil && (t.Mode == order.Live || t.kind == order.Input):
			use.Port.Show(&use.Port.Bus.Live)
		case use.Port != nil:
			shares = append(shares, &share{mix.Share{Stream: &t.Stream, Source: &s.long}, t})
			use.Port.KeepAside(&shares[len(shares)-1].Share)
		case use.Op.Pipe != nil:
			s.connectPipe(use, pipes)
		case use.Link != nil:
			use.Link.Tap, use.Link.Record = nil, nil
		case use.Recorder != nil:
			use.Recorder.Keep(nil, s.Start)
		}
	}
	return shares
}

// connect does the same for any other voice. In its turn it adds straight to the streams.
func (b *batch) connect(w *voice.Worker, j *Job, inTurn bool) {
	v, c := j.Voice, j.Cast
	v.Use(w)
	from, source := len(b.shares), &b.long
	if j.To-j.From <= voice.TileFrames {
		source = &b.short
	}
	for i := range v.Uses {
		use, binding := &v.Uses[i], &c.Uses[i]
		switch t := binding.Track; {
		case use.Port != nil:
			if binding.Direct() || t.Mode == order.Looped && t.Cycle == c.Cycle || inTurn && t.Mode != order.Summed && t.Mode != order.Looped {
				use.Port.Show(&t.View)
				continue
			}
			b.room = append(b.room, share{mix.Share{Stream: &t.Stream, Source: source}, t}) // if that moves, the earlier shares stay where they were
			b.shares = append(b.shares, &b.room[len(b.room)-1])
			use.Port.KeepAside(&b.room[len(b.room)-1].Share)
		case use.Op.Pipe != nil:
			b.connectPipe(*use, j.Pipes)
		case use.Link != nil:
			b.connectLink(j, use, binding)
		case t == nil || t.journal == nil:
		case use.Recorder != nil:
			use.Recorder.Keep(t.journal, b.Start)
		default:
			v.Watch(use.Op, voice.Watch{Journal: t.journal, Start: b.Start, Behind: v.Rank().Compare(t.recordedBy) > 0, Lock: &b.winding})
		}
	}
	j.Shares = b.shares[from:]
}

func (b *batch) connectLink(j *Job, use *voice.Use, binding *Binding) {
	t, link := binding.Track, use.Link
	if link.Tap, link.Record, link.Start = nil, nil, b.Start; binding.tap != nil {
		link.Tap = binding.tap.Values.Data
	}
	if t.Mode == order.Looped && t.Cycle == j.Cast.Cycle {
		j.Voice.StepOnly()
	}
	if t.Mode != order.Recorded || !binding.Stores {
		return
	}
	at := slices.IndexFunc(j.records, func(r *record) bool { return r.track == t })
	if at < 0 {
		ksmps := int64(b.world.Ksmps)
		r := &record{mix.Record{Instrument: j.Cast.Instrument, Values: b.periods.Take(), Lo: int((j.From - b.Start) / ksmps), Hi: int((j.To - b.Start + ksmps - 1) / ksmps)}, t}
		r.Open()
		at, j.records = len(j.records), append(j.records, r)
	}
	if link.Record = j.records[at].Values.Data; use.Echoes {
		link.Tap = link.Record
	}
}
