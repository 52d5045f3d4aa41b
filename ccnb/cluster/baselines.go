package cluster

import (
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/solve/baseline"
)

// baselineMethods are the published heuristics with which a new method is usually compared.
func baselineMethods() Table {
	onSigns := func(name, label, summary string, cluster func(*Problem, *signed.Instance) ([]int, error)) Method {
		return yielding{function{Description{name, label, summary, Needs{Signs: All}}, func(p *Problem) ([]int, error) {
			in, err := baseline.Prepare(p.Instance())
			if err != nil {
				return nil, err
			}
			labels, err := cluster(p, in)
			if err != nil {
				return nil, err
			}
			return labels, p.ctx.Err()
		}}}
	}
	return Table{
		onSigns(choice.MethodGAEC, "GAEC", "greedy additive edge contraction", gaec),
		onSigns(choice.MethodGAECKL, "GAEC + KL", "gaec, and then Kernighan–Lin with joins", gaecKernighanLin),
		onSigns(choice.MethodMatchFlipPivot, "MatchFlipPivot",
			"PIVOT after the signs of disjoint open wedges are flipped", matchFlipPivot),
		onSigns(choice.MethodModifiedPivot, "ModifiedPivot", "PIVOT that expels loose members, and admits close outsiders", modifiedPivot),
		onSigns(choice.MethodAgreement, "Agreement", "joins neighbours whose neighbourhoods nearly agree", agreement),
		yielding{function{Description{choice.MethodQECCHeur, "QECC-heur",
			"qecc whose pivots are ends of positive pairs", Needs{Signs: Chosen}}, qeccHeur}},
	}
}

func gaec(p *Problem, in *signed.Instance) ([]int, error) {
	return baseline.GAEC(p.ctx, in, p.Rand), nil
}

func gaecKernighanLin(p *Problem, in *signed.Instance) ([]int, error) {
	return baseline.KernighanLin(p.ctx, in, baseline.GAEC(p.ctx, in, p.Rand)), nil
}

func matchFlipPivot(p *Problem, in *signed.Instance) ([]int, error) {
	flipped, err := baseline.MatchAndFlip(p.ctx, in)
	if err != nil {
		return nil, err
	}
	return Pivot(flipped, p.source), nil
}

func modifiedPivot(p *Problem, in *signed.Instance) ([]int, error) {
	return baseline.ModifiedPivot(p.ctx, in, p.Rand), nil
}

func agreement(p *Problem, in *signed.Instance) ([]int, error) {
	return baseline.Agreement(p.ctx, in), nil
}

func qeccHeur(p *Problem) ([]int, error) {
	positive := func(u, v int) bool { return p.Weight(u, v) > 0 }
	return baseline.QECCHeuristic(p.ctx, p.Nodes, p.Budget, positive, p.Rand), p.ctx.Err()
}
