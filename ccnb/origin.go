package ccnb

import (
	"context"

	"github.com/ccnb-go/corrclust/connectors"
)

// origin is how an instance was loaded. A sweep of the threshold reads the source
// again through it, since the values cannot be had back from the weights to the last bit.
type origin struct {
	options connectors.Options
	read    func(context.Context, connectors.Options) (*connectors.Result, error)
}
