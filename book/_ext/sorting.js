// A heading's button sorts the rows by that column's keys: numbers largest first, words from A.
for (const button of document.querySelectorAll("#errata-table th button")) {
  button.addEventListener("click", () => {
    const heading = button.closest("th"), body = heading.closest("table").tBodies[0];
    const key = (row) => row.cells[heading.cellIndex].dataset.key, numeric = !isNaN(key(body.rows[0]));
    const rising = heading.ariaSort ? heading.ariaSort === "descending" : !numeric;
    const order = (a, b) => (numeric ? key(a) - key(b) : key(a).localeCompare(key(b))) * (rising ? 1 : -1);
    body.append(...[...body.rows].sort(order));
    for (const other of heading.parentNode.cells) other.ariaSort = null;
    heading.ariaSort = rising ? "ascending" : "descending";
  });
}
