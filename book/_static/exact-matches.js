// A page opened from a file may not fetch the others for excerpts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
const asked = (new URLSearchParams(location.search).get("q") ?? "").trim().toLowerCase();

// Above the search results: links to the id that was asked for, or to each cell that prints the value.
function showExactMatches() {
  const MOST = 20;
  // An id may come with punctuation, or within a link or a BibTeX key.
  const wanted = asked.match(/[a-z]+\d{4}(?:-[^\s,;{}[\]]*\w)?(?=\W*$)/)?.[0];
  const plain = (value) => value.replace(/(?<=\d),(?=\d{3})|^\+|\.$/g, "").replace("−", "-").toLowerCase();
  const found = PLACES.filter(([id, , printed]) => id.toLowerCase() === wanted || (printed && plain(printed) === plain(asked)));
  if (!asked || !found.length) return;
  const make = (name, properties, ...parts) => {
    const element = Object.assign(document.createElement(name), properties);
    element.append(...parts);
    return element;
  };
  const lines = found.map(([id, href, , words]) => make("li", {}, make("a", { href }, id), `: ${words}`));
  const rest = lines.splice(MOST);
  const matches = make("div", { id: "exact-matches" }, make("h2", {}, "Exact matches"), make("ul", {}, ...lines));
  if (rest.length) matches.append(make("details", {}, make("summary", {}, `${rest.length} more`), make("ul", {}, ...rest)));
  document.getElementById("search-results").before(matches);
}

// A paper's chapter comes before the pages that only mention its authors.
function score([page, , , , usual]) {
  const words = asked.match(/[\p{L}\d]+/gu).filter((word) => !["et", "al", "and"].includes(word));
  return usual + (words.every((word) => AUTHORS[page]?.includes(word)) ? 100 : 0);
}

// Excerpts come from a page's prose. Its formulas are LaTeX until they are typeset, so only the plainest are kept.
function prose(html, anchor) {
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const part of all(".headerlink, script, style, pre, form, .cite, details.hide", page)) part.remove();
  for (const formula of all(".math", page)) {
    formula.textContent = formula.textContent.match(/^\\\(([^\\_^{}]*)\\\)$/)?.[1] ?? "…";
  }
  return (page.getElementById(anchor.slice(1)) ?? page.querySelector("article")).textContent.replace(/\s+/g, " ");
}

// This runs before Sphinx's own listener, which starts the search.
document.addEventListener("DOMContentLoaded", () => {
  Scorer.score = score;
  Search.htmlToText = prose;
  showExactMatches();
});
