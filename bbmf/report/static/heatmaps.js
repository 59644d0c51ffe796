// Draw the factors along the genome and the oncoprint, and say what lies under the pointer.
// Numbers arrive as whole hundredths, with -1 for missing and null for a row with no value.
"use strict";

const LABEL_PIXELS = 13;
// Plotly keeps this much for the cells, even if that pushes the labels out of sight.
const LEAST_PIXELS = 70;
const MOST_LOOKED_UP = 5;
const tooltip = document.getElementById("tooltip");

const capital = (word) => word[0].toUpperCase() + word.slice(1);
const valueAt = (rows, row, column) => rows[row]?.[column] ?? -1;
const decimal = (hundredths) => (hundredths < 0 ? "not known" : (hundredths / 100).toFixed(2));
const percent = (hundredths) => (hundredths < 0 ? "not known" : `${hundredths}%`);

/** A user's text as an axis label, which Plotly would otherwise read as markup. */
function literal(text, longest) {
  const half = Math.floor(longest / 2);
  const short = text.length > longest ? `${text.slice(0, half)}…${text.slice(1 - half)}` : text;
  return short.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("$", "&#36;");
}

/** Names that would look alike when cut short keep the part in which they differ. */
function distinctLabels(names, longest) {
  return names.map((name) => {
    const label = literal(name, longest);
    const twins = names.filter((other) => other !== name && literal(other, longest) === label);
    if (!twins.length) return label;
    const shared = (from) => [...name].findIndex((_, at) => twins.some((twin) => twin.at(from(at)) !== name.at(from(at))));
    const [start, end] = [shared((at) => at), name.length - shared((at) => -1 - at)];
    return literal(`…${name.slice(start, Math.max(end, start + 1))}…`, longest);
  });
}

