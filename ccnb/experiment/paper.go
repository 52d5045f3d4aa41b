package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/seed"
)

// This file holds the paper's figures, and how each is measured. No other file
// knows them. Where the paper leaves a point open, a claim has several readings.

// numbering returns what the paper prints for a LaTeX label. Other text stays as it is.
func numbering(source string) string {
	return cmp.Or(map[string]string{
		"thm:vc-dim": "Theorem 3.2", "thm:coreset": "Theorem 3.3", "thm:constraint-sparsify": "Theorem 4.1",
		"thm:robust-sparse-pivot": "Theorem 5.6", "thm:lower-bound": "Theorem 6.1", "lem:baseline-pivot": "Lemma A.1",
		"lem:approx-gap": "Lemma E.2", "prop:tree-metric, remark": "Remark after Proposition D.6", "alg:sparse-lp": "Algorithm 2",
		"sec:constraint": "Section 4", "sec:experiments": "Section 7", "fig:witness": "Figure 1", "fig:baselines": "Figure 2", "fig:gamma": "Figure 5",
		"tab:baselines": "Table 1", "tab:coreset": "Table 2", "tab:constraint": "Table 3", "tab:witness": "Table 4", "tab:lower": "Table 5",
	}[source], source)
}

// setUp is the trials of one way to read an experiment's description.
type setUp struct {
	name   string
	trials rows
}

// setUps are the plausible ones. A table of claims shows the first.
type setUps []setUp

// only is for trials whose set-up the paper leaves no doubt about.
func only(trials rows) setUps { return setUps{{"", trials}} }

// where narrows each set-up's trials.
func (ss setUps) where(c column, texts ...string) (narrowed setUps) {
	for _, s := range ss {
		narrowed = append(narrowed, setUp{s.name, s.trials.filter(func(r row) bool { return slices.Contains(texts, r.key(c)) })})
	}
	return narrowed
}

// read returns a reading for each set-up.
func (ss setUps) read(t target, measure func(rows) measurement) (readings []reading) {
	for _, s := range ss {
		readings = append(readings, reading{s.name, t, measure(s.trials)})
	}
	return readings
}

func valuesOf(c column) func(rows) measurement {
	return func(rs rows) measurement { return trialsOf(rs.values(c)) }
}

// tableRow enters a claim for each figure in a row of a paper's table. A dash is a blank.
func (a *auditor) tableRow(source, statement, figures string, paperTrials int, trials setUps, budgets []string, measure column) {
	for i, figure := range strings.Fields(figures) {
		if name := spelling(budgets[i]); figure != "-" {
			a.openClaim(source, statement+", m = "+name, trials.where(colBudget, name).read(printed(figure, paperTrials), valuesOf(measure))...)
		}
	}
}

// eachRepetition measures something of each repetition's rows.
func (rs rows) eachRepetition(measure func(rows) float64) measurement {
	var values []float64
	for _, repetition := range rs.groups(colRepetition) {
		values = append(values, measure(repetition))
	}
	return trialsOf(values)
}

// extreme returns the trials of the configuration whose mean times sign is largest.
func (rs rows) extreme(sign float64, measure column) measurement {
	var worst rows
	for _, group := range rs.having(measure).groups(colInstance, colN, colEta, colBudget) {
		if worst == nil || sign*group.mean(measure) > sign*worst.mean(measure) {
			worst = group
		}
	}
	return trialsOf(worst.values(measure))
}

func (a *auditor) theory() {
	for n := 3; n <= 7 && a.err == nil; n++ {
		in, err := datasets.General(n, seed.Source(a.base.Seed, "shattering"))
		dimension := 0
		if err == nil {
			dimension, err = sample.VCDimension(in)
		}
		a.err = err
		a.claim("thm:vc-dim", fmt.Sprintf("VC dimension at n = %d, by brute force", n), printed(strconv.Itoa(n-1), 1), exactly(float64(dimension)))
	}
	const steps = 1000
	f, slope := cluster.FanLeeLee().Positive, 0.0
	for i := 1.0; i <= steps; i++ {
		slope = max(slope, math.Abs(f(i/steps)-f((i-1)/steps))*steps)
	}
	a.claim("lem:baseline-pivot", "steepest slope of the 10/3 rounding function, on a grid of 0.001", atMost(paperLipschitz), exactly(slope))
}

