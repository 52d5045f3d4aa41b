package report

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/strictjson"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/replay"
)

const (
	// solvedName is the file, in a notebook's own folder, that holds what the search and the prover gave its cells.
	solvedName   = "clusterings.json.gz"
	solvedFormat = 1
	// solvedRoom is the most bytes of labels and certificates in that file, before it is packed.
	solvedRoom = 8 << 20
)

func (e *Entry) solvedFile() string { return e.filesFolder() + solvedName }

type solvedDocument struct {
	Format  int             `json:"format"`
	Results []replay.Result `json:"results"`
}

// eventsOf returns what some cells said of their calls of the search and the prover.
func eventsOf(cells ...*notebook.Cell) (events []replay.Event) {
	for _, cell := range cells {
		for _, file := range cell.Files {
			var event replay.Event
			if file.Solved != nil && json.Unmarshal(file.Solved, &event) == nil {
				events = append(events, event)
			}
		}
	}
	return events
}

// outcomesOf returns one for each distinct call.
func outcomesOf(cells ...*notebook.Cell) (outcomes []*replay.Outcome) {
	seen := map[string]bool{}
	for _, event := range eventsOf(cells...) {
		if o := event.Outcome; o != nil && !seen[o.Key] {
			outcomes, seen[o.Key] = append(outcomes, o), true
		}
	}
	return outcomes
}

// keptResults reads the results that a notebook's cells left in a folder. Their order does not depend on the threads.
func keptResults(dir string, nb *notebook.Notebook) (results []replay.Result, err error) {
	for _, o := range outcomesOf(nb.Cells...) {
		kept, err := replay.Read(dir, o.Key)
		if err != nil {
			return nil, err
		} else if kept != nil {
			results = append(results, kept.Result)
		}
	}
	slices.SortFunc(results, func(a, b replay.Result) int { return cmp.Compare(a.Key, b.Key) })
	return results, nil
}

// encodeSolved keeps the numbers of every result, and then as many labels and certificates as there is room for.
func encodeSolved(results []replay.Result, room int) ([]byte, error) {
	for i, r := range results {
		if !takeRoom(&room, r.Labels) {
			results[i].Labels = nil
		}
	}
	for i, r := range results {
		if !takeRoom(&room, r.Certificate) {
			results[i].Certificate = nil
		}
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	if err := json.NewEncoder(packer).Encode(solvedDocument{solvedFormat, results}); err != nil {
		return nil, err
	}
	err := packer.Close()
	return packed.Bytes(), err
}

// takeRoom reports whether a part fits, and if so takes its bytes from the room.
func takeRoom[Part any](room *int, part Part) bool {
	encoded, _ := json.Marshal(part) // whole numbers always encode
	if len(encoded) > *room {
		return false
	}
	*room -= len(encoded)
	return true
}

func decodeSolved(packed []byte) ([]replay.Result, error) {
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	const mostBytes = 16 * solvedRoom // the numbers of each result come on top of the room
	content, err := io.ReadAll(io.LimitReader(unpacker, mostBytes))
	if err != nil {
		return nil, err
	}
	var head struct{ Format int }
	if err := json.Unmarshal(content, &head); err == nil && head.Format != solvedFormat {
		return nil, fmt.Errorf("it has format %d, and this ccnb reads %d: install a newer ccnb", head.Format, solvedFormat)
	}
	var d solvedDocument
	err = strictjson.Unmarshal(content, &d)
	return d.Results, err
}
