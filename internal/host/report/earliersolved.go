package report

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/replay"
)

// sighting is what a report shows of one call. Reports up to c63d2c4 store no result of the search
// or the prover, but a clustering's own table, its picture and its saved proof give much of one.
type sighting struct {
	replay.Stated
	// differs says that the fresh call shows something else.
	differs bool
	// pictured says that a picture tells the report's clustering: it is the fresh one, or names every node.
	pictured bool
}

// sightings finds in the report the counterparts of all that a fresh run shows of its calls, by their keys.
func (v *verifier) sightings(entry *Entry, stored, fresh *notebook.Notebook) (map[string]*sighting, error) {
	found, calls := map[string]*sighting{}, map[string]*replay.Outcome{}
	for _, o := range outcomesOf(fresh.Cells...) {
		if !o.Now.CutShort() && hasInstance(entry.Steps, o.Fingerprint) {
			found[o.Key], calls[o.Key] = &sighting{Stated: replay.Stated{Result: replay.Result{Key: o.Key}}}, o
		}
	}
	for i, cell := range fresh.Cells {
		listed, keys := entry.exhibitsIn(cell.Number), keysOfExhibits(cell)
		shown, _ := splitDisplays(stored.Cells[i])
		freshShown, _ := splitDisplays(cell)
		for output, key := range keys {
			if s := found[key]; s != nil && len(groupsIn(readCSV(output.Exhibit.CSV), output)) == calls[key].Nodes {
				s.pictured = true
			}
		}
		if len(listed) != len(shown) || len(listed) > len(freshShown) {
			continue
		}
		for k, at := range v.counterparts(listed, freshShown) {
			if key := keys[freshShown[at]]; found[key] != nil {
				found[key].see(string(v.used[listed[k].Data]), shown[k], freshShown[at], calls[key].Proves)
			}
		}
		for _, event := range eventsOf(cell) {
			if err := v.seeProof(found[event.Key], entry, cell, event.Shows); err != nil {
				return nil, err
			}
		}
	}
	return found, nil
}

// keysOfExhibits returns the call that each of a fresh cell's tables and figures shows, if it shows one.
func keysOfExhibits(cell *notebook.Cell) map[*notebook.Output]string {
	keys, events := map[*notebook.Output]string{}, eventsOf(cell)
	shown, _ := splitDisplays(cell)
	for _, output := range shown {
		i := slices.IndexFunc(events, func(e replay.Event) bool { return e.Shows != "" && markup.Plain(e.Shows) == output.Exhibit.Title })
		if i >= 0 {
			keys[output], events[i].Shows = events[i].Key, ""
		}
	}
	return keys
}

// see takes in one table or picture of the call.
func (s *sighting) see(csv string, stored, fresh *notebook.Output, proves bool) {
	same := len(compareTables(withFreshCounts(csv, fresh.Exhibit.CSV), fresh.Exhibit.CSV).differences) == 0
	s.differs = s.differs || !same
	if hasPicture(fresh) {
		// The data of a released heat map has the order of the nodes, and not where a cluster ends.
		groups, freshGroups := groupsIn(readCSV(csv), stored), groupsIn(readCSV(fresh.Exhibit.CSV), fresh)
		s.differs = s.differs || !maps.Equal(groups, freshGroups)
		if s.pictured = s.pictured || same; s.Groups == nil {
			s.Groups = groups
		}
		return
	}
	facts := factsOf(csv)
	cost, err := strconv.ParseFloat(facts["cost"], 64)
	if err != nil || s.Numbers != nil {
		return
	}
	s.Numbers = &replay.Numbers{Cost: cost, Status: cluster.Status(facts["status"])}
	if proves {
		s.Numbers.Lower, _ = strconv.ParseFloat(facts["lower"], 64) // 0 if there is none
		s.Numbers.UnderRules = facts["bound_on"] == "the optimum"+underRules
		s.Numbers.Certified = certifiedIn(string(stored.Data["text/plain"]), s.Numbers.Lower)
		return
	}
	// The search of those releases gave no bound. One in its table came from another call, and will again.
	s.differs = s.differs || facts["lower"] == "" && factsOf(fresh.Exhibit.CSV)["lower"] != ""
	if !s.Numbers.CutShort() {
		s.Numbers.Status = cluster.Finished
	}
}

