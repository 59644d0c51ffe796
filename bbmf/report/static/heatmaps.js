// Draw the factors along the genome and the oncoprint, and say what lies under the pointer.
// Numbers arrive as whole hundredths, with -1 for missing and null for a row with no value.
"use strict";

const LABEL_PIXELS = 13;
// Plotly keeps this much for the cells, even if that pushes the labels out of sight.
const LEAST_PIXELS = 70;
const tooltip = document.getElementById("tooltip");

const capital = (word) => word[0].toUpperCase() + word.slice(1);
const valueAt = (rows, row, column) => rows[row]?.[column] ?? -1;
const decimal = (hundredths) => (hundredths < 0 ? "not known" : (hundredths / 100).toFixed(2));

/** A user's text as an axis label, which Plotly would otherwise read as markup. */
function literal(text, longest) {
  const half = Math.floor(longest / 2);
  const short = text.length > longest ? `${text.slice(0, half)}…${text.slice(1 - half)}` : text;
  return short.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** An axis that names every n-th cell, as many as there is room for. Null names get no label. */
function axis(names, pixels, options) {
  const step = Math.max(1, Math.ceil((names.length * (LABEL_PIXELS - 2)) / pixels));
  const ticks = [...names.keys()].filter((at) => at % step === 0 && names[at] !== null);
  return {
    tickvals: ticks,
    ticktext: ticks.map((at) => literal(names[at], innerWidth < 600 ? 12 : 24)),
    ticks: "",
    ticklabelstandoff: 4,
    automargin: true,
    fixedrange: true,
    showgrid: false,
    zeroline: false,
    ...options,
  };
}

/** White lines between chromosomes, along x or y, where the loci begin at `offset`. */
function chromosomeRules(chromosomes, along, offset) {
  const across = along === "x" ? "y" : "x";
  return [...chromosomes.keys()]
    .filter((at) => at > 0 && chromosomes[at] !== chromosomes[at - 1])
    .map((at) => ({
      type: "line",
      line: { color: "white", width: 1.5 },
      [`${along}0`]: offset + at - 0.5,
      [`${along}1`]: offset + at - 0.5,
      [`${across}ref`]: "paper",
      [`${across}0`]: 0,
      [`${across}1`]: 1,
    }));
}

function plot(element, codes, palette, layout, gaps = {}) {
  const colorscale = palette.flatMap((colour, at) => [
    [at / palette.length, colour],
    [(at + 1) / palette.length, colour],
  ]);
  const cells = { z: codes, zmin: -0.5, zmax: palette.length - 0.5, colorscale, ...gaps };
  element.style.height = `${layout.height}px`;
  return Plotly.react(
    element,
    [{ type: "heatmap", showscale: false, hoverinfo: "none", ...cells }],
    {
      width: element.clientWidth,
      margin: { t: 2, r: 0, b: 6, l: 10 },
      font: { family: getComputedStyle(element).fontFamily, size: 11, color: "#1f2933" },
      // On a touch screen, a drag must scroll the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      ...layout,
    },
    { displayModeBar: false, showTips: false, typesetMath: false },
  );
}

/** Show `describe(row, column)`, a list of [name, value], beside the pointer. */
function explainCells(element, describe) {
  const show = ({ points: [{ x, y }], event }) => {
    const facts = describe(y, x);
    tooltip.replaceChildren(
      ...facts.flat().map((text, at) => {
        const item = document.createElement(at % 2 ? "b" : "span");
        item.textContent = text;
        return item;
      }),
    );
    tooltip.hidden = !facts.length;
    const place = (pointer, size, room) =>
      `${Math.max(4, pointer + size + 20 < room ? pointer + 14 : pointer - size - 14)}px`;
    tooltip.style.left = place(event.clientX, tooltip.offsetWidth, innerWidth);
    tooltip.style.top = place(event.clientY, tooltip.offsetHeight, innerHeight);
  };
  element.on("plotly_hover", show);
  element.on("plotly_click", show);
  element.on("plotly_unhover", () => (tooltip.hidden = true));
}

class GenomeMap {
  constructor({ genome, ...shared }) {
    Object.assign(this, genome, shared);
    this.element = document.getElementById("genome-map");
  }

  draw() {
    const count = this.factors.length;
    const rowsHeight = Math.max(count * (count > 10 ? 20 : 32), LEAST_PIXELS);
    const longest = Math.min(24, Math.max(...this.loci.map((name) => name.length)));
    const layout = {
      height: rowsHeight + 16 + 7 * longest,
      xaxis: axis(this.loci, this.element.clientWidth - 30, { tickangle: -90 }),
      yaxis: axis(this.factors, rowsHeight, { autorange: "reversed" }),
      shapes: chromosomeRules(this.chromosomes, "x", 0),
    };
    return plot(this.element, this.codes, this.palette, layout, { ygap: 3 });
  }

  describe(factor, locus) {
    const chances = Object.entries(this.chances)
      .map(([kind, rows]) => [`Chance that it holds the ${kind}`, valueAt(rows, factor, locus)])
      .filter(([, chance]) => chance >= 0);
    return [
      ["Factor", this.factors[factor]],
      [capital(this.noun), this.loci[locus]],
      ...chances.map(([name, chance]) => [name, decimal(chance)]),
    ];
  }
}

class Oncoprint {
  constructor({ oncoprint, ...shared }) {
    Object.assign(this, oncoprint, shared);
    const control = (name) => document.getElementById(`oncoprint-${name}`);
    this.element = control("map");
    [this.groupBox, this.nameBox, this.count] = ["group", "name", "count"].map(control);
    this.rows = this.layRows();
    this.groups = this.offerGroups();

    let typing;
    this.groupBox.addEventListener("change", () => this.draw());
    this.nameBox.addEventListener("input", () => {
      clearTimeout(typing);
      typing = setTimeout(() => this.draw(), 200);
    });
    control("reset").addEventListener("click", () => {
      this.groupBox.selectedIndex = 0;
      this.nameBox.value = "";
      this.draw();
    });
  }

  /** Each row's role, name, codes and place among its like, with null where the role changes. */
  layRows() {
    const rows = [];
    const counts = { track: 0, factor: 0, locus: 0 };
    const codes = this.codes.values();
    for (const { role, rows: names } of this.bands) {
      if (rows.length && rows.at(-1).role !== role) rows.push(null);
      for (const name of names) {
        rows.push({ role, name, at: counts[role]++, codes: codes.next().value });
      }
    }
    return rows;
  }

  /** Fill the menu, and return for each of its entries a test of whether a sample belongs. */
  offerGroups() {
    const groups = [() => true];
    const offer = (label, belongs) => {
      this.groupBox.add(new Option(label));
      groups.push(belongs);
    };
    for (const { name, at } of this.rows.filter((row) => row?.role === "factor")) {
      offer(`Carriers of ${name}`, (sample) => valueAt(this.carried, at, sample) > 0);
    }
    for (const { name, at } of this.rows.filter((row) => row?.role === "track")) {
      const levels = [...new Set(this.tracks[at])].filter((value) => typeof value === "string");
      for (const level of levels.sort(byName)) {
        offer(`${name}: ${level}`, (sample) => this.tracks[at][sample] === level);
      }
    }
    return groups;
  }

  draw() {
    const belongs = this.groups[this.groupBox.selectedIndex];
    const wanted = this.nameBox.value.trim().toLowerCase();
    this.shown = [...this.samples.keys()].filter(
      (sample) => belongs(sample) && this.samples[sample].toLowerCase().includes(wanted),
    );
    this.count.textContent = `${grouped(this.shown.length)} of ${grouped(this.samples.length)}`;

    const pixelsASample = (this.element.clientWidth - 80) / this.shown.length;
    const named = this.shown.length > 0 && pixelsASample >= LABEL_PIXELS;
    const names = named ? this.shown.map((sample) => this.samples[sample]) : [];
    const longest = Math.min(24, Math.max(0, ...names.map((name) => name.length)));
    const upright = pixelsASample > 8 * (longest + 1);
    const rowsHeight = Math.max(this.rows.length * LABEL_PIXELS, LEAST_PIXELS);
    const layout = {
      height: rowsHeight + 12 + (upright ? LABEL_PIXELS : 7 * longest),
      xaxis: axis(names, Infinity, { tickangle: upright ? 0 : -90, fixedrange: false }),
      yaxis: axis(this.rows.map((row) => row?.name ?? null), Infinity, { autorange: "reversed" }),
      shapes: chromosomeRules(this.chromosomes, "y", this.rows.length - this.loci.length),
    };
    const white = this.palette.length;
    const codes = this.rows.map((row) => this.shown.map((sample) => row?.codes[sample] ?? white));
    return plot(this.element, codes, [...this.palette, "#ffffff"], layout, { xgap: named ? 1 : 0 });
  }

  describe(rowAt, column) {
    if (!this.rows[rowAt]) return [];
    const { role, name, at } = this.rows[rowAt];
    const sample = this.shown[column];
    const facts = [["Sample", this.samples[sample]]];
    if (role === "locus") facts.push([capital(this.noun), name], ...this.describeCall(at, sample));
    if (role === "track") facts.push([name, this.tracks[at][sample] ?? "no value"]);
    if (role === "factor") {
      facts.push([`Chance that it carries ${name}`, decimal(valueAt(this.carrierChances, at, sample))]);
    }
    return facts;
  }

  describeCall(locus, sample) {
    const kinds = Object.keys(this.calls).filter((kind) => this.calls[kind][locus]);
    const called = (hundredths) =>
      kinds.filter((kind) => valueAt(this.calls[kind], locus, sample) === hundredths);
    const [seen, absent] = [called(100), called(0)];
    const call = seen[0] ?? (absent.length ? `no ${absent.join(" or ")}` : "not measured");
    const copies = this.copyNumber[locus] ? [decimal(this.copyNumber[locus][sample])] : [];
    return [
      ...copies.map((value) => ["Copy number", value]),
      ["Call", call],
      ...kinds.map((kind) => [
        `Chance that its factors hold the ${kind}`,
        decimal(valueAt(this.chances[kind], locus, sample)),
      ]),
    ];
  }
}

async function drawHeatmaps({ genome, oncoprint, ...shared }) {
  const maps = [new Oncoprint({ oncoprint, ...shared })];
  if (genome) maps.unshift(new GenomeMap({ genome, ...shared }));
  for (const map of maps) {
    await map.draw();
    explainCells(map.element, (row, column) => map.describe(row, column));
  }
  // Phones also report a resize when their address bar slides away; only the width matters.
  let width = innerWidth;
  let resizing;
  addEventListener("resize", () => {
    if (width === innerWidth) return;
    width = innerWidth;
    clearTimeout(resizing);
    resizing = setTimeout(() => maps.forEach((map) => map.draw()), 150);
  });
  addEventListener("scroll", () => (tooltip.hidden = true), { passive: true });
}
