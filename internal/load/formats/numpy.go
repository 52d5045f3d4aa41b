package formats

import (
	"os"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/npyfile"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/typed"
	"github.com/ccnb-go/corrclust/internal/load/unpack"
)

func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatNPY, Aliases: []string{"numpy"}, Magic: npyfile.Is, Tabular: true},
		decode:    decodeNPY,
	})
	register(format{Signature: sniff.Signature{Name: choice.FormatNPZ, Archive: npyfile.IsArchive, Tabular: true}, decode: decodeNPZ})
}

func decodeNPY(in *input) (*decoded.Content, error) {
	array, err := readNPY(in)
	if err != nil {
		return nil, err
	}
	return in.array(checkTexts(array)[0], nil, 0)
}

func readNPY(in *input) (typed.Array, error) {
	switch {
	case in.file.OnDisk:
		return npyfile.OpenRows(in.file.Name, func(file *os.File) ([]byte, error) { return unpack.File(in.ctx, file, in.limits.Unpack()) })
	case in.Vectors:
		return npyfile.ReadRows(in.file.Data)
	}
	return npyfile.Read(in.file.Data)
}

func decodeNPZ(in *input) (*decoded.Content, error) {
	read := npyfile.ReadArchive
	if in.Vectors {
		read = npyfile.ReadArchiveRows
	}
	arrays, err := read(in.file.Members)
	if err != nil {
		return nil, err
	}
	in.Member = strings.TrimSuffix(in.Member, ".npy")
	return in.variables(checkTexts(arrays...), 0)
}
