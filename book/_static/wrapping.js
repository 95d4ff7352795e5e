// MathJax 3 cannot break a line. Here the terms of a display that is too wide are gathered, and book.css lets them flow.
const ROWS = "mjx-math, mjx-mtd, mjx-mrow, mjx-texatom, mjx-mstyle";
const UNBROKEN = "mjx-msub, mjx-msup, mjx-msubsup, mjx-mover, mjx-munderover, mjx-msqrt, mjx-mrow:has(> mjx-mtable)";
// A flex box would align these by their accent or upper limit, so each gets a line of its own to stand on.
const STACKED = "mjx-mover, mjx-munderover";
const SIGN = "mjx-mo:is([space='3'], [space='4'], mjx-mstyle + *)";
const WIDE_SPACE = "mjx-mstyle:has(> mjx-mspace[style*='width: 2em'])";
// Where lines may break, with the largest and the least type, as shares of the usual size. The first that fits is used.
const LAYOUTS = [["", 1, 0.88], ["between", 0.9, 0.78], ["within", 0.85, 0.7]];

// A term begins at a sign or a relation, or after a wide space. A sign keeps to what follows it.
function gatherTerms(row) {
  const add = (parent, name) => parent.appendChild(document.createElement(name));
  const signs = new Set(row.querySelectorAll(`:scope > ${SIGN}`));
  let term, signed;
  for (const part of [...row.children]) {
    if (!term || signs.has(part) || term.lastChild.matches(WIDE_SPACE)) term = add(row, "mjx-term");
    const place = signs.has(part) ? add(term, "mjx-signed") : signed && !part.matches("mjx-mrow") ? signed : term;
    signed = signs.has(part) && place;
    (part.matches(STACKED) ? add(place, "mjx-stacked") : place).append(part);
  }
  row.classList.add("terms");
}

function gatherRows(formula) {
  for (const row of formula.querySelectorAll(`:is(${ROWS}):not(.terms)`)) if (!row.closest(UNBROKEN)) gatherTerms(row);
}

function fit(display) {
  const formula = display.querySelector("mjx-math");
  for (const [breaks, largest, least] of LAYOUTS) {
    if (breaks) gatherRows(display);
    delete display.dataset.breaks;
    if (breaks) display.dataset.breaks = breaks;
    formula.style.fontSize = `${largest}em`;
    if (formula.scrollWidth <= display.clientWidth) return;
    const size = (0.98 * largest * display.clientWidth) / formula.scrollWidth;
    formula.style.fontSize = `${Math.max(size, least)}em`;
    if (size >= least) return;
  }
}

typeset.then(() => {
  const widths = new Map();
  const observer = new ResizeObserver((changes) => {
    for (const { target, contentRect } of changes) {
      if (widths.get(target) !== contentRect.width) requestAnimationFrame(() => fit(target));
      widths.set(target, contentRect.width);
    }
  });
  for (const display of document.querySelectorAll("mjx-container[display]")) observer.observe(display);

  // A formula within a sentence breaks between its terms, once it is wider than its line.
  const inline = new ResizeObserver((changes) => {
    const tooWide = ({ target }) => target.querySelector("mjx-math")?.offsetWidth > target.clientWidth + 2;
    for (const { target } of changes.filter(tooWide)) {
      inline.unobserve(target);
      requestAnimationFrame(() => {
        gatherRows(target);
        target.dataset.breaks = "within";
      });
    }
  });
  for (const formula of document.querySelectorAll("span.math")) inline.observe(formula);
});