/** An axis that names every n-th cell, as many as there is room for. Null names get no label. */
function axis(names, pixels, options) {
  const step = Math.max(1, Math.ceil((names.length * (LABEL_PIXELS - 2)) / pixels));
  const ticks = [...names.keys()].filter((at) => at % step === 0 && names[at] !== null);
  return {
    tickvals: ticks,
    ticktext: distinctLabels(ticks.map((at) => names[at]), innerWidth < 600 ? 12 : 24),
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

/** A region's name need not say where it lies, so the chromosomes are named opposite the loci. */
function chromosomeAxis({ noun, chromosomes }, along, offset) {
  const isNeeded = noun !== "arm" && chromosomes.some(Boolean);
  const starts = [...chromosomes.keys()].filter((at) => chromosomes[at] !== chromosomes[at - 1]);
  const edge = along === "x" ? { yref: "paper", y: 1, yanchor: "bottom" } : { xref: "paper", x: 1, xanchor: "left" };
  const annotations = starts.map((start, at) => ({
    text: chromosomes[start] && (along === "x" ? chromosomes[start] : `chr${chromosomes[start]}`),
    [along]: offset + (start + (starts[at + 1] ?? chromosomes.length) - 1) / 2,
    showarrow: false,
    ...edge,
  }));
  return {
    shapes: chromosomeRules(chromosomes, along, offset),
    annotations: isNeeded ? annotations.filter(({ text }) => text) : [],
    margin: { t: isNeeded && along === "x" ? 18 : 2, r: isNeeded && along === "y" ? 38 : 0, b: 6, l: 10 },
  };
}

async function plot(element, codes, palette, layout, gaps = {}, overlays = []) {
  const colorscale = palette.flatMap((colour, at) => [
    [at / palette.length, colour],
    [(at + 1) / palette.length, colour],
  ]);
  const cells = { z: codes, zmin: -0.5, zmax: palette.length - 0.5, colorscale, ...gaps };
  element.style.height = `${layout.height}px`;
  await Plotly.react(
    element,
    [{ type: "heatmap", showscale: false, hoverinfo: "none", ...cells }, ...overlays],
    {
      width: element.clientWidth,
      font: { family: getComputedStyle(element).fontFamily, size: 11, color: "#1f2933" },
      // On a touch screen, a drag must scroll the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      ...layout,
    },
    { displayModeBar: false, showTips: false, typesetMath: false },
  );
  const { width, height } = element.layout;
  element.style.setProperty("--shape", width / height);
  for (const layer of element.querySelectorAll(".main-svg")) {
    layer.setAttribute("viewBox", `0 0 ${width} ${height}`);
  }
}

/** A heatmap as it is shown, made to stand alone: at one size, with a title and its key. */
function picture({ element, title, key }, format = "svg") {
  const swatches = key.map(([name, color]) => ({
    type: "scatter",
    mode: "markers",
    name: literal(name, 60),
    x: [null],
    y: [null],
    marker: { color, symbol: "square", size: 11, line: { color: "#c9ced6", width: 1 } },
  }));
  const { xaxis, yaxis, shapes, annotations, font, margin } = structuredClone(element.layout);
  const layout = {
    ...{ xaxis, yaxis, shapes, annotations, font },
    title: { text: literal(title, 150), x: 0.01 },
    margin: { t: 50, r: 10, b: 20, l: 10 },
    showlegend: true,
    legend: { x: margin.r ? 1.05 : 1.02 },
  };
  const size = { width: 1400, height: Math.max(element.layout.height + 120, 20 * key.length + 100) };
  const figure = { data: [...element.data, ...swatches], layout };
  return Plotly.toImage(figure, { format, ...size, scale: format === "png" ? 2 : 1 });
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

function locusFacts({ noun, loci, chromosomes }, at) {
  const isPlaced = noun !== "arm" && chromosomes[at];
  return [[capital(noun), loci[at]], ...(isPlaced ? [["Chromosome", chromosomes[at]]] : [])];
}

class GenomeMap {
  constructor({ genome, ...shared }) {
    Object.assign(this, genome, shared);
    this.element = document.getElementById("genome-map");
  }

  /** Where the loci's names would not all fit side by side, as on a phone, they go down the page. */
  draw() {
    const width = this.element.clientWidth;
    const room = (names) => 16 + 7 * Math.min(24, Math.max(...names.map((name) => name.length)));
    this.isUpright = this.loci.length * (LABEL_PIXELS - 2) > width - room(this.factors);
    const [rows, columns] = this.isUpright ? [this.loci, this.factors] : [this.factors, this.loci];
    const side = this.isUpright ? "top" : "bottom";
    const rowPixels = this.isUpright ? LABEL_PIXELS : rows.length > 10 ? 20 : 32;
    const layout = {
      height: Math.max(rows.length * rowPixels, LEAST_PIXELS) + room(columns),
      xaxis: axis(columns, width - room(rows), { tickangle: -90, side, range: [-0.5, columns.length - 0.5] }),
      yaxis: axis(rows, Infinity, { range: [rows.length - 0.5, -0.5] }),
      ...chromosomeAxis(this, this.isUpright ? "y" : "x", 0),
    };
    const codes = this.isUpright ? this.loci.map((_, at) => this.codes.map((row) => row[at])) : this.codes;
    const [y, x] = this.isUpright ? [...this.held].reverse() : this.held;
    const marker = { color: "white", size: 6, line: { color: "#1f2933", width: 1 } };
    const dots = { type: "scatter", mode: "markers", x, y, marker, hoverinfo: "skip", showlegend: false };
    return plot(this.element, codes, this.palette, layout, this.isUpright ? { xgap: 3 } : { ygap: 3 }, [dots]);
  }

  describe(row, column) {
    const [factor, locus] = this.isUpright ? [column, row] : [row, column];
    const facts = Object.keys(this.probabilities).flatMap((kind) => {
      const [carriers, others, probability] = [this.carriers, this.others, this.probabilities].map((table) =>
        valueAt(table[kind], factor, locus),
      );
      if (probability < 0) return [];
      return [
        [`${capital(kind)} in its carriers`, percent(carriers)],
        [`${capital(kind)} in other samples`, percent(others)],
        [`Probability that it holds the ${kind}`, decimal(probability)],
      ];
    });
    return [["Factor", this.factors[factor]], ...locusFacts(this, locus), ...facts];
  }
}

class Oncoprint {
  /** `selection` is of the patient table's rows, and `patients` gives the row of each sample here. */
  constructor({ oncoprint, ...shared }, selection) {
    Object.assign(this, oncoprint, shared, { selection });
    const part = (name) => document.getElementById(`oncoprint-${name}`);
    [this.element, this.count, this.zoom, this.texts] = ["map", "count", "zoom", "calls"].map(part);
    this.rows = this.layRows();
    this.key = this.bands.flatMap(({ role, rows, key }) =>
      key.map(([name, colour]) => [role === "track" ? `${rows[0]}: ${name}` : name, colour]),
    );
    selection.addEventListener("change", () => this.draw());
  }

  get title() {
    return `${this.heading}. ${this.count.textContent} ${this.zoom.textContent}`;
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

  /** Say that a zoom hides samples, since the page may be printed or the picture saved. */
  noteZoom() {
    const { autorange, range } = this.element.layout.xaxis;
    const within = this.shown.filter((_, at) => at >= range[0] && at <= range[1]).length;
    this.zoom.textContent = autorange ? "" : `Zoomed in on ${grouped(within)} of them. Double-click for all.`;
  }

  draw() {
    const { rows, all, description } = this.selection;
    const kept = new Set(rows);
    this.shown = [...this.samples.keys()].filter((sample) => kept.has(this.patients[sample]));
    const drawn = this.shown.length < rows.length ? ` (${grouped(this.shown.length)} drawn)` : "";
    const tally = `${grouped(rows.length)} of ${grouped(all.length)} samples${drawn}`;
    this.count.textContent = description ? `${tally}: ${description}` : tally;
    this.zoom.textContent = "";
    const isLookUp = description && rows.length <= MOST_LOOKED_UP;
    this.texts.replaceChildren(...(isLookUp ? rows.map((row) => this.inWords(row)) : []));
    for (const part of [this.element, this.element.parentElement.querySelector(".tools")]) {
      part.hidden = !this.shown.length;
    }
    if (!this.shown.length) return null;

    const pixelsPerSample = (this.element.clientWidth - 80) / this.shown.length;
    const named = pixelsPerSample >= LABEL_PIXELS;
    const names = named ? this.shown.map((sample) => this.samples[sample]) : [];
    const longest = Math.min(24, Math.max(0, ...names.map((name) => name.length)));
    const upright = pixelsPerSample > 8 * (longest + 1);
    const rowsHeight = Math.max(this.rows.length * LABEL_PIXELS, LEAST_PIXELS);
    const layout = {
      height: rowsHeight + 12 + (upright ? LABEL_PIXELS : 7 * longest),
      xaxis: axis(names, Infinity, { tickangle: upright ? 0 : -90, fixedrange: false }),
      yaxis: axis(this.rows.map((row) => row?.name ?? null), Infinity, { autorange: "reversed" }),
      ...chromosomeAxis(this, "y", this.rows.length - this.loci.length),
    };
    const white = this.palette.length;
    const codes = this.rows.map((row) => this.shown.map((sample) => row?.codes[sample] ?? white));
    return plot(this.element, codes, [...this.palette, "#ffffff"], layout, { xgap: named ? 1 : 0 });
  }

  /** A sample's factors and calls as text: all of them, whichever the heatmap leaves out. */
  inWords(row) {
    const { factors, events, calls } = this.lookUp;
    const [names, carried, undetermined] = this.selection.columns;
    const probabilities = factors.map((name, at) => [name, valueAt(this.lookUp.probabilities, at, row)]);
    const list = (pairs) => pairs.map(([name, probability]) => `${name} (${decimal(probability)})`).join(", ");
    const among = ({ values }) => list(probabilities.filter(([name]) => values[row]?.includes(name)));
    const facts = [
      ["Carries", among(carried) || "no factor"],
      ["Undetermined", among(undetermined)],
      ...events.map(({ heading, state, locus, column }) => [
        heading,
        locus.filter((_, at) => calls[row][column[at]] === state).join(", "),
      ]),
    ].filter(([, text]) => text);
    const terms = facts.flatMap(([name, text]) => [create("dt", {}, name), create("dd", {}, text)]);
    return create("div", { className: "calls" }, create("h3", {}, names.shown[row]), create("dl", {}, ...terms));
  }

  describe(rowAt, column) {
    if (!this.rows[rowAt]) return [];
    const { role, name, at } = this.rows[rowAt];
    const sample = this.shown[column];
    const facts = [["Sample", this.samples[sample]]];
    if (role === "locus") facts.push(...locusFacts(this, at), ...this.describeCall(at, sample));
    if (role === "track") facts.push([name, this.tracks[at][sample] ?? "no value"]);
    if (role === "factor") {
      const factor = this.lookUp.factors[at]; // without the star of a tentative one
      const probability = valueAt(this.lookUp.probabilities, at, this.patients[sample]);
      const [carried, undetermined] = [1, 2].map((column) =>
        this.selection.columns[column].values[this.patients[sample]]?.includes(factor),
      );
      facts.push([`Carries ${factor}`, carried ? "yes" : (undetermined ?? true) ? "undetermined" : "no"]);
      facts.push([`Probability that it carries ${factor}`, decimal(probability)]);
    }
    return facts;
  }

  describeCall(locus, sample) {
    const kinds = Object.keys(this.calls).filter((kind) => this.calls[kind][locus]);
    const called = (hundredths) =>
      kinds.filter((kind) => valueAt(this.calls[kind], locus, sample) === hundredths);
    const [seen, absent] = [called(100), called(0)];
    const call = seen.join(" and ") || (absent.length ? `no ${absent.join(" or ")}` : "not measured");
    const copies = this.copyNumber[locus] ? [decimal(this.copyNumber[locus][sample])] : [];
    return [
      ...copies.map((value) => ["Copy number", value]),
      ["Call", call],
      ...kinds.map((kind) => [
        `Probability that its factors hold the ${kind}`,
        decimal(valueAt(this.covered[kind], locus, sample)),
      ]),
    ];
  }
}

async function drawHeatmaps({ genome, oncoprint, ...shared }, selection) {
  const samples = new Oncoprint({ oncoprint, ...shared }, selection);
  const maps = [samples];
  if (genome) maps.unshift(new GenomeMap({ genome, ...shared }));
  for (const map of maps) {
    await map.draw();
    explainCells(map.element, (row, column) => map.describe(row, column));
    offerFigure(map.element.closest("[data-figure]"), (format) => picture(map, format));
  }
  samples.element.on("plotly_relayout", () => samples.noteZoom());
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
