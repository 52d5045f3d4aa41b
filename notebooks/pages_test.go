package notebooks

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/ccnb-go/corrclust/internal/host/report"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
)

const phoneWidth, phoneHeight, deskWidth = 390, 700, 1280

// looking defines what the checks below share. Each check gives a list of what a reader would object to.
const looking = `
const all = selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility());
const box = e => e.getBoundingClientRect();
const titleOf = e => (e.closest(".ccnb-table")?.querySelector(".ccnb-title") ?? e).textContent.slice(0, 60);
const nextFrame = () => new Promise(requestAnimationFrame);
const isOnScreen = e => box(e).left >= 0 && box(e).right <= innerWidth && box(e).top >= 0 && box(e).bottom <= innerHeight;
const cellOf = (row, name) => row.cells[[...row.closest("table").rows[0].cells].findIndex(c => c.textContent == name)];
const faults = [];
for (let i = 0; i < 3; i++) await nextFrame();
`

const hiddenContent = `
if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
for (const e of all(".output, .ccnb-rows, main table")) {
	const hasSign = e.previousElementSibling?.checkVisibility() && e.previousElementSibling.textContent.startsWith("Scroll");
	if (getComputedStyle(e).overflowY != "visible" && e.scrollHeight > e.clientHeight + 4) faults.push("hides rows: " + titleOf(e));
	if (e.scrollWidth > e.clientWidth + 1 && !hasSign) faults.push("hides columns with no sign: " + titleOf(e));
	if (e.scrollWidth <= e.clientWidth && hasSign) faults.push("has a needless sign: " + titleOf(e));
}`

// lastSection goes by the table of contents to the last heading, from far down the page.
const lastSection = `
const headings = all(".prose h2");
if (headings.length > 1) {
	scrollTo(0, document.documentElement.scrollHeight / 2);
	all("summary").find(e => e.textContent == "On this page" && isOnScreen(e))?.click();
	const last = headings.at(-1), link = all("a").find(a => a.hash == "#" + last.id && isOnScreen(a));
	link?.click();
	await nextFrame();
	if (!link) faults.push("no table of contents is in sight");
	else if (!last.contains(document.elementFromPoint(box(last).left + 5, box(last).top + 5))) faults.push("its link does not show the heading");
}`

const claimsInSight = `
document.querySelectorAll(".cell details").forEach(e => e.open = true);
const rows = all(".ccnb-rows tbody tr").filter(row => cellOf(row, "verdict"));
const isMarked = cell => [cell, ...cell.children].some(e => getComputedStyle(e).fontWeight >= 600);
const listed = [], differing = [];
for (const row of rows) {
	const claim = cellOf(row, "claim"), verdict = cellOf(row, "verdict"), differs = verdict.textContent == "differs";
	claim.scrollIntoView({block: "center"});
	const edge = box(row.closest(".ccnb-rows")).right + 1;
	if (![...row.cells].every(cell => !cell.textContent || isOnScreen(cell) && box(cell).right <= edge)) {
		faults.push("a part of this claim is off the screen: " + claim.textContent);
	}
	if (isMarked(verdict) != differs) faults.push("is marked wrongly: " + claim.textContent);
	if (titleOf(row).startsWith("The claims that differ")) listed.push(claim.textContent);
	else if (differs && titleOf(row).startsWith("Claims: ")) differing.push(claim.textContent);
}
if (rows.length < 100 || !listed.length || listed.join() != differing.join()) faults.push("lists " + listed + ", and not " + differing);`

// expectReadablePages looks at each page as a reader on a phone and one at a desk would.
func expectReadablePages(t *testing.T, dir string, manifest *report.Manifest) {
	page := browser.Start(t)
	for _, entry := range manifest.Notebooks {
		checks := []string{hiddenContent, lastSection}
		if entry.Name == "claims" {
			checks = append(checks, claimsInSight)
		}
		for _, width := range []int64{phoneWidth, deskWidth} {
			page.Do(chromedp.EmulateViewport(width, phoneHeight))
			page.Open(filepath.Join(dir, entry.Name+".html"))
			for _, check := range checks {
				faults := browser.Eval[[]string](page, fmt.Sprintf("(async () => {%s%s\nreturn faults})()", looking, check))
				if len(faults) > 0 {
					t.Errorf("%s at %d px: %q", entry.Name, width, faults[:min(len(faults), 3)])
				}
			}
		}
	}
}
