package figure

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// runTool runs a program of TeX or Poppler, which not every machine has.
func runTool(t *testing.T, dir string, command ...string) string {
	t.Helper()
	if _, err := exec.LookPath(command[0]); err != nil {
		t.Skipf("%s is missing", command[0])
	}
	process := exec.Command(command[0], command[1:]...)
	process.Dir = dir
	output, err := process.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command[0], err, output)
	}
	return string(output)
}

func TestPDFEmbedsItsFontAndPrintsGreek(t *testing.T) {
	dir := t.ArtifactDir()
	if err := fromGallery("lines").Save(filepath.Join(dir, "lines.pdf")); err != nil {
		t.Fatal(err)
	}
	if file := string(must(os.ReadFile(filepath.Join(dir, "lines.pdf")))); !strings.Contains(file, "/FontFile2") || !strings.Contains(file, "237.60") {
		t.Error("the PDF embeds no font, or is not 3.3 inches wide")
	}
	text := runTool(t, dir, "pdftotext", "-raw", "lines.pdf", "-")
	for _, want := range []string{"Γ", "Θ", "−", "3/2"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is missing from:\n%s", want, text)
		}
	}
}

// With -artifacts this leaves the document to look at.
func TestLaTeXCompiles(t *testing.T) {
	dir := t.ArtifactDir()
	names := NewTable("Names: ≤ ≥ ε δ D₀ n² é", Column{Name: "name", Kind: Texts}, Column{Name: "remark", Kind: Texts})
	for _, name := range append([]string{"[x", "*", `\input{absent}`, `~^"--'',,?` + "`"}, hostileNames...) {
		names.Add(Text(name), Text(""))
	}
	names.Rows[0][1] = Text(strings.Repeat("A long remark that has to wrap. ", 6))
	document := `\documentclass[twocolumn]{article}\usepackage[margin=0.8in,letterpaper]{geometry}\usepackage{booktabs,graphicx}\setlength{\columnsep}{0.3in}\begin{document}` + "\n"
	wide := &Table{Title: "Too wide", Rows: make([][]Cell, 2)}
	for i := range 12 {
		wide.Columns = append(wide.Columns, Column{Name: fmt.Sprint("a long heading with n^{3 / 2}, number ", i), Kind: Means})
		wide.Rows[0], wide.Rows[1] = append(wide.Rows[0], MeanSD(1000, 1)), append(wide.Rows[1], Cell{})
	}
	for i, table := range []*Table{results(), names, wide} {
		if err := table.Save(filepath.Join(dir, fmt.Sprint(i, ".tex"))); err != nil {
			t.Fatal(err)
		}
		document += fmt.Sprintf("\\onecolumn\\input{%d}\n", i)
	}
	document += "\\twocolumn\n"
	for _, e := range gallery() {
		if err := e.Save(filepath.Join(dir, e.name+".pdf")); err != nil {
			t.Fatal(err)
		}
		float := "figure"
		if len(e.Panels) > 1 {
			float += "*"
		}
		document += fmt.Sprintf("\\begin{%[1]s}\\centering\\includegraphics{%[2]s}\\caption{%[2]s}\\end{%[1]s}\n", float, e.name)
	}
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document+`\end{document}`), 0o666); err != nil {
		t.Fatal(err)
	}
	if log := runTool(t, dir, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"); strings.Contains(log, `Overfull \hbox`) {
		t.Errorf("something is wider than its column:\n%s", log)
	}
	text := runTool(t, dir, "pdftotext", "-layout", "paper.pdf", "-")
	for _, want := range []string{"</script>", "=1+1", `\input{absent}`, "$x$ & #1", "[U+4E2D]", "8.315 ± 0.414"} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is missing from the document", want)
		}
	}
}