func (a *auditor) data() {
	for _, set := range []struct {
		name  string
		nodes float64
	}{{"polblogs", 1490}, {"facebook", 4039}} {
		p := &planner{Parameters: a.base, ctx: a.ctx, plan: &Plan{}}
		in, err := p.load(set.name)
		if a.err = err; err != nil {
			return
		}
		a.doWithout(p.plan.missing)
		var nodes measurement
		if in != nil {
			nodes = exactly(float64(in.Nodes()))
		}
		a.claim("sec:experiments", "nodes of "+set.name, target{text: fmt.Sprint(set.nodes), low: set.nodes, high: set.nodes}, nodes)
	}
}

// coresetSetUps runs the paper's table of coresets. It says neither how a random clustering is drawn, nor the base of its logarithm.
func (a *auditor) coresetSetUps() (natural, both setUps) {
	budgets := coresetTableBudgets()
	linear, logarithmic, binary := budgets[:2], budgets[2:], multiples("nlogn", 1/math.Ln2, 5/math.Ln2)
	run := func(fewClusters bool, budgets ...string) rows {
		return slices.Concat(
			a.run(10, Parameters{Families: []string{euclidean}, Sizes: []int{100, 200, 500}, Budgets: budgets, forClaims: true, fewClusters: fewClusters}),
			a.run(10, Parameters{Families: []string{general}, Sizes: []int{100}, Budgets: budgets, forClaims: true, fewClusters: fewClusters}))
	}
	var base2 setUps
	for i, clusters := range []string{"up to n clusters", "up to √n clusters"} {
		natural = append(natural, setUp{clusters, run(i == 1, slices.Concat(linear, logarithmic)...)})
		both = append(both, setUp{clusters + ", log is ln", natural[i].trials})
		// These trials take the place of those at n ln n and 5n ln n.
		trials := run(i == 1, binary...)
		for j, r := range trials {
			trials[j] = r.labelled(colBudget, spelling(logarithmic[slices.Index([]string{spelling(binary[0]), spelling(binary[1])}, r.label(colBudget))]))
		}
		base2 = append(base2, setUp{clusters + ", log is log₂", trials})
	}
	return natural, append(both, base2...)
}

func (a *auditor) coreset() {
	budgets := coresetTableBudgets()
	natural, anyBase := a.coresetSetUps()
	for _, line := range []struct {
		family  string
		n       float64
		figures string
	}{
		{euclidean, 100, "0.153 0.066 0.050 0.021"},
		{general, 100, "0.147 0.064 0.047 0.021"},
		{euclidean, 200, "0.099 0.045 0.044 0.019"},
		{euclidean, 500, "0.061 0.025 0.023 0.011"},
	} {
		statement, figures := fmt.Sprintf("error, %s, n = %v", line.family, line.n), strings.Fields(line.figures)
		for i, trials := range []setUps{natural, natural, anyBase, anyBase} {
			a.tableRow("tab:coreset", statement, figures[i], 10, trials.where(colInstance, line.family).where(colN, fmt.Sprint(line.n)), budgets[i:], colRandomError)
		}
	}
	a.openClaim("Experiment 1", "slope of ln error against ln m, mean of these instances", natural.read(printed("-0.50", 10), func(trials rows) measurement {
		return trials.eachRepetition(func(rs rows) float64 {
			var slopes []float64
			for _, instance := range rs.instances() {
				slopes = append(slopes, logSlope(instance.values(colM), instance.values(colRandomError)))
			}
			return portable.Mean(slopes)
		})
	})...)
	worst := func(rs rows) measurement { return rs.extreme(1, colRandomError) }
	a.openClaim("Experiment 1", "error at m = 5n, on the worst of them", natural.where(colBudget, "5n").read(atMost(0.07), worst)...)
	a.openClaim("Experiment 1", "error at m = 5n ln n, on the worst of them", anyBase.where(colBudget, "5n ln n").read(atMost(0.02), worst)...)

	const n, epsilon, delta = 100, 0.1, 0.05
	m, _ := sample.CoresetSize(n, epsilon, delta) // the constants are in range
	sized := a.run(10, Parameters{Families: []string{euclidean}, Sizes: []int{n}, Budgets: []string{strconv.Itoa(m)}})
	a.claim("thm:coreset", fmt.Sprintf("searched error at the theorem's m = %d for ε = %v, δ = %v, n = %d", m, epsilon, delta, n),
		atMost(epsilon), trialsOf(sized.values(colSearchedError)))
}