// factsOf returns the values of a table of one row, by their columns.
func factsOf(csv string) map[string]string {
	facts := map[string]string{}
	if rows := readCSV(csv); len(rows) == 2 {
		for k, name := range rows[0] {
			facts[name] = rows[1][k]
		}
	}
	return facts
}

var certifiedNote = regexp.MustCompile(`has a certificate up to (\S+), and beyond|has no certificate`)

// certifiedIn reads from the notes of a table how much of its bound has a certificate.
func certifiedIn(text string, lower float64) float64 {
	note := certifiedNote.FindStringSubmatch(text)
	if note == nil {
		return lower
	} else if numbers := numbersIn(note[1]); len(numbers) > 0 {
		return min(numbers[0].value, lower)
	}
	return 0
}

// blocksInChart matches the first and the last row of each cluster in the chart of a heat map.
var blocksInChart = regexp.MustCompile(`__f__","data":(\[(?:\[0,0,\d+,\d+\],?)+\])`)

// groupsIn returns the cluster of each node that a network or a heat map shows by name.
func groupsIn(rows [][]string, picture *notebook.Output) map[string]string {
	if len(rows) == 0 {
		return nil
	}
	groups := map[string]string{}
	node, group, row := slices.Index(rows[0], "node"), slices.Index(rows[0], "group"), slices.Index(rows[0], "row")
	if node >= 0 && group >= 0 {
		for _, values := range rows[1:] {
			if values[node] != "" { // or the row is an edge
				groups[values[node]] = values[group]
			}
		}
		return groups
	}
	var blocks [][4]int
	match := blocksInChart.FindStringSubmatch(string(picture.Data["text/html"]))
	if row < 0 || match == nil || json.Unmarshal([]byte(match[1]), &blocks) != nil {
		return nil
	}
	for _, values := range rows[1:] {
		if _, seen := groups[values[row]]; !seen {
			place := len(groups)
			block := slices.IndexFunc(blocks, func(b [4]int) bool { return b[2] <= place && place < b[3] })
			if block < 0 {
				return nil
			}
			groups[values[row]] = strconv.Itoa(block)
		}
	}
	return groups
}

// seeProof takes in the report's copy of a proof that a fresh cell saved under a name.
func (v *verifier) seeProof(s *sighting, entry *Entry, cell *notebook.Cell, name string) error {
	for _, file := range cell.Files {
		if s == nil || file.Certificate == nil || filepath.Base(file.Path) != name {
			continue
		}
		others := slices.DeleteFunc(slices.Clone(entry.Certificates), func(c Input) bool {
			return c.Path != name || c.Fingerprint != file.Fingerprint || c.File == ""
		})
		if len(others) == 1 { // of a file that was written twice, we cannot tell which copy is whose
			s.Proof = filepath.Join(v.scratch, "proof-"+s.Key)
			s.differs = s.differs || others[0].SHA256 != hash(file.Certificate)
			return atomicfile.WriteBytes(s.Proof, v.used[others[0].File])
		}
	}
	return nil
}

// The size of a certificate, as the data and the text of a proof's table end with it.
var (
	countsInData = regexp.MustCompile(`^([^\n]*,cycles,partitions\n[^\n]*)(,\d+,\d+\n)$`)
	countsInText = regexp.MustCompile(`(?m)^ *cycle inequalities\s+[\d,]+\n *2-partition inequalities\s+[\d,]+$`)
)

// withFreshCounts gives the data of a proof's table the size of the fresh certificate.
func withFreshCounts(stored, fresh string) string {
	before, after := countsInData.FindStringSubmatch(stored), countsInData.FindStringSubmatch(fresh)
	if before == nil || after == nil {
		return stored
	}
	return before[1] + after[2]
}

// withFreshCountsShown is withFreshCounts for the text of that table.
func withFreshCountsShown(fresh *notebook.Output) func(string) string {
	counts := countsInText.FindString(string(fresh.Data["text/plain"]))
	return func(text string) string { return countsInText.ReplaceAllLiteralString(text, counts) }
}
