package figure

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

const undefined = "undefined"

// format returns a cell as readers see it. A number may hold markup.
func (c Column) format(cell Cell) string {
	digits := min(max(cmp.Or(c.Digits, 4), 1), 17)
	switch {
	case cell.Kind == Texts:
		return cell.Text
	case cell.Kind == Ints:
		return grouped(strconv.FormatInt(cell.Int, 10))
	case !cell.Defined() || !finite(cell.Value):
		return undefined
	case cell.Kind == Numbers || cell.SD < 0 || !finite(cell.SD):
		return formatNumber(cell.Value, digits)
	}
	// The two parts end at the same decimal place, that of the deviation's second digit at most.
	size := max(math.Abs(cell.Value), cell.SD)
	if needsExponent(size) || cell.SD == 0 {
		return formatNumber(cell.Value, digits) + " ± " + formatNumber(cell.SD, 2)
	}
	places := min(decimalPlaces(size, digits), decimalPlaces(cell.SD, 2))
	return fixed(cell.Value, places) + " ± " + fixed(cell.SD, places)
}

// key returns a cell as the name of a group or a category, with no markup.
func (c Column) key(cell Cell) string {
	if cell.Kind == Numbers {
		return strconv.FormatFloat(cell.Value, 'g', cmp.Or(c.Digits, 4)+2, 64)
	}
	return c.format(cell)
}

// formatNumber rounds to significant digits, but keeps a number's whole part, and drops trailing zeros.
func formatNumber(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	if !needsExponent(math.Abs(x)) {
		return trimZeros(fixed(x, decimalPlaces(math.Abs(x), digits)))
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	text := strings.ReplaceAll(trimZeros(mantissa)+"×10^{"+strconv.Itoa(power)+"}", "-", "−")
	return strings.TrimPrefix(text, "1×")
}

func needsExponent(size float64) bool { return size != 0 && (size < 1e-4 || size >= 1e12) }

func decimalPlaces(size float64, digits int) int {
	return max(digits-1-int(math.Floor(math.Log10(size))), 0)
}

func fixed(x float64, places int) string {
	text := strconv.FormatFloat(x, 'f', places, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return grouped(text)
}

func trimZeros(number string) string {
	if !strings.Contains(number, ".") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

// grouped adds thousands separators to a decimal number, and a true minus sign.
func grouped(number string) string {
	digits, negative := strings.CutPrefix(number, "-")
	whole, _, _ := strings.Cut(digits, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if negative {
		return "−" + digits
	}
	return digits
}