// logSlope returns the slope of ln y against ln x. It overwrites both.
func logSlope(x, y []float64) float64 {
	for i := range x {
		x[i], y[i] = portable.Log(x[i]), portable.Log(y[i])
	}
	freedom := float64(len(x) - 1)
	return portable.Comoment(x, y) / freedom / (portable.Comoment(x, x) / freedom)
}

func (a *auditor) constraints() {
	all := a.run(5, Parameters{}).where(colInstance, euclidean)
	trials := all.where(colMethod, oneCut)
	measures := []column{colLP, colRounds, colAdded, colAddedShare}
	names := []string{"LP*", "iterations", "active constraints (cuts added)", "their share in %"}
	for _, line := range []struct {
		n       float64
		figures string
	}{{20, "15.00 156 155 4.5"}, {30, "35.50 371 370 3.0"}, {50, "99.49 1077 1076 1.8"}, {75, "226.19 2404 2403 1.2"}} {
		var added target
		for i, figure := range strings.Fields(line.figures) {
			t := printed(figure, 1)
			switch measures[i].Name {
			case colAdded.Name:
				added = t
			case colAddedShare.Name: // it is that count again, and its rounding to two digits must not turn the verdict
				percent := 200 / (line.n * (line.n - 1) * (line.n - 2))
				t.low, t.high = min(t.low, percent*added.low), max(t.high, percent*added.high)
			}
			a.claim("tab:constraint", fmt.Sprintf("%s, n = %v", names[i], line.n), t, trialsOf(trials.whereNumber(colN, line.n).values(measures[i])))
		}
	}
	a.claim("sec:constraint", "share of the triangle inequalities used, in %, at the worst size", atMost(5), trials.extreme(1, colAddedShare))
	a.claim("thm:constraint-sparsify", "binding cuts / n(n − 1)/2, at the worst size", atMost(1), trials.eachRepetition(func(rs rows) (most float64) {
		for _, r := range rs {
			most = max(most, 2*r.number(colBinding)/r.number(colN)/(r.number(colN)-1))
		}
		return most
	}))
	a.claim("alg:sparse-lp", "the warm start finds most cuts: rounds with it / rounds without, at the largest size", atMost(0.5),
		all.largest().eachRepetition(func(rs rows) float64 {
			return rs.where(colMethod, warmStart).mean(colRounds) / rs.where(colMethod, oneCut).mean(colRounds)
		}))
}

func (a *auditor) witness() {
	budgets := witnessTableBudgets()
	trials := a.run(paperRepetitions, Parameters{Sizes: []int{50, 100, 200, 500}, Budgets: budgets})
	for _, line := range []struct {
		n       float64
		figures string
	}{
		{50, "0.009 0.037 0.138 0.624 0.983 1.000"},
		{100, "0.009 0.039 0.144 0.628 0.985 1.000"},
		{200, "0.009 0.037 0.145 0.630 0.983 1.000"},
		{500, "- 0.039 - 0.633 0.983 1.000"},
	} {
		a.tableRow("tab:witness", fmt.Sprintf("share with a witness, n = %v", line.n), line.figures, paperRepetitions, only(trials.whereNumber(colN, line.n)), budgets, colFraction)
	}
	a.claim("fig:witness", "share with a witness at m = n^1.5, at the worst size", atLeast(0.98), trials.where(colBudget, "n^1.5").extreme(-1, colFraction))
}

// sparseOverFull pairs each run of a sparse method that keep picks with Full LP-PIVOT on the same instance.
func sparseOverFull(keep func(row) bool) func(rows) float64 {
	return func(repetition rows) float64 {
		var ratios []float64
		for _, instance := range repetition.groups(colInstance, colN, colEta) {
			for _, r := range instance.having(colGamma).filter(keep) {
				ratios = append(ratios, r.number(colCost)/instance.where(colAlgorithm, fullPivot).mean(colCost))
			}
		}
		return portable.Mean(trialsOf(ratios).values)
	}
}

