package experiment

// Profile names a set of default sizes.
type Profile string

const (
	// Quick takes seconds for each experiment. The zero Profile means Quick.
	Quick Profile = "quick"
	// Paper takes the paper's sizes, and 20 repetitions.
	Paper Profile = "paper"
)

// ParseProfile returns the profile of that name. The empty name is Quick.
func ParseProfile(name string) (Profile, error) {
	switch Profile(name) {
	case "", Quick:
		return Quick, nil
	case Paper:
		return Paper, nil
	}
	return "", invalidf("unknown profile %q; the profiles are %s and %s", name, Quick, Paper)
}
