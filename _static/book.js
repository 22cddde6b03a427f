// Cues on whatever scrolls, the order of a search's results, and light colours on paper.
(() => {
  "use strict";

  const BOXES = ".brics-table, .pst-scrollable-table-container, .text_html, pre, div.math mjx-container";

  // book.css writes a hint in a box that `scrolls`, and fades its edge while there is `more`.
  function fade(box) {
    box.classList.toggle("more", box.scrollWidth - box.clientWidth - box.scrollLeft > 2);
  }

  function cue(box) {
    box.classList.remove("scrolls"); // the hint changes the overflow, so a near fit would flicker
    const [across, down] = [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight];
    const ways = [across > 2 && "sideways", down > 20 && box.matches(".brics-table") && "down"].filter(Boolean);
    box.classList.toggle("scrolls", ways.length > 0);
    box.dataset.hint = `Scroll ${ways.join(" and ")} for more`;
    if (ways.length) box.tabIndex = 0;
    fade(box);
  }

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    const sizes = new ResizeObserver((entries) => requestAnimationFrame(() => entries.forEach(({ target }) => cue(target))));
    for (const box of document.querySelectorAll(`article :is(${BOXES})`)) {
      sizes.observe(box);
      box.addEventListener("scroll", () => fade(box), { passive: true });
    }
  });

  // A reference page comes after the chapters, unless the search is for its title or for a name in it.
  function score(result) {
    const [page, title, anchor, description, points] = result;
    const query = new URLSearchParams(location.search).get("q").trim().toLowerCase();
    const numbered = anchor.match(/^#(equation|figure|exercise)-(\d+)-(\d+)$/);
    if (numbered) result[1] = `${title} > ${numbered[1].replace(/./, (c) => c.toUpperCase())} ${numbered[2]}.${numbered[3]}`;
    if (description) return `.${title.toLowerCase()}`.endsWith(`.${query.replace(/^bl\./, "")}`) ? 200 : points / 100;
    if (/\/\d+_/.test(page)) return points + 1;
    return title.toLowerCase().includes(query) ? points : points / 10;
  }

  document.addEventListener("DOMContentLoaded", () => {
    if (window.Scorer) Scorer.score = score;
  });

  const { dataset } = document.documentElement;
  let onScreen;
  addEventListener("beforeprint", () => ([onScreen, dataset.theme] = [onScreen ?? dataset.theme, "light"]));
  addEventListener("afterprint", () => ([onScreen, dataset.theme] = [undefined, onScreen ?? dataset.theme]));
})();
