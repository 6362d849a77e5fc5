package batch

import (
	"encoding/json"
	"strconv"

	"github.com/fmrender/fmrender/internal/command/job"
)

// manifestFormat rises only if a field changes its meaning; fields may be added within one format.
const manifestFormat = 1

// The values of Entry.Status.
const (
	statusOK     = "ok"
	statusFailed = "failed"
)

// Entry is a line of the manifest. docs/batch.md describes the fields.
type Entry struct {
	Format     int                  `json:"format"`
	Name       string               `json:"name"`
	Status     string               `json:"status"`
	Piece      string               `json:"piece"`
	Parameters map[string]parameter `json:"parameters"`
	*Sound
	Error    string   `json:"error,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Program  string   `json:"program"`
	Recipe   string   `json:"recipe,omitempty"`
	Inputs   []File   `json:"inputs,omitempty"`
	Absent   []string `json:"absent,omitempty"`
}

// Sound describes what a render made.
type Sound struct {
	Outputs  []File    `json:"outputs"`
	Rate     int       `json:"rate"`
	Channels int       `json:"channels"`
	Frames   int64     `json:"frames"`
	Seconds  float64   `json:"seconds"`
	Peaks    []float64 `json:"peaks"`
	Over     int64     `json:"over"`
	Seed     uint32    `json:"seed,omitempty"`
}

func describe(r *job.Report) *Sound {
	peaks := make([]float64, r.Format.Channels) // an empty render has measured none
	copy(peaks, r.Peaks)
	return &Sound{Rate: r.Format.Rate, Channels: r.Format.Channels, Frames: r.Frames, Seconds: r.Seconds(), Peaks: peaks, Over: r.Over, Seed: r.Seed}
}

// File is a file with the checksum of its bytes.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// parameter is the text of a macro, stored as a number if it is one.
type parameter string

func (p parameter) MarshalJSON() ([]byte, error) {
	var number float64
	if !decimal().MatchString(string(p)) {
		return json.Marshal(string(p))
	}
	if json.Unmarshal([]byte(p), &number) == nil {
		return []byte(p), nil
	}
	number, _ = strconv.ParseFloat(string(p), 64) // .5, +1 and 007 are no JSON
	return json.Marshal(number)
}

func (p *parameter) UnmarshalJSON(data []byte) error {
	if data[0] != '"' {
		*p = parameter(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(p))
}
