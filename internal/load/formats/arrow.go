package formats

import (
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/arrowfile"
	"github.com/ccnb-go/corrclust/internal/load/columnar"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{
			Name: choice.FormatArrow, Aliases: []string{"arrows", "feather", "ipc"},
			Magic: arrowfile.Is, Tabular: true,
		},
		decode: func(in *input) (*decoded.Content, error) {
			file, err := arrowfile.Open(in.file.Data)
			if err != nil {
				return nil, err
			}
			return in.storedByColumns(columnar.InMemory(file))
		},
	})
}
