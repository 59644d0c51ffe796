// Unpack the page's data, then bring its tables, heatmaps and buttons to life.
"use strict";

async function unpack(element) {
  const bytes = Uint8Array.from(atob(element.textContent), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

function copyOnClick(button) {
  const source = document.getElementById(button.dataset.copy);
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected: copy it with your keyboard";
    }
  });
}

/** Browsers tell of printing in one of two ways. Folded parts are opened for it. */
function prepareForPrint(tables) {
  const opened = [];
  const before = () => {
    tables.forEach((table) => table.layOutForPrint());
    opened.push(...document.querySelectorAll("details:not([open], .filters *)"));
    opened.forEach((details) => (details.open = true));
  };
  const after = () => {
    document.querySelectorAll(".printed").forEach((printed) => printed.replaceChildren());
    opened.splice(0).forEach((details) => (details.open = false));
  };
  addEventListener("beforeprint", before);
  addEventListener("afterprint", after);
  matchMedia("print").addEventListener("change", ({ matches }) => (matches ? before() : after()));
}

async function start() {
  const data = await unpack(document.getElementById("data"));
  document.body.classList.add("scripted");
  const all = (selector) => [...document.querySelectorAll(selector)];
  const selections = {};
  for (const [name, columns] of Object.entries(data.tables)) {
    const panels = all("[data-filters]").filter((panel) => panel.dataset.filters === name);
    selections[name] = new Selection(columns, panels);
  }
  const live = (element) => new LiveTable(element, selections[element.dataset.table], data.rowsPerPage);
  prepareForPrint(all("[data-table]").map(live));
  all("[data-copy]").forEach(copyOnClick);
  for (const picture of all(".picture")) offerFigure(picture, () => picture.querySelector("img").src);
  const samples = all(".sample");
  for (const sample of samples) {
    offerFigure(sample.querySelector("[data-figure]"), (format) => drawing(sample.querySelector("svg"), format));
  }
  const showChosen = () => {
    const kept = new Set(selections.patients.rows);
    for (const sample of samples) {
      sample.hidden = !kept.has(Number(sample.dataset.row));
      sample.classList.toggle("alone", !sample.hidden && kept.size === 1);
    }
  };
  if (samples.length) {
    selections.patients.addEventListener("change", showChosen);
    showChosen();
  }
  if (data.heatmaps) await drawHeatmaps(data.heatmaps, selections.patients);
  document.body.classList.add("ready");
}

start();
