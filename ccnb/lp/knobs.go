package lp

import (
	"os"
	"strconv"
)

func knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return value
}

var (
	knobQuota    = knob("quota", 1)
	knobQN       = knob("qn", 1)
	knobTries    = knob("tries", 32)
	knobEdge     = knob("edge", -1)
	knobPatience = knob("patience", 3)
	knobStride   = knob("stride", 0.1)
	knobZ0       = knob("z0", 0.45)
	knobRaise    = knob("raise", 0.1)
	knobTol      = knob("tol", 0)
	knobEvery    = knob("every", 1)
	knobMean     = knob("mean", 0)
	knobSteps    = knob("steps", 10)
	knobSweeps   = knob("sweeps", 2)
	knobKeep     = knob("keep", 0)
	knobLog      = knob("log", 0)
	knobMin      = knob("min", 0)
	knobDecay    = knob("decay", 1)
	knobPow      = knob("pow", 1)
	knobNeg      = knob("neg", 1)
	knobOmega    = knob("omega", 1)
)

func Timers() any { t := timers; clear(timers[:]); return t }
