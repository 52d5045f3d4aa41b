package report

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// instances is where fresh cells leave the instance of each certificate that they save or load.
func (v *verifier) instances() provenance.Run {
	return provenance.Run{Instances: filepath.Join(v.scratch, "instances")}
}

// checkListOfCertificates asks only that the report has each one. Its content may be
// another, since a solve with a time limit ends elsewhere each time.
func (v *verifier) checkListOfCertificates(entry *Entry, fresh *notebook.Notebook) {
	for _, cell := range fresh.Cells {
		for _, file := range cell.Files {
			name := filepath.Base(file.Path)
			listed := func(stored Input) bool { return stored.Fingerprint == file.Fingerprint }
			if file.Certificate != nil && entry.Status != Incomplete && !slices.ContainsFunc(entry.Certificates, listed) {
				v.changed("%s has the certificate %s in this run, and not in the manifest", entry.Name, name)
			}
		}
	}
}

// checkCertificates checks those that the manifest lists, and any other in the report.
func (v *verifier) checkCertificates(ctx context.Context) {
	listed := map[string]string{} // the fingerprint of each file's instance
	for _, entry := range v.manifest.Notebooks {
		for _, certificate := range entry.Certificates {
			if listed[certificate.File] = certificate.Fingerprint; certificate.File == "" {
				v.skip(absentCertificate, "%s, the certificate %s: it was left out of the report", entry.Name, certificate.Path)
			}
		}
	}
	checked := map[string]bool{}
	for _, name := range v.names() {
		fingerprint, isListed := listed[name]
		if !isListed && !strings.HasSuffix(strings.TrimSuffix(name, ".gz"), ".json") {
			continue
		}
		content, err := v.read(name)
		if err != nil {
			continue // if the manifest lists it, checkHashes has said so
		} else if !isListed {
			if fingerprint = certifiedFingerprint(content); fingerprint == "" {
				continue
			}
		}
		if v.used[name] = content; checked[fingerprint+hash(content)] {
			continue
		}
		checked[fingerprint+hash(content)] = true
		if _, err := os.Stat(v.instances().InstancePath(fingerprint)); err != nil && slices.Contains(v.otherInstances, fingerprint) {
			v.skip(absentCertificate, "the certificate %s: this run does not have its instance", name)
		} else if proven, err := v.checkCertificate(ctx, content, fingerprint); err != nil {
			v.differs("the certificate %s fails: %v", name, err)
		} else {
			v.Certificates = append(v.Certificates, name+" proves "+proven)
		}
	}
}

// certifiedFingerprint returns that of the instance which a certificate says it is for, and nothing for any other file.
func certifiedFingerprint(content []byte) string {
	var plain io.Reader = bytes.NewReader(content)
	if unpacked, err := gzip.NewReader(bytes.NewReader(content)); err == nil {
		plain = unpacked
	}
	var head struct{ Format, Fingerprint string }
	if json.NewDecoder(io.LimitReader(plain, int64(memory.Limit()/8))).Decode(&head) != nil || !strings.HasPrefix(head.Format, "ccnb-") {
		return ""
	}
	return head.Fingerprint
}

// checkCertificate takes the instance from the fresh run, and so trusts nothing of the report.
func (v *verifier) checkCertificate(ctx context.Context, content []byte, fingerprint string) (proven string, err error) {
	instance := v.instances().InstancePath(filepath.Base(fingerprint))
	if _, err := os.Stat(instance); err != nil {
		return "", errors.New("no cell of this run saved or loaded a certificate of its instance")
	}
	in, err := ccnb.Load(instance, ccnb.Context(ctx))
	if err != nil {
		return "", err
	}
	path := filepath.Join(v.scratch, "certificate")
	if err := atomicfile.WriteBytes(path, content); err != nil {
		return "", err
	}
	if proven, err = provenBy(ctx, path, in); err != nil {
		return "", errors.New(strings.ReplaceAll(err.Error(), path+": ", ""))
	}
	return proven, nil
}

// provenBy runs the checker on a certificate's file, and says what it found.
func provenBy(ctx context.Context, path string, in *ccnb.Instance) (string, error) {
	checked, err := ccnb.CheckCertificate(path, in, ccnb.Context(ctx))
	if err != nil {
		return "", err
	} else if checked.Proof != nil {
		return "a clustering of " + checked.Proof.Guarantee(), nil
	}
	return fmt.Sprintf("that CC-LP's optimum lies between %s and %s", bound.AtLeast(checked.Lower), bound.AtMost(checked.Upper)), nil
}
