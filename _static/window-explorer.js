// Draws the interactive figure from the data that _ext/brics_site/explorer.py puts in the page.
// Months are counted from January of the year 0, and autocorrelations are in thousandths.
(() => {
  "use strict";

  const MARGIN = { top: 22, right: 8, bottom: 42, left: 52 };
  const CONTROLS = `
    <p>Choose a market and drag the window's length, to watch the spells come and go. The band allows for every date, but not for trying many lengths.</p>
    <div class="explorer-controls">
      <label>Market <select></select></label>
      <label class="explorer-window">Window <input type="range"> <span aria-hidden="true"></span></label>
    </div>
    <svg role="img"></svg>
    <ul class="explorer-key">
      <li class="key-rho">Autocorrelation</li>
      <li class="key-spell"></li>
      <li class="key-bound"></li>
      <li class="key-band"></li>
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
      axes.reach = Math.max(axes.reach, test.bound, test.band, ...test.rho.map(Math.abs));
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
    const span = (kind, [first, last]) =>
      shape(svg, "rect", { class: kind, x: x(first), width: x(last + 1) - x(first), y: top, height: bottom - top });
    const pair = (kind, value) => {
      for (const level of [y(value), y(-value)])
        shape(svg, "line", { class: kind, x1: x(test.first), x2: x(test.last + 1), y1: level, y2: level });
    };

    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    for (const [name, [first, last]] of Object.entries(crises)) {
      if (first >= axes.last || last < axes.first) continue;
      span("crisis", [Math.max(first, axes.first), Math.min(last, axes.last - 1)]);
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
    for (const spell of test.spells) span("spell", spell);
    pair("bound", test.bound);
    pair("band", test.band);
    const points = test.rho.map((value, i) => `${x(test.first + i + 0.5)},${y(value)}`);
    shape(svg, "polyline", { class: "rho", points: points.join(" ") });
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
    panel.querySelector(".key-spell").textContent = `Q-test rejects at ${data.level}`;
    panel.querySelector(".key-bound").textContent = `Pointwise ${data.bounds} bounds`;
    panel.querySelector(".key-band").textContent = `Simultaneous ${data.level} band`;

    function update() {
      const market = data.markets[menu.selectedIndex];
      const test = market.windows[slider.value];
      const rejected = test.spells.reduce((total, [first, last]) => total + last - first + 1, 0);
      const spells = rejected ? `, in ${count(test.spells.length, "spell")}` : "";
      months.textContent = `${slider.value} months`;
      slider.setAttribute("aria-valuetext", months.textContent);
      readout.value =
        `${market.name}, ${slider.value}-month windows: ` +
        `${rejected} of ${test.rho.length} rejected at ${data.level}${spells}. ` +
        `The curve ${test.crosses ? "crosses" : "stays inside"} the simultaneous band.`;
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
