// A notebook that comes from a server is told that address, so that it can fetch the package by itself.
addEventListener("click", async (event) => {
  const link = event.target.closest("a[href*='_sources/'][href$='.ipynb']");
  if (!link || !location.protocol.startsWith("http")) return;
  event.preventDefault();
  const notebook = await (await fetch(link.href)).json(), [setUp] = notebook.cells;
  const book = JSON.stringify(link.origin + link.pathname.replace(/\/_sources\/.*/, ""));
  setUp.source = setUp.source.map((line) => (line.startsWith("BOOK = ") ? `BOOK = ${book}\n` : line));
  const href = URL.createObjectURL(new Blob([JSON.stringify(notebook, null, 1)], { type: "application/x-ipynb+json" }));
  Object.assign(document.createElement("a"), { href, download: link.pathname.split("/").pop() }).click();
});
