for (const bar of document.querySelectorAll(".contents-bar")) {
  bar.lastElementChild.addEventListener("click", () => { bar.open = false; });
}

// A phone shows no scroll bar, so a box that is wider than the page says so in words.
for (const box of document.querySelectorAll(".ccnb-rows, .prose table, .appendix table, .output > pre, .prose pre")) {
  const sign = Object.assign(document.createElement("p"), {className: "scroll-sign", hidden: true});
  sign.textContent = "Scroll sideways for the rest →";
  box.before(sign);
  new ResizeObserver(() => {
    const scrolls = box.scrollWidth > box.clientWidth + 1;
    requestAnimationFrame(() => { sign.hidden = !scrolls; });
  }).observe(box);
}
