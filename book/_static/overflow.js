// A phone draws no scroll bars, so a formula that is cut off reads as another formula.
// Name in `data-more` the sides on which a box has more to show. book.css draws the sign.
window.addEventListener("load", async () => {
  const BOXES = `div.math > mjx-container, span.math, pre, .cell_output .output,
    .pst-scrollable-table-container, table.indextable`;
  const SLACK = 3; // pixels: an italic letter overhangs its box

  const mark = (box) => {
    const hidden = {
      left: box.scrollLeft,
      right: box.scrollWidth - box.clientWidth - box.scrollLeft,
    };
    const sides = Object.keys(hidden).filter((side) => hidden[side] > SLACK);
    if (sides.length) box.dataset.more = sides.join(" ");
    else delete box.dataset.more;
  };

  await window.MathJax?.startup?.promise;
  const resizes = new ResizeObserver((changes) => changes.forEach((c) => mark(c.target)));
  for (const box of document.querySelectorAll(`.bd-article :is(${BOXES})`)) {
    resizes.observe(box);
    box.addEventListener("scroll", () => mark(box), { passive: true });
  }
});
