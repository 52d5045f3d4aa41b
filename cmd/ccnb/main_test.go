package main

import (
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }
