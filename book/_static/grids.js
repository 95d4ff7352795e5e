// A table of values or claims is one stop for the Tab key, and the arrow keys move inside it.
const CELL = ".optima td:is([id], [data-id])";

function makeCurrent(cell) {
  cell.closest("table").querySelector("td[tabindex]")?.removeAttribute("tabindex");
  cell.tabIndex = 0;
}

function neighbour(cell, { key, ctrlKey }) {
  const table = cell.closest("table"), row = all(CELL, cell.parentElement);
  const column = () => [...table.rows].map((line) => line.cells[cell.cellIndex]).filter((other) => other.matches(CELL));
  const step = (line, by) => line[line.indexOf(cell) + by] ?? cell;
  switch (key) {
    case "ArrowLeft": return step(row, -1);
    case "ArrowRight": return step(row, 1);
    case "ArrowUp": return step(column(), -1);
    case "ArrowDown": return step(column(), 1);
    case "Home": return (ctrlKey ? all(CELL, table) : row).at(0);
    case "End": return (ctrlKey ? all(CELL, table) : row).at(-1);
  }
}

function enterAtTarget() {
  const target = linkTarget();
  if (target?.matches(CELL)) makeCurrent(target);
}

addEventListener("DOMContentLoaded", () => {
  for (const table of all("article .scroll > table")) {
    const first = table.querySelector(CELL);
    if (!first) continue;
    table.setAttribute("role", "grid");
    table.ariaLabel = nameOf(table.parentElement);
    table.ariaReadOnly = "true";
    makeCurrent(first);
  }
  enterAtTarget();
});
addEventListener("hashchange", enterAtTarget);
addEventListener("keydown", (event) => {
  const cell = event.target, next = cell.matches(CELL) && !event.altKey && !event.metaKey && neighbour(cell, event);
  if (!next) return;
  event.preventDefault();
  makeCurrent(next);
  next.focus({ preventScroll: true });
  next.scrollIntoView({ block: "nearest", inline: "nearest" });
});