// The paper's experiments do not name their rounding functions. Its set-up has KwikCluster
// see only the sample, while its table shows that constant in m, as PIVOT would be.
func (a *auditor) baselines() {
	const paperTrials = 15
	budgets := []string{"25", "50", "100", "353", "706"}
	var roundings setUps
	for _, name := range []string{choice.RoundingFanLeeLee, choice.RoundingChawla, choice.RoundingIdentity} {
		roundings = append(roundings, setUp{"rounding " + name, a.run(paperRepetitions, Parameters{
			Families: []string{sbm, euclidean}, Sizes: []int{50}, Budgets: budgets, Rounding: name, Methods: paperMethods(), forClaims: true,
		})})
	}
	all, blocks := roundings[0].trials, roundings.where(colInstance, sbm)
	a.tableRow("tab:baselines", "ratio of Sparse-LP-Pivot", "8.31 7.98 7.08 2.43 2.32", paperTrials, blocks.where(colAlgorithm, sparsePivot), budgets, colRatio)
	a.openClaim("tab:baselines", "ratio of Full LP-PIVOT", blocks.where(colAlgorithm, fullPivot).read(printed("2.32", paperTrials), valuesOf(colRatio))...)
	kwik := setUps{{"KwikCluster sees every sign", blocks[0].trials.where(colAlgorithm, plainPivot)}}
	for _, m := range budgets {
		kwik = append(kwik, setUp{"KwikCluster sees a sample of " + m, blocks[0].trials.where(colAlgorithm, kwikCluster).where(colBudget, m)})
	}
	a.openClaim("tab:baselines", "ratio of KwikCluster, one figure for every m", kwik.read(printed("2.32", paperTrials), valuesOf(colRatio))...)
	sparse := blocks[0].trials.where(colAlgorithm, sparsePivot)
	a.tableRow("tab:baselines", "Γ̄w", "0.981 0.930 0.731 0.017 0.000", paperTrials, only(sparse), budgets, colGamma)
	a.claim("sec:experiments", "Γ̄w at the table's budgets below the threshold, the least", atLeast(0.7), sparse.where(colBudget, budgets[:3]...).extreme(-1, colGamma))
	for _, family := range []string{sbm, euclidean} {
		a.openClaim("fig:baselines", "Sparse-LP-Pivot meets Full LP-PIVOT at m = n^1.5: quotient of costs, "+family,
			roundings.where(colInstance, family).read(printed("1.00", paperTrials), func(rs rows) measurement {
				return rs.eachRepetition(sparseOverFull(func(r row) bool { return r.label(colBudget) == "353" }))
			})...)
	}
	a.claim("lem:baseline-pivot", "ratio of Full LP-PIVOT on Euclidean weights, n = 50", atMost(paperAlpha),
		trialsOf(all.where(colInstance, euclidean).where(colAlgorithm, fullPivot).values(colRatio)))
}

func (a *auditor) robustness() {
	// At n = 300 each repetition takes nine large solves.
	all := a.run(10, Parameters{Repetitions: 5, Methods: []string{sparsePivot, fullPivot}, forClaims: true})
	sparse := all.where(colAlgorithm, sparsePivot)
	a.claim("thm:robust-sparse-pivot", "(cost − α LP(x)) / (W Γ̄w) is at most L, at the worst η and budget on Euclidean instances", atMost(paperLipschitz),
		sparse.where(colInstance, euclidean).quotient(colExcess, colGamma).extreme(1, colExcess))
	a.claim("Experiment 5", "where Γ̄w < 0.05 Sparse-LP-Pivot matches Full LP-PIVOT: quotient of costs", printed("1.00", paperRepetitions),
		all.eachRepetition(sparseOverFull(func(r row) bool { return r.number(colGamma) < 0.05 })))
	correlation := func(rs rows) float64 {
		rs = rs.having(colRatio).having(colGamma)
		x, y := rs.values(colGamma), rs.values(colRatio)
		return portable.Comoment(x, y) / math.Sqrt(portable.Comoment(x, x)*portable.Comoment(y, y))
	}
	strong := func(trials rows) []reading {
		r := trials.eachRepetition(correlation)
		return []reading{{"strong is r ≥ 0.7", atLeast(0.7), r}, {"strong is r ≥ 0.5", atLeast(0.5), r}}
	}
	a.openClaim("fig:gamma", "the correlation of Γ̄w and the ratio is strong: Pearson's r over all instances", strong(sparse)...)
	for _, family := range []string{euclidean, general, sbm, "polblogs" + ballSuffix, "facebook" + ballSuffix} {
		a.openClaim("fig:gamma", "the same within a family: "+family, strong(sparse.where(colInstance, family))...)
	}
	for _, eta := range []float64{0, 0.05} {
		trials := all.where(colAlgorithm, fullPivot).where(colInstance, euclidean).whereNumber(colEta, eta)
		a.openClaim("prop:tree-metric, remark", fmt.Sprintf("ρ at γ = 0.1 on Euclidean instances, η = %v", eta),
			reading{"ρ of the worst pair", atLeast(0.3), trialsOf(trials.values(colLeastRho))},
			reading{"ρ of an average pair", atLeast(0.3), trialsOf(trials.values(colMeanRho))})
	}
}

