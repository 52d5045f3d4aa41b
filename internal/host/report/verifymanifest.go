package report

import (
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// checkEntry compares what the manifest says of a notebook with what the fresh run says. Cuts says that this
// run cuts other instances from a clustering than the report did.
func (v *verifier) checkEntry(stored, fresh *Entry, cuts bool) {
	if stored.Title != fresh.Title {
		v.differs("%s: the manifest has the title %q, and the notebook %q", stored.Name, stored.Title, fresh.Title)
	}
	if stored.Error != "" || stored.Status != stored.statusBySteps() {
		v.differs("%s: the manifest's status, %q, does not go with its steps and its error", stored.Name, stored.Status)
	}
	var steps, unrepeated []provenance.Step
	for _, step := range stored.Steps {
		step = withoutFolder(step)
		if cuts && step.Call != "load" && step.Fingerprint != "" && !hasInstance(fresh.Steps, step.Fingerprint) {
			v.skip(solvedResult, "%s: %s %s, since this run cuts another instance from its clustering", stored.Name, step.Call, step.Subject)
			v.otherInstances = append(v.otherInstances, step.Fingerprint)
			unrepeated = append(unrepeated, step)
		} else if steps = append(steps, step); !v.checkStep(stored.Name, step, fresh.Steps) {
			unrepeated = append(unrepeated, step)
		}
	}
	for _, step := range fresh.Steps {
		if programs := step.Parameters["programs"]; step.Call == "study" && programs != "" {
			v.note("%s: outside programs were not run (%s). Their costs were computed again from the labels in the report.",
				stored.Name, programs)
		}
		switch what := fmt.Sprintf("%s: %s %s is in this run, and not in the manifest", stored.Name, step.Call, step.Subject); {
		case stored.Status == Incomplete || slices.ContainsFunc(steps, func(old provenance.Step) bool { return repeats(step, old) }):
		case slices.ContainsFunc(unrepeated, func(old provenance.Step) bool { return sameCall(step, old) }): // checkStep has said how they differ
		case step.Call == "load":
			v.differs("%s", what)
		default:
			v.changed("%s", what)
		}
	}
}

func hasInstance(steps []provenance.Step, fingerprint string) bool {
	return slices.ContainsFunc(steps, func(step provenance.Step) bool { return step.Fingerprint == fingerprint })
}

func sameCall(a, b provenance.Step) bool { return a.Call == b.Call && a.Subject == b.Subject }

// repeats allows the fresh step more parameters, since a later ccnb may record more.
func repeats(fresh, stored provenance.Step) bool {
	for name, value := range stored.Parameters {
		if fresh.Parameters[name] != value {
			return false
		}
	}
	return sameCall(fresh, stored) && fresh.Fingerprint == stored.Fingerprint
}

// checkStep looks for one of the report's calls among the fresh ones, and reports whether it is there.
func (v *verifier) checkStep(name string, step provenance.Step, fresh []provenance.Step) bool {
	what := fmt.Sprintf("%s: %s %s", name, step.Call, step.Subject)
	calls := slices.DeleteFunc(slices.Clone(fresh), func(other provenance.Step) bool { return !sameCall(step, other) })
	same := slices.IndexFunc(calls, func(other provenance.Step) bool { return repeats(other, step) })
	switch {
	case len(calls) == 0:
		v.differs("%s is in the manifest, and not in this run", what)
	case step.Missing != "":
	case same >= 0:
		identical := func(other provenance.Step) bool {
			return repeats(other, step) && other.Citation == step.Citation && len(other.Parameters) == len(step.Parameters)
		}
		if !slices.ContainsFunc(calls, identical) {
			v.changed("%s: this run has the parameters %s, and the citation %q", what, parameters(calls[same]), calls[same].Citation)
		}
	case calls[0].Missing != "":
		v.differs("%s: %s", what, calls[0].Missing)
	case !slices.ContainsFunc(calls, func(other provenance.Step) bool { return other.Fingerprint == step.Fingerprint }):
		v.differs("%s: the data has changed: its fingerprint was %s, and is %s", what, step.Fingerprint, calls[0].Fingerprint)
	default:
		v.differs("%s: the manifest has the parameters %s, and this run %s", what, parameters(step), parameters(calls[0]))
	}
	return same >= 0
}

func (v *verifier) checkModules(entry *Entry, fresh []notebook.Module) {
	for _, module := range fresh {
		i := slices.IndexFunc(entry.Modules, func(pinned notebook.Module) bool { return pinned.Path == module.Path })
		switch {
		case i < 0:
			v.changed("%s uses the module %s %s, which the manifest does not pin", entry.Name, module.Path, module.Version)
		case entry.Modules[i].Version != module.Version:
			v.changed("%s: the manifest pins %s at %s, and this ccnb needs %s", entry.Name, module.Path, entry.Modules[i].Version, module.Version)
		case entry.Modules[i].Sum != module.Sum:
			v.differs("%s: the module %s %s has another checksum than in the manifest", entry.Name, module.Path, module.Version)
		}
	}
}
