// Draws the interactive figure from the data that _ext/brics_site/explorer.py puts in the page.
// Months are counted from January of the year 0, and autocorrelations are in thousandths.
(() => {
  "use strict";

  const MARGIN = { top: 22, right: 8, bottom: 42, left: 52 };
  const CONTROLS = `
    <p>Choose a market and drag the window's length, to watch the spells come and go.</p>
    <div class="explorer-controls">
      <label>Market <select></select></label>
      <label class="explorer-window">Window <input type="range" step="1"> <span aria-hidden="true"></span></label>
    </div>
    <svg role="img"></svg>
    <ul class="explorer-key">
      <li class="key-rho">Autocorrelation</li>
      <li class="key-bound">Pointwise bounds</li>
      <li class="key-spell"></li>
    </ul>
    <output aria-live="polite"></output>`;

  const count = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

  function shape(parent, name, attributes, text = "") {
    const element = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    element.textContent = text;
    parent.append(element);
  }

  function multiples(step, low, high) {
    const found = [];
    for (let value = Math.ceil(low / step) * step; value <= high; value += step) found.push(value);
    return found;
  }

  // One pair of axes for every market and window, so that only the curve moves.
  function commonAxes(markets) {
    const axes = { first: Infinity, last: -Infinity, reach: 0 };
    for (const test of markets.flatMap((market) => Object.values(market.windows))) {
      axes.first = Math.min(axes.first, test.first);
      axes.last = Math.max(axes.last, test.last + 1);
      axes.reach = Math.max(axes.reach, ...[...test.rho, ...test.lower, ...test.upper].map(Math.abs));
    }
    axes.reach *= 1.05;
    return axes;
  }

  function draw(svg, width, axes, crises, test) {
    const height = Math.max(260, Math.round(0.48 * width));
    const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
    const x = (month) => left + ((month - axes.first) / (axes.last - axes.first)) * (right - left);
    const y = (value) => (top + bottom - (value / axes.reach) * (bottom - top)) / 2;
    const label = (text, attributes) => shape(svg, "text", { "text-anchor": "middle", ...attributes }, text);
    const band = (kind, [first, last]) =>
      shape(svg, "rect", { class: kind, x: x(first), width: x(last + 1) - x(first), y: top, height: bottom - top });
    const curve = (kind, values) => {
      const points = test.rho.map((_, i) => `${x(test.first + i + 0.5)},${y(values[i] ?? values[0])}`);
      shape(svg, "polyline", { class: kind, points: points.join(" ") });
    };

    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    for (const [name, [first, last]] of Object.entries(crises)) {
      if (first >= axes.last || last < axes.first) continue;
      band("crisis", [Math.max(first, axes.first), Math.min(last, axes.last - 1)]);
      const middle = x((first + last + 1) / 2);
      label(name, middle > right - 40 ? { x: right, y: top - 7, "text-anchor": "end" } : { x: middle, y: top - 7 });
    }
    for (const value of multiples(200, -axes.reach, axes.reach)) {
      shape(svg, "line", { class: value ? "grid" : "axis", x1: left, x2: right, y1: y(value), y2: y(value) });
      label((value / 1000).toFixed(1).replace("-", "−"), { x: left - 6, y: y(value) + 4, "text-anchor": "end" });
    }
    for (const month of multiples(width < 560 ? 60 : 24, axes.first, axes.last - 6)) {
      shape(svg, "line", { class: "axis", x1: x(month), x2: x(month), y1: bottom, y2: bottom + 4 });
      label(month / 12, { x: x(month), y: bottom + 18 });
    }
    shape(svg, "line", { class: "axis", x1: left, x2: right, y1: bottom, y2: bottom });
    label("Last month of the window", { x: (left + right) / 2, y: height - 5 });
    label("Lag-1 autocorrelation", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` });
    for (const spell of test.spells) band("spell", spell);
    curve("bound", test.lower);
    curve("bound", test.upper);
    curve("rho", test.rho);
  }

  function start(figure) {
    const source = figure.querySelector("script");
    const data = JSON.parse(source.textContent);
    const axes = commonAxes(data.markets);
    const panel = Object.assign(document.createElement("div"), { className: "explorer", innerHTML: CONTROLS });
    const [menu, slider, months, svg, readout] = ["select", "input", "label span", "svg", "output"].map((selector) =>
      panel.querySelector(selector),
    );
    menu.append(...data.markets.map((market) => new Option(market.name)));
    Object.assign(slider, data.slider);
    panel.querySelector(".key-spell").textContent = `Rejected at ${data.level}`;

    function update() {
      const market = data.markets[menu.selectedIndex];
      const test = market.windows[slider.value];
      const rejected = test.spells.reduce((total, [first, last]) => total + last - first + 1, 0);
      const spells = rejected ? `, in ${count(test.spells.length, "spell")}` : "";
      months.textContent = `${slider.value} months`;
      slider.setAttribute("aria-valuetext", months.textContent);
      readout.value =
        `${market.name}, ${slider.value}-month windows: ` +
        `${rejected} of ${test.rho.length} rejected at ${data.level}${spells}.`;
      svg.setAttribute("aria-label", `Rolling lag-1 autocorrelation. ${readout.value}`);
      panel.style.setProperty("--market", market.colour);
      if (panel.clientWidth) draw(svg, panel.clientWidth, axes, data.crises, test);
    }

    source.after(panel);
    figure.classList.add("live");
    panel.addEventListener("input", update);
    new ResizeObserver(() => requestAnimationFrame(update)).observe(panel);
    update();
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".window-explorer").forEach(start));
})();
