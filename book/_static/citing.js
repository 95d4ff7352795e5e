// The panel that explains and cites a cell, a check, a table, a finding or the chapter. citable.py writes its data.
const CHECKS = document.currentScript.dataset.checks;
const PANEL = `<header><b id="check-id"></b><button name="close" aria-label="Close">✕</button></header><dl></dl>
<details><summary>What the corrected value rests on</summary><p></p></details>
<p class="copying"><select aria-label="Format of the citation"><option value="text">Text<option value="bibtex">BibTeX
<option value="csl-json">CSL-JSON</select> <button name="copy">Copy citation</button> <span role="status"></span></p>
<textarea readonly rows="4" aria-label="Citation"></textarea>
<p><a class="here">Link to this</a> <a href="../book/citing.html#does-a-citation-still-stand">Verify</a> <a class="dispute">Dispute</a></p>`;

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

// No heading gives its section an id with an underscore, so none can take the panel's style.
const panel = element("dialog", { id: "check_panel", innerHTML: PANEL }), part = (selector) => panel.querySelector(selector);
let loaded, opener, shown;

function loadChecks() {
  return (loaded ??= new Promise((onload, onerror) => document.head.append(element("script", { src: CHECKS, onload, onerror }))));
}

// A file's path on the reader's own machine has no place in a citation.
function linkTo(id) {
  const page = location.protocol.startsWith("http") ? location.origin + location.pathname : checks.page;
  return id === checks.paper ? page : `${page}#${id}`;
}

function citationOf(id, format) {
  const cited = checks.ids[id], link = linkTo(id);
  const values = { ...cited, id, link, title: format === "bibtex" ? cited.latex : cited.title };
  const escaped = (text) => (format === "csl-json" ? JSON.stringify(text).slice(1, -1) : text);
  const template = checks.templates[link.startsWith("http") ? "address" : "path"][format];
  return template.replace(/@(id|title|verdict|digest|link)@/g, (_, name) => escaped(values[name]));
}

function disputeOf(id) {
  if (!checks.repository) return "../book/citing.html#disputing-a-finding";
  const { title, digest } = checks.ids[id];
  const asked = "What is wrong: our copy, our reading, our derivation, or a cause that we missed?\n\nYour evidence:\n";
  const body = `${title}\n${linkTo(id)}\nVersion ${checks.version}, digest ${digest}\n\n${asked}`;
  return `https://github.com/${checks.repository}/issues/new?${new URLSearchParams({ title: `Dispute of ${id}`, body })}`;
}

function showCitation() {
  part("textarea").value = citationOf(shown, part("select").value);
  part("[role=status]").textContent = "";
}

function fill(id) {
  const { facts, findings, table } = checks.ids[(shown = id)];
  const links = findings.map((found) => element("a", { href: `#${found}` }, checks.findings[found]));
  const rows = [...facts, ...links.map((link) => ["Finding", link])];
  part("#check-id").textContent = id;
  part("dl").replaceChildren(...rows.flatMap(([name, fact]) => [element("dt", {}, name), element("dd", {}, fact)]));
  part("details").hidden = !checks.notes[table];
  part("details p").textContent = checks.notes[table];
  part("textarea").rows = rows.length ? 4 : 9;
  part(".here").href = id === checks.paper ? "#" : `#${id}`;
  part(".dispute").href = disputeOf(id);
  showCitation();
}

async function openPanel(id, source) {
  if (source.matches(CELL)) makeCurrent(source);
  try {
    await loadChecks();
  } catch {
    loaded = null;
    return alert(`The checks could not be loaded from ${CHECKS}. Try again, or run: optima cite ${id}`);
  }
  opener?.classList.remove("chosen");
  (opener = source).classList.add("chosen");
  fill(id);
  if (!panel.open) panel.show();
  panel.scrollTop = 0;
  panel.focus({ preventScroll: true });
  // The panel must not cover what it is about.
  const [cell, cover] = [source, panel].map((box) => box.getBoundingClientRect());
  if (cell.right > cover.left && cell.bottom > cover.top) scrollBy({ top: cell.bottom - cover.top + 12, behavior: "instant" });
}

function closePanel() {
  panel.close();
  opener.focus({ preventScroll: true });
}

async function copy() {
  const text = part("textarea");
  let copied = true;
  try {
    await navigator.clipboard.writeText(text.value);
  } catch { // A page that is served without HTTPS has no clipboard object.
    text.select();
    copied = document.execCommand("copy");
  }
  part("[role=status]").textContent = copied ? "Copied" : "Selected: copy it by hand";
}

function citeButton(id, text) {
  return element("button", { ariaHasPopup: "dialog", onclick: ({ target }) => openPanel(id, target) }, text);
}

addEventListener("DOMContentLoaded", () => {
  const tools = (...children) => element("p", { className: "tools" }, ...children);
  for (const table of all("[data-table]")) {
    const id = table.dataset.table;
    const files = Object.entries({ csv: "CSV", tex: "LaTeX" })
      .map(([suffix, name]) => element("a", { href: `../downloads/${id}.${suffix}`, download: "" }, name));
    table.querySelector(".scroll").after(tools(citeButton(id, "Cite table"), ...files, "Select a value to see why, or to cite it."));
  }
  for (const equation of all(".equation[id]")) equation.append(tools(citeButton(equation.id, "Cite this")));
  for (const box of all("details.cite")) {
    box.classList.add("paper-only");
    box.after(tools(citeButton(box.dataset.id, box.firstChild.textContent)));
  }
  for (const line of all("[data-chapter]")) line.append(citeButton(line.dataset.chapter, "Cite this chapter"));
  panel.tabIndex = -1;
  panel.setAttribute("aria-labelledby", "check-id");
  panel.addEventListener("close", () => panel.open || opener.classList.remove("chosen"));
  part("[name=close]").onclick = closePanel;
  part("[name=copy]").onclick = copy;
  part("select").onchange = showCitation;
  document.body.append(panel);
});

const openCell = (cell) => openPanel(cell.id || cell.dataset.id, cell);
addEventListener("click", ({ target }) => {
  const cell = target.closest(CELL), selection = getSelection();
  // Someone who drags over a table is selecting its text.
  if (cell) return (selection.isCollapsed || !selection.containsNode(cell, true)) && openCell(cell);
  if (panel.open && !target.closest("#check_panel, [aria-haspopup=dialog]")) panel.close();
});
addEventListener("keydown", (event) => {
  // The panel stands at the end of the page, so Tab leads out of it and back to where the reader was.
  const leaves = event.key === "Tab" && event.target.matches(event.shiftKey ? "#check_panel, #check_panel [name=close]" : "#check_panel .dispute");
  if (panel.open && (leaves || event.key === "Escape")) {
    event.preventDefault();
    return closePanel();
  }
  if (!event.target.matches(CELL) || !["Enter", " "].includes(event.key)) return;
  event.preventDefault();
  openCell(event.target);
});
