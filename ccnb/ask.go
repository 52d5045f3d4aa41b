package ccnb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/ask"
	"github.com/ccnb-go/corrclust/internal/ask/answers"
	"github.com/ccnb-go/corrclust/internal/ask/judge"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/samefile"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/cell/stop"
	"github.com/ccnb-go/corrclust/internal/cell/watch"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/solve/inquiry"
)

type askSettings struct {
	answers string
	prior   *Instance
	batch   int
}

// Answers names the CSV file in which Ask keeps the answers. Give each judge a file of its own. The default is a file
// in the working folder that is named after the records' content, so other records get another, and another judge does not.
func Answers(path string) Option {
	return newOption(option.Answers, func(s *settings) { s.ask.answers = path })
}

// Prior gives Ask cheap similarities, as the weights of an instance's listed pairs. Only their order matters,
// and Ask learns how far to trust it. The nodes are matched to the records by name.
func Prior(similar *Instance) Option {
	return newOption(option.Prior, func(s *settings) { s.ask.prior = similar })
}

// Batch is the most questions that Ask puts to the judge before it chooses again. The default is 100, and up to 1,000 for many records.
func Batch(questions int) Option {
	return newOption(option.Batch, func(s *settings) { s.ask.batch = questions })
}

// Inquiry is a clustering from a judge's answers, and how sure it is. Its Instance has the records as nodes,
// and the answers as pairs that weigh their evidence, so Prove takes it. Its Confidence is that of the answers and the prior.
type Inquiry struct {
	*Clustering
	// Estimate is that from all the answers, and History holds it at fewer.
	Estimate
	History []Estimate
	// Stopped is "budget", "settled" if no question is worth asking, "waiting" for a judge, or "interrupted".
	Stopped string
	// Asked is the number of answers that this call added to the File.
	Asked int
	File  string

	evidence []inquiry.Evidence
}

// Estimate is what a number of answers say of the clustering and of the judge, with no ground truth.
type Estimate struct {
	Answers int
	// Precision and Recall are the expected ones, over pairs of nodes.
	Precision, Recall float64
	// MissRate is the chance of a no for a pair that belongs together, and FalseMatchRate that of a yes for another.
	MissRate, FalseMatchRate float64

	clusters int
}

// Ask clusters records from at most budget answers of a judge who may err. It chooses the pairs, and learns the error rates.
// The records are the nodes of any instance, such as one from [LoadRecords]. Its pairs and its ground truth play no part.
//
// Each answer is stored as it arrives, and no pair is asked twice. So a second call asks nothing, a larger budget
// asks only the difference, and after a failure or an interrupt the next call goes on. With a nil judge, and under
// verify, it uses the answers at hand.
//
// Options:
//   - [Answers]: the file of answers. By default it is in the working folder, and named after the records' content.
//   - [Prior], or else [Text] and [Neighbors]: cheap similarities that guide the questions. There are none by default.
//   - [Batch]: the most questions that are out at once. The default is 100, and up to 1,000 for many records.
//   - [Previous], [KeepPrevious], [MaxClusters] and the other rules: as for [Cluster].
//   - [Seed], [Threads], [NoCache]: by default seed 1, all cores, and the cache.
//
// See also [JudgeFunc], [JudgeProgram], [JudgeFile], [JudgePrompt] and docs/asking.md.
func Ask(records *Instance, judge *Judge, budget int, options ...Option) (*Inquiry, error) {
	s, err := settingsOf(option.Asking, options)
	if err != nil {
		return nil, err
	}
	job := &askJob{clusterJob: &clusterJob{settings: s, in: records, parameters: map[string]string{}}, budget: budget}
	job.judge = cmp.Or(judge, &Judge{})
	if err := job.prepare(); err != nil {
		return nil, err
	}
	kind := stop.Asking
	if job.judge.start == nil {
		kind = stop.Reading
	}
	t := s.beginAs(kind, "Asking about "+cmp.Or(records.Title(), "the records"))
	defer t.end()
	problem, err := job.problem(t)
	if err != nil {
		return nil, err
	}
	file, err := answers.Read(provenance.AnswersPath(job.path), records.Names())
	if err != nil {
		return nil, err
	}
	if torn := file.Torn(); torn != "" {
		fmt.Fprintf(os.Stderr, "ccnb: note: the last line of %s, %s, was cut short, and is passed over\n", job.path, diag.Quote(torn))
	}
	result, err := job.inquire(t, &ask.Job{Problem: problem, Budget: budget, File: file, Fields: job.records.Fields, NoCache: s.noCache})
	err = cmp.Or(file.Close(), err) // the first also says where unsaved answers are
	provenance.Answers(file.Path())
	if err != nil {
		return nil, err
	}
	return job.conclude(result, file)
}

