package memory

// CheckMore is Check for bytes that come on top of all that the program holds, such as the next stage of a large load.
func CheckMore(bytes float64, work string) error {
	const alwaysFits = 4 << 20
	if bytes <= alwaysFits {
		return nil
	}
	return refusal(bytes, unheld(Limit(), bytes), work)
}
