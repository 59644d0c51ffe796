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

async function start() {
  const data = await unpack(document.getElementById("data"));
  document.body.classList.add("scripted");
  for (const element of document.querySelectorAll("[data-table]")) {
    new LiveTable(element, data.tables[element.dataset.table], data.rowsAPage).draw();
  }
  document.querySelectorAll("[data-copy]").forEach(copyOnClick);
  for (const picture of document.querySelectorAll(".picture")) {
    picture.addEventListener("click", () => picture.classList.toggle("enlarged"));
  }
  if (data.heatmaps) await drawHeatmaps(data.heatmaps);
  document.body.classList.add("ready");
}

start();
