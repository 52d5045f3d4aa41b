package experiment

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/study"
	"github.com/ccnb-go/corrclust/internal/study/outside"
)

// The parameters of a grid that the study itself applies.
const (
	timeLimitParameter = "time-limit"
	budgetParameter    = "budget"
	roundingParameter  = "rounding"
)

// contender is a method or an outside program, at one point of its grid.
type contender struct {
	// label is the name with the values of the grid.
	name, label string
	values      map[string]string
	// Either method or command is set.
	method  cluster.Method
	own     bool
	command string
	carried *study.Carried
	// code changes with what the method does. If it is empty, no run is kept.
	code string
	// recheck, if not nil, says that the code may not tell all, and compares a kept run with a fresh one.
	recheck *recheck

	limit    time.Duration // 0 if none was given
	budget   *budget
	rounding cluster.Rounding
}

// contenders settles Methods, Own, the programs and the grid.
func (p *planner) contenders() ([]*contender, error) {
	named, err := p.namedContenders()
	if err != nil {
		return nil, invalidf("%v", err)
	}
	if len(named) == 0 {
		return nil, invalidf("a study needs a method: name a built-in one, or give a program or one of your own")
	}
	for _, axis := range p.setup.Grid {
		if !slices.ContainsFunc(named, func(c contender) bool { return c.name == axis.Method }) {
			return nil, invalidf("the grid has a parameter of %q, which is no method of this study", axis.Method)
		}
	}
	var all []*contender
	var labels []string
	for _, c := range named {
		variants, err := p.variantsOf(c)
		if err != nil {
			return nil, invalidf("the method %s: %v", c.name, err)
		}
		for _, variant := range variants {
			if slices.Contains(labels, variant.label) {
				return nil, invalidf("two methods are named %q", variant.label)
			}
			all, labels = append(all, &variant), append(labels, variant.label)
		}
	}
	p.plan.settings["methods"] = strings.Join(labels, "; ")
	if slices.ContainsFunc(all, func(c *contender) bool { return c.needs().X != cluster.None }) {
		p.settleSolver()
		record(p, "rounding", cmp.Or(p.Rounding, choice.RoundingFanLeeLee))
	}
	return all, nil
}

func (c *contender) needs() cluster.Needs {
	if c.method == nil {
		return cluster.Needs{}
	}
	return c.method.Describe().Needs
}

// namedContenders returns those of Methods in their order, and then the other methods of Own and the other programs.
func (p *planner) namedContenders() (named []contender, err error) {
	// A program stands in the table as a method, so that its name is checked as theirs are.
	added := slices.Clone(p.Own)
	for _, program := range p.setup.Programs {
		added = append(added, cluster.NewMethod(program.Name, cluster.Needs{}, nil))
	}
	table, err := cluster.Methods().With(added...)
	if err != nil {
		return nil, err
	}
	var addedNames []string
	for _, m := range added {
		addedNames = append(addedNames, m.Describe().Name)
	}
	for _, name := range slices.Concat(p.Methods, addedNames) {
		m, err := table.Find(name)
		if err != nil {
			return nil, err
		}
		c := contender{name: m.Describe().Name, method: m, code: fmt.Sprint(p.setup.Algorithms, " ", revision)}
		if slices.ContainsFunc(named, func(other contender) bool { return other.name == c.name }) {
			continue
		}
		if i := slices.Index(addedNames, c.name); i >= len(p.Own) {
			err = p.settleProgram(&c, p.setup.Programs[i-len(p.Own)].Command)
		} else if i >= 0 {
			err = p.settleOwn(&c, i)
		}
		if err != nil {
			return nil, fmt.Errorf("the method %s: %w", c.name, err)
		}
		named = append(named, c)
	}
	if len(p.setup.Programs) > 0 {
		record(p, "programs", addedNames[len(p.Own):]...)
	}
	return named, nil
}

func (p *planner) settleProgram(c *contender, command string) error {
	c.method, c.command, c.code = nil, command, fmt.Sprintf("%q %q", command, os.ExpandEnv(command))
	if p.setup.Store.Dir == "" { // all projects share the cache, and one command may mean another program in each
		dir, _ := os.Getwd() // the files that it names are checked all the same
		c.code += dir
	}
	record(p, "command of the program "+c.name, strings.ToValidUTF8(command, "?"))
	record(p, digestPrefix+"the scripts of the program "+c.name, outside.NamedFiles(command).ScriptsDigest())
	return outside.Check(command)
}

