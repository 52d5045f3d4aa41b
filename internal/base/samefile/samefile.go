// Package samefile compares paths by the files that they lead to.
package samefile

import "os"

// At reports whether both paths lead to one existing file or folder.
func At(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}