// askJob is one call of Ask. Its clusterJob holds the rules and the notes.
type askJob struct {
	*clusterJob
	judge   *Judge
	budget  int
	records judge.Records
	path    string // of the answers
}

// prepare finds all the mistakes that it can before any money is spent.
func (job *askJob) prepare() error {
	switch {
	case job.in == nil || job.in.Instance == nil:
		return errors.New("there are no records to ask about")
	case job.budget < 0:
		return fmt.Errorf("the budget is %d; it cannot be negative", job.budget)
	case job.ask.batch < 1 && slices.Contains(job.given, option.Batch):
		return fmt.Errorf("the batch is %d; it must be at least 1", job.ask.batch)
	case job.ask.answers == "" && slices.Contains(job.given, option.Answers):
		return errors.New("the file of answers has no name")
	}
	if err := cmp.Or(job.judge.invalid, job.cluster.rules.validate()); err != nil {
		return err
	}
	job.records = judge.RecordsOf(job.in.Instance)
	if job.path = job.ask.answers; job.path == "" {
		job.path = ask.DefaultPath(job.in.Instance, job.records.Fields)
		job.note(fmt.Sprintf("the answers are kept in %s, whoever the judge is; Answers names another file", job.path))
		job.warnOfOtherJudge()
	}
	if err := samefile.CheckOutputs(nil, job.ownFiles()); err != nil {
		return err
	}
	if err := job.resolveRules(); err != nil {
		return err
	}
	if err := job.alignPrevious(); err != nil {
		return err
	}
	job.addKeepingRules(true) // an answer could join any two
	return nil
}

func (job *askJob) ownFiles() []samefile.File {
	return []samefile.File{{Role: "the file of answers", Path: job.path}, {Role: "the file of questions", Path: job.judge.questions}}
}

// defaultJudges holds the first judge of each default file in this program.
var defaultJudges sync.Map

func (job *askJob) warnOfOtherJudge() {
	if job.judge.start == nil {
		return
	}
	if first, _ := defaultJudges.LoadOrStore(job.path, job.judge); first != job.judge {
		fmt.Fprintf(os.Stderr, "ccnb: note: Ask takes the answers in %s, which an earlier call used too. "+
			"If this judge is another, give it a file of its own with Answers.\n", job.path)
	}
}

func (job *askJob) problem(t *task) (inquiry.Problem, error) {
	prior, err := job.prior(t)
	return inquiry.Problem{
		Names: job.in.Names(), Prior: prior, Rules: job.rules, Seed: job.seed, Batch: job.ask.batch,
		Progress: func(answers int) { t.progress(answers, job.budget, "answers") },
	}, err
}

// inquire brings in the judge, unless this is a replay for verify, or the user has stopped the inquiry.
func (job *askJob) inquire(t *task, run *ask.Job) (ask.Result, error) {
	if provenance.Verifying() {
		return run.Run(t.ctx)
	}
	if run.Questions = job.judge.questions; job.judge.start == nil {
		return run.Run(t.ctx)
	}
	if !t.call.Stopped {
		run.Judge = job.judge.start(job.records)
		defer run.Judge.Close()
	}
	result, err := run.Run(t.ctx)
	if err == nil && result.Stopped == inquiry.Waiting { // it was stopped before, or the person at the prompt said stop
		t.call.Hold()
		if t.call.Stopped {
			result.Stopped = inquiry.Interrupted
		}
	}
	return result, err
}

