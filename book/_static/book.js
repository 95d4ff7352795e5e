// Colour mode, links into folds and tables, Back, printing, downloads, and what the theme leaves undone.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const look = document.documentElement.dataset;

// The device sets the colours until the reader chooses. Done before the page is drawn, so that it does not flash.
look.mode ||= "auto";
if (look.mode === "auto") look.theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";

// Settles when the formulas have their final size, and the page has stopped moving.
const typeset = new Promise((resolve) => addEventListener("load", resolve))
  .then(() => window.MathJax?.startup?.promise)
  .then(() => document.fonts.ready);

function captionOf(box) {
  const before = box.previousElementSibling;
  return before?.matches(".caption-line, summary") ? before : null;
}

const linkTarget = () => document.getElementById(decodeURIComponent(location.hash.slice(1)));

// Opens the folds round the link's target. A cell lands with its table's caption at the top of the window.
function reveal() {
  const target = linkTarget();
  if (!target) return;
  const study = target.querySelector(":scope > h2 + details.study");
  for (let fold = study ?? target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  const box = target.closest(".scroll");
  if (box && target.matches("td")) target.scrollIntoView({ block: "center", inline: "end" });
  (box ? captionOf(box) ?? box : target).scrollIntoView();
}

// Each entry of the history keeps its place and its open folds. The browser would keep only the place,
// and would go to it before the formulas are typeset.
history.scrollRestoration = "manual";
let reached = location.hash;
function remember() {
  if (location.hash !== reached) return; // The address has changed, and we have yet to go there.
  history.replaceState({ top: scrollY, open: all("article details").map((fold) => fold.open) }, "");
}

function arrive(place) {
  reached = location.hash;
  if (!place) return reveal();
  all("article details").forEach((fold, index) => (fold.open = place.open[index]));
  scrollTo(0, place.top);
}

addEventListener("DOMContentLoaded", async () => {
  const place = history.state;
  let moved = false, timer;
  for (const event of ["wheel", "pointerdown", "keydown", "hashchange"]) addEventListener(event, () => (moved = true));
  arrive(place);
  await typeset;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame); // wrapping.js takes two.
  if (!moved) arrive(place);
  addEventListener("scroll", () => {
    clearTimeout(timer);
    timer = setTimeout(remember, 200);
  });
});
addEventListener("hashchange", () => arrive(history.state));
addEventListener("click", ({ target }) => {
  const link = target.closest("a[href]");
  if (!link) return;
  link.closest("dialog")?.close(); // A phone's drawer.
  remember();
  if (link.href === location.href) setTimeout(reveal); // The hash does not change, but its fold may have been closed.
});

// Paper is white, and cannot unfold or scroll.
const PAPER_WIDTH = 620; // Pixels across the text of an A4 page, with room to spare.
addEventListener("beforeprint", () => {
  const { theme } = look, closed = all("article details:not([open])");
  const set = (open, colours) => {
    for (const fold of closed) fold.open = open;
    look.theme = colours;
  };
  set(true, "light");
  const tables = all("article .scroll > table");
  for (const table of tables) table.style.width = "min-content";
  const widths = tables.map((table) => table.offsetWidth);
  tables.forEach((table, index) => (table.style.cssText = `--fit: ${Math.min(1, PAPER_WIDTH / widths[index])}`));
  addEventListener("afterprint", () => set(false, theme), { once: true });
});

addEventListener("DOMContentLoaded", () => {
  // A page opened from a file ignores this, but then the reader has the files already.
  for (const link of all("article a:is([href*='downloads/'], [href*='_sources/']), .dropdown-download-buttons a")) link.download = "";
  // A control's name must hold the words that it shows, for those who work it by voice.
  for (const control of all(".search-button-field, details.hide > summary")) control.removeAttribute("aria-label");
  for (const button of all(".theme-switch-button")) button.ariaLabel = "Colour mode: light, dark or system settings";
});
