// Package cache owns ccnb's folder on disk, and the results memoised in it.
package cache

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
)

// The sections of the cache folder.
const (
	Results = "results" // memoised solves, clusterings and experiments
	Data    = "data"    // data sets and downloads
	Tools   = "tools"   // what set-up installs
)

// Root returns CCNB_CACHE as an absolute path, or else ccnb's folder in the user's cache.
func Root() (string, error) {
	if dir := os.Getenv("CCNB_CACHE"); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no cache folder: %w; set CCNB_CACHE", err)
	}
	return filepath.Join(dir, "ccnb"), nil
}

// Path returns a path below Root. It creates nothing.
func Path(elements ...string) (string, error) {
	root, err := Root()
	if err != nil {
		return "", err
	}
	return filepath.Join(append([]string{root}, elements...)...), nil
}

// Lock waits until this process alone holds the lock for path, or ctx ends. On a file system with
// no locks it returns at once, so a lock only saves double work, and writes must still be atomic.
func Lock(ctx context.Context, path string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(path + ".lock")
	// Lustre without its flock option gives ENOSYS, and NFS without its lock daemon ENOLCK.
	if _, err := tryLock(lock, ctx, 50*time.Millisecond); err != nil && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.ENOLCK) {
		return nil, fmt.Errorf("locking %s: %w", path, err)
	}
	return func() { _ = lock.Unlock() }, nil
}

// tryLock is a variable so that a test can stand in for such a file system.
var tryLock = (*flock.Flock).TryLockContext

// Key names a result. Its kind is a word such as "solve".
type Key struct{ kind, hash, dir string }

// NewKey hashes all that a result depends on: content, options and algorithm version.
func NewKey(kind string, parts ...string) Key {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return Key{kind: kind, hash: hex.EncodeToString(sum[:])}
}

// In returns the key of the same result in a folder apart from the cache. An empty dir is the cache itself.
func (k Key) In(dir string) Key {
	k.dir = dir
	return k
}

// header starts every entry and carries the format's version. After it come a
// SHA-256 of the key and the payload, and the payload in gob encoding.
const header = "ccnb cache 1\n"

func (k Key) path() (string, error) {
	// A report that is being verified keeps its results apart from the user's.
	if dir := cmp.Or(k.dir, os.Getenv("CCNB_RESULTS")); dir != "" {
		return filepath.Join(dir, k.kind, k.hash), nil
	}
	return Path(Results, k.kind, k.hash)
}

func (k Key) seal(payload []byte) []byte {
	hash := sha256.New()
	hash.Write([]byte(k.hash))
	hash.Write(payload)
	return hash.Sum([]byte(header))
}

// Get returns the stored result. A missing or damaged entry is a miss.
func Get[T any](key Key) (value T, found bool) {
	path, err := key.path()
	if err != nil {
		return value, false
	}
	content, err := os.ReadFile(path)
	const sealed = len(header) + sha256.Size
	if err != nil || len(content) < sealed || !bytes.Equal(content[:sealed], key.seal(content[sealed:])) {
		return value, false
	}
	var decoded T
	if gob.NewDecoder(bytes.NewReader(content[sealed:])).Decode(&decoded) != nil {
		return value, false
	}
	return decoded, true
}

// Put stores a result. Writes are atomic, so processes can share the cache without locks.
func Put[T any](key Key, value T) error {
	path, err := key.path()
	if err != nil {
		return err
	}
	var payload bytes.Buffer
	if err := gob.NewEncoder(&payload).Encode(value); err != nil {
		return fmt.Errorf("encoding a %s result: %w", key.kind, err)
	}
	return atomicfile.WriteBytes(path, append(key.seal(payload.Bytes()), payload.Bytes()...))
}