// conclude makes an Inquiry of the outcome.
func (job *askJob) conclude(result ask.Result, file *answers.File) (*Inquiry, error) {
	if err := job.rules.Check(job.in.Names(), result.Labels); err != nil {
		return nil, fmt.Errorf("the clustering from the answers breaks the rules: %w", err)
	}
	job.recordStep()
	_, notes := file.Known()
	for _, text := range notes {
		job.note(text)
	}
	job.noteUndecided(result.Evidence)
	status := cluster.Finished
	switch result.Stopped {
	case inquiry.Interrupted:
		status = cluster.Interrupted
		watch.Spoil(watch.Interrupted)
	case inquiry.Waiting:
		watch.Spoil("Ask is waiting for answers")
		if path := job.judge.questions; path != "" {
			const format = "%s has %s for you; fill in the column answer, save it as CSV, and run this again"
			job.note(fmt.Sprintf(format, filepath.Base(path), words.Count(len(result.Open), "question")))
		}
	default:
		watch.File(file.Path())
	}
	answered, err := job.answersAsInstance(result.Evidence)
	if err != nil {
		return nil, err
	}
	job.in, job.seconds, job.began = answered, result.Seconds, time.Now()
	q := &Inquiry{
		Clustering: job.finish("ask", &cluster.Result{Labels: result.Labels, Cost: answered.Cost(result.Labels), Status: status}),
		Estimate:   estimateOf(result.Estimate),
		Stopped:    string(result.Stopped), Asked: file.Added(), File: job.path, evidence: result.Evidence,
	}
	q.confidence = result.Confidence
	for _, e := range result.History {
		q.History = append(q.History, estimateOf(e))
	}
	return q, nil
}

// noteUndecided warns of a judge who mostly cannot tell, since a program that fails may answer so, and the result looks like any other.
func (job *askJob) noteUndecided(evidence []inquiry.Evidence) {
	undecided := 0
	for _, e := range evidence {
		if math.IsNaN(e.Same) {
			undecided++
		}
	}
	if 2*undecided > len(evidence) {
		const format = `the judge said "cannot tell" in %d of %s, which adds nothing to the clustering; to have a pair asked again, delete its row`
		job.note(fmt.Sprintf(format, undecided, words.Count(len(evidence), "answer")))
	}
}

func estimateOf(e inquiry.Estimate) Estimate {
	return Estimate{e.Answers, e.Precision, e.Recall, e.MissRate, e.FalseMatchRate, e.Clusters}
}

func (job *askJob) recordStep() {
	if !provenance.Active() {
		return
	}
	job.parameters["budget"], job.parameters["seed"] = strconv.Itoa(job.budget), strconv.FormatUint(job.seed, 10)
	job.parameters["answers"] = filepath.Base(job.path)
	if job.ask.batch > 0 {
		job.parameters["batch"] = strconv.Itoa(job.ask.batch)
	}
	if !job.rules.Empty() {
		job.parameters["rules"], job.parameters["rules-sha256"] = job.rules.String(), rulesDigest(job.rules)
	}
	provenance.Record(provenance.Step{Call: "ask", Subject: job.in.Title(), Fingerprint: job.in.Fingerprint(), Parameters: job.parameters})
}

// answersAbout begins the title of an Inquiry's instance.
const answersAbout = "the answers about "

// answersAsInstance returns the records with a pair for each answer that is evidence. Other pairs weigh 0.
func (job *askJob) answersAsInstance(evidence []inquiry.Evidence) (*Instance, error) {
	var pairs []signed.Pair
	for _, e := range evidence {
		if e.Weight != 0 {
			pairs = append(pairs, signed.Pair{U: int32(e.U), V: int32(e.V), Weight: e.Weight})
		}
	}
	in, err := signed.New(job.in.Names(), pairs, 0)
	if err == nil {
		in, err = in.WithTitle(answersAbout + cmp.Or(job.in.Title(), "the records")).WithTruth(job.in.Truth())
	}
	if err == nil {
		in, err = in.WithAttributes(job.in.Attributes())
	}
	from := *cmp.Or(job.in.recordsOrigin(), &origin{})
	from.otherFiles = slices.Concat(from.otherFiles, job.ask.prior.files(), job.ownFiles())
	return &Instance{Instance: in, sweptFrom: &from}, err
}
