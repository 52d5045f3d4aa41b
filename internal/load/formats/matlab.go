package formats

import (
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/matfile"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/typed"
)

func init() {
	// MATLAB's save -ascii writes a text table under the same extension.
	register(format{
		Signature: sniff.Signature{Name: choice.FormatMAT, Aliases: []string{"matlab"}, Magic: matfile.Is, SharedExtension: true, Tabular: true},
		decode:    decodeMATLAB,
	})
}

func decodeMATLAB(in *input) (*decoded.Content, error) {
	arrays, err := matfile.Read(in.ctx, in.file.Data, in.limits.Unpack())
	if err != nil {
		return nil, err
	}
	arrays = checkTexts(arrays...)
	problem, found := matfile.Problem(arrays)
	if !found || in.Member != "" {
		return in.variables(arrays, 1)
	}
	// SuiteSparse says which matrix is the graph, and which list names its nodes.
	if !scalar.AreDistinct(problem.Names) {
		problem.Names = nil
		in.notes.Add("Nodes are named by number, since some names are empty or repeated.")
	}
	content, err := in.array(problem.Matrix, problem.Names, 1)
	if err != nil {
		return nil, diag.Within("variable "+diag.Quote(problem.Matrix.Name), err)
	}
	content.Arcs.Title = strings.ToValidUTF8(problem.Title, "?")
	in.offerOthers(content, problem.Matrix, slices.DeleteFunc(arrays, func(a typed.Array) bool {
		return a.Name == problem.Matrix.Name || strings.Count(a.Name, ".") == 1 && a.Kind == typed.Text || a.Name == "Problem.id" || slices.Equal(cellsOf(a), problem.Names) && a.Len() > 0
	}))
	return content, nil
}
