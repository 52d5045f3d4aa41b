// Package replay lets verify check a report whose search or prover was another. A cell runs today's solver,
// checks what the report says of that call against the instance, and goes on with the report's result.
// All that follows from the result can then be compared exactly. Outside a report the package does nothing.
package replay

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
)

// Key names a call by all that it was given. Reports store it, so it holds no version, and must never change.
func Key(parts ...string) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q", parts)))[:32]
}

// Numbers are those of a cluster.Result.
type Numbers struct {
	Cost       float64        `json:"cost"`
	Lower      float64        `json:"lower"`
	Certified  float64        `json:"certified"`
	Status     cluster.Status `json:"status"`
	UnderRules bool           `json:"under_rules,omitempty"`
}

func numbersOf(r *cluster.Result) Numbers {
	return Numbers{Cost: r.Cost, Lower: r.Lower, Certified: r.Certified, Status: r.Status, UnderRules: r.UnderRules}
}

// CutShort reports whether the clock ended the call.
func (n Numbers) CutShort() bool {
	return n.Status == cluster.TimeLimit || n.Status == cluster.Interrupted
}

// Result is what a report holds of one call. Each part but the key may be missing.
type Result struct {
	Key         string               `json:"key"`
	Numbers     *Numbers             `json:"numbers,omitempty"`
	Labels      []int                `json:"labels,omitempty"`
	Certificate *cluster.Certificate `json:"certificate,omitempty"`
}

// Stated is a Result, with what verify has read from a report that stores none. Nothing in it is trusted.
type Stated struct {
	Result
	// Groups gives the cluster of each node by name, as a picture shows it.
	Groups map[string]string `json:"groups,omitempty"`
	// Proof is the path of a proof that the notebook saved.
	Proof string `json:"proof,omitempty"`
	// Spoil asks for a worse result instead, which shows verify what follows from the call.
	Spoil bool `json:"spoil,omitempty"`
}

// Write leaves a result in a folder through which a cell and its runner talk.
func Write(dir string, stated Stated) error {
	content, err := json.Marshal(stated)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(pathOf(dir, stated.Key), content)
}

// Read returns the result that Write left for a key, or nil if there is none.
func Read(dir, key string) (*Stated, error) {
	content, err := os.ReadFile(pathOf(dir, key))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var stated Stated
	return &stated, json.Unmarshal(content, &stated)
}

// pathOf hashes the key, since that may come from a report.
func pathOf(dir, key string) string { return filepath.Join(dir, Key(key)+".json") }

// Outcome is what a cell tells its runner of one call.
type Outcome struct {
	Key string
	// What names the method and the instance. Proves says that the method gives a certificate, and Limited that it had a time limit.
	What            string
	Proves, Limited bool
	Nodes           int
	// Fingerprint is that of the instance. It is set only under verify.
	Fingerprint string
	// Now is this run's result, and Then the report's, if the cell went on with that. Both take in the bounds at hand.
	Now  Numbers
	Then *Numbers
	// HeldLabels and HeldCertificate say that the report holds these, and that they passed their checks.
	HeldLabels, HeldCertificate bool
	SameLabels                  bool
	// Fault says what is wrong with the report's result, or could not be confirmed. The cell then went on with its own.
	Fault string
}

// Event is one line of a cell's log: the Outcome of a call, or the title or file name under which it Shows a call's result.
type Event struct {
	Outcome *Outcome `json:",omitempty"`
	Key     string   `json:",omitempty"`
	Shows   string   `json:",omitempty"`
}
