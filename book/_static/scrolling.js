// A box that scrolls is a Tab stop with a name, and one that does not is none. A wide table keeps its row labels in view.
const BOXES = ".scroll, .pst-scrollable-table-container, .cell_output > .output, .math, .highlight-text, pre";
const LABELS_SHARE = 0.6; // The most of a box's width that row labels may keep.

function nameOf(box) {
  const kind = box.querySelector("table") ? "Table" : box.matches(".math") ? "Formula" : "Code or output";
  const heading = box.closest("section")?.querySelector("h1, h2, h3, h4")?.textContent.replace(/#$/, "");
  return captionOf(box)?.textContent.trim() ?? `${kind} in “${heading}”`;
}

// Where each column of labels stops, by its index, and the width that they keep.
// A table that marks none is labelled by its first column.
function labelStops(box) {
  const cells = [...(box.querySelector(":scope > table > tbody > tr")?.cells ?? [])], stops = new Map();
  const marked = cells.filter((cell) => cell.matches("th"));
  let left = 0;
  for (const cell of marked.length ? marked : cells.slice(0, 1).filter((cell) => !cell.id)) {
    const { width } = cell.getBoundingClientRect();
    if (left + width > LABELS_SHARE * box.clientWidth) break;
    stops.set(cell.cellIndex, left);
    left += width;
  }
  return { stops, kept: left };
}

function equip({ box, scrolls, stops, kept }) {
  const isStop = scrolls && !box.querySelector("[role=grid]"); // A grid is a stop already, and its arrow keys scroll it.
  for (const [name, value] of Object.entries({ tabindex: 0, role: "group", "aria-label": isStop && nameOf(box) })) {
    if (isStop) box.setAttribute(name, value);
    else box.removeAttribute(name);
  }
  box.classList.toggle("scrolls", scrolls);
  box.style.scrollPaddingLeft = kept ? `${kept}px` : "";
  for (const cell of all(":scope > table .pinned", box)) cell.classList.remove("pinned");
  for (const [index, left] of stops) {
    for (const cell of all(`:scope > table tr > :nth-child(${index + 1}):not([colspan])`, box)) {
      cell.classList.add("pinned");
      cell.style.left = `${left}px`;
    }
  }
}

typeset.then(() => {
  const measure = ({ target: box }) => {
    const overflows = box.scrollWidth > box.clientWidth + 1 || (box.matches(".scroll") && box.scrollHeight > box.clientHeight + 1);
    const scrolls = overflows && getComputedStyle(box).overflowX !== "visible";
    return { box, scrolls, ...(scrolls ? labelStops(box) : { stops: [] }) };
  };
  // All are measured before any is changed, so that the page is laid out once.
  const observer = new ResizeObserver((changes) => changes.map(measure).forEach(equip));
  for (const box of all(`article :is(${BOXES})`)) observer.observe(box);
});