// settleOwn knows a method by its source, in a notebook. Elsewhere the user's own folder keeps its runs for one build of the program.
func (p *planner) settleOwn(c *contender, index int) (err error) {
	c.own, c.code = true, ""
	if index < len(p.setup.OwnCode) {
		c.code = p.setup.OwnCode[index]
	}
	if c.code == "" && p.setup.Store.Dir != "" {
		c.code, err = programDigest()
		c.code += fmt.Sprintf("%q", os.Args[1:])
	}
	if index >= len(p.setup.OwnCode) || p.setup.OwnCode[index] == "" {
		c.recheck = &recheck{}
	}
	return err
}

var parameterName = regexp.MustCompile(`^[\pL_][\pL\pN_-]*$`)

// variantsOf returns a contender at each combination of its parameters' values.
func (p *planner) variantsOf(c contender) ([]contender, error) {
	axes := slices.DeleteFunc(slices.Clone(p.setup.Grid), func(axis study.Axis) bool { return axis.Method != c.name })
	isBudget := func(axis study.Axis) bool { return axis.Parameter == budgetParameter }
	if len(p.Budgets) > 0 && c.needs().Budgeted() && !slices.ContainsFunc(axes, isBudget) {
		axes = append(axes, study.Axis{Parameter: budgetParameter, Values: p.Budgets})
	}
	c.label, c.values = c.name, map[string]string{}
	variants := []contender{c}
	for _, axis := range axes {
		if err := variants[0].checkAxis(axis); err != nil {
			return nil, err
		}
		if len(variants)*len(axis.Values) > mostTrials/1000 {
			return nil, fmt.Errorf("its grid has more than %d points", mostTrials/1000)
		}
		var more []contender
		for _, base := range variants {
			for _, value := range distinctOr(axis.Values) {
				variant := base
				variant.label += ", " + axis.Parameter + "=" + strings.ToValidUTF8(value, "?")
				variant.values = maps.Clone(base.values)
				variant.values[axis.Parameter] = value
				more = append(more, variant)
			}
		}
		variants = more
	}
	for i := range variants {
		if err := p.applyValues(&variants[i]); err != nil {
			return nil, err
		}
	}
	return variants, nil
}

func (c *contender) checkAxis(axis study.Axis) error {
	name := axis.Parameter
	_, repeated := c.values[name]
	switch {
	case !parameterName.MatchString(name):
		return fmt.Errorf("%q is no name for a parameter; use letters, digits, _ and -", name)
	case outside.IsReserved(name) || slices.ContainsFunc(runColumns(), func(c column) bool { return c.Name == name }):
		return fmt.Errorf("the study itself uses the name %q; give the parameter another", name)
	case repeated:
		return fmt.Errorf("the grid has its parameter %s twice", name)
	case len(axis.Values) == 0:
		return fmt.Errorf("the grid has no value for its parameter %s", name)
	case name == timeLimitParameter || c.own:
	case c.method == nil && !slices.Contains(outside.Placeholders(c.command), name):
		return fmt.Errorf("its command has no {%s}", name)
	case c.method == nil, name == budgetParameter && c.needs().Budgeted(), name == roundingParameter && c.needs().X != cluster.None:
	default:
		return fmt.Errorf("it has no parameter %s; a built-in method has time-limit, "+
			"budget if it takes one, and rounding if it rounds CC-LP", name)
	}
	return nil
}

// applyValues reads the parameters that the study itself applies.
func (p *planner) applyValues(c *contender) (err error) {
	c.limit = p.setup.TimeLimit
	if text, given := c.values[timeLimitParameter]; given {
		if c.limit, err = time.ParseDuration(text); err != nil || c.limit <= 0 {
			return fmt.Errorf("the time limit %q is no duration such as 30s", text)
		}
	}
	if text, given := c.values[budgetParameter]; given && c.needs().Budgeted() {
		parsed, err := parseBudget(text)
		if err != nil {
			return err
		}
		c.budget = &parsed
	}
	if c.recheck != nil {
		c.recheck = &recheck{}
	}
	if c.needs().X != cluster.None {
		c.rounding, err = cluster.RoundingNamed(cmp.Or(c.values[roundingParameter], p.Rounding, choice.RoundingFanLeeLee))
	}
	return err
}

func shortDigest(text string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(text))) }
