# Sourced from the checkout's root by the scripts that compile the module.
#
# They all build as a release does, and so share Go's build cache with each other and
# with the tests that compile copies of the module. Set CGO_ENABLED=1 for -race.
export CGO_ENABLED=${CGO_ENABLED:-0}
GOFLAGS=$(go env GOFLAGS)
[[ $GOFLAGS == *-trimpath* ]] || GOFLAGS="${GOFLAGS:+$GOFLAGS }-trimpath"
export GOFLAGS

tools=$PWD/.tools
mkdir -p "$tools"
