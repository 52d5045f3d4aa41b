package ccnb

import (
	"fmt"
	"os"

	"github.com/ccnb-go/corrclust/ccnb/experiment"
)

// Profile returns the size at which notebooks run: "quick", or "paper" if the
// variable CCNB_PROFILE says so. Any other value ends the cell, as Must does.
func Profile() string { return string(Must(profileOfEnvironment())) }

// ByProfile returns the argument that belongs to Profile.
func ByProfile[T any](quick, paper T) T {
	if Profile() == string(experiment.Paper) {
		return paper
	}
	return quick
}

func profileOfEnvironment() (experiment.Profile, error) {
	profile, err := experiment.ParseProfile(os.Getenv("CCNB_PROFILE"))
	if err != nil {
		return "", fmt.Errorf("CCNB_PROFILE: %w", err)
	}
	return profile, nil
}
