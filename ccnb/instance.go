package ccnb

import (
	"fmt"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/seed"
)

// Instance is a signed graph, with all the methods of signed.Instance.
type Instance struct {
	*signed.Instance
}

// Ball returns a breadth-first ball of size nodes over the positive pairs. It reads Seed.
func (in *Instance) Ball(size int, options ...Option) *Instance {
	ball := in.Instance.Ball(size, seed.Source(newSettings(options).seed, "ball"))
	return &Instance{Instance: ball.WithTitle(fmt.Sprintf("%s, ball of %d", in.Title(), ball.Nodes()))}
}