// quotient divides one column by another, in the rows where that is defined.
func (rs rows) quotient(c, by column) (divided rows) {
	for _, r := range rs {
		if r.number(by) > 0 {
			divided = append(divided, r.with(numbers{c: r.number(c) / r.number(by)}))
		}
	}
	return divided
}

// peeling keeps all nodes together, but for one end of each negative pair that it sees inside the cluster.
func peeling() cluster.Method {
	return cluster.NewMethod("one cluster less an end of each negative pair", cluster.Needs{Signs: cluster.Sampled}, func(p *cluster.Problem) ([]int, error) {
		labels := make([]int, p.Nodes)
		for u := range labels {
			for _, v := range p.Sample.Neighbors(u) {
				if u < int(v) && labels[u] == labels[v] && p.Weight(u, int(v)) < 0 {
					labels[v] = int(v)
				}
			}
		}
		return labels, nil
	})
}

// The paper's table names neither its algorithm nor its denominator. The readings are each of its five
// algorithms and one more, over the optimum, over LP*, and over the cost of the clustering in its proof.
func (a *auditor) lowerBound() {
	const n = 100
	budgets := lowerBoundTableBudgets()
	methods := append([]string{fullPivot}, slices.DeleteFunc(paperMethods(), func(label string) bool { return label == fullPivot })...)
	// A small sample seldom holds a negative pair, so it takes many trials to see the spread.
	table := a.run(100, Parameters{Repetitions: 400, Sizes: []int{n}, Budgets: budgets, Methods: methods, Own: []cluster.Method{peeling()}, forClaims: true})
	type denominator struct {
		name  string
		value float64
	}
	read := func(distribution string, denominators ...denominator) (readings setUps) {
		for _, by := range denominators {
			for _, label := range append(methods, cluster.Label(peeling())) {
				trials := table.where(colInstance, distribution).where(colAlgorithm, label)
				for i, r := range trials {
					trials[i] = r.with(numbers{colRatio: r.number(colCost) / by.value})
				}
				readings = append(readings, setUp{label + " / " + by.name, trials})
			}
		}
		return readings
	}
	// On D₀ the three denominators are equal. The proof leaves all k nodes of the clique alone.
	k := datasets.CliqueSize(n)
	a.tableRow("tab:lower", "ratio on D₀", "1.2 1.2 1.4 2.2 3.1 5.2", 10, read(d0, denominator{"optimum", cliqueOptimum(d0, n)}), budgets, colRatio)
	a.tableRow("tab:lower", "ratio on D₁", "490 490 490 451 425 343", 10, read(d1, denominator{"optimum", cliqueOptimum(d1, n)},
		denominator{"LP*", cliqueLPOptimum(n)}, denominator{"the proof's clustering", float64(k*(n-k) + (n-k)/2)}), budgets, colRatio)

	growth := a.run(10, Parameters{Budgets: budgets[:1], Methods: []string{plainPivot}}).where(colInstance, d1)
	a.claim("thm:lower-bound", "PIVOT's ratio on D₁ grows as n^1.5: slope of ln ratio against ln n, m = 0.05n", printed("1.5", 10),
		growth.eachRepetition(func(rs rows) float64 { return logSlope(rs.values(colN), rs.values(colRatio)) }))
	a.claim("lem:approx-gap", "the same for one cluster, exactly, from n = 100 to 400", printed("1.5", 1),
		exactly(logSlope([]float64{100, 400}, []float64{oneClusterRatio(100), oneClusterRatio(400)})))
}
