// Enlarge a figure, or save it.
"use strict";

const viewer = document.getElementById("viewer");
viewer.addEventListener("click", () => viewer.close());

/** `picture(format)` gives the address of the figure as a file of that format. */
function offerFigure(figure, picture) {
  const enlarge = async () => {
    const description = figure.querySelector("img")?.alt ?? figure.querySelector("[role=img]").ariaLabel;
    const image = create("img", { src: await picture(), alt: description });
    viewer.querySelector("div").replaceChildren(image);
    viewer.showModal();
  };
  for (const element of figure.querySelectorAll("[data-enlarge]")) {
    element.addEventListener("click", enlarge);
  }
  for (const button of figure.querySelectorAll("[data-save]")) {
    const format = button.dataset.save;
    button.addEventListener("click", async () => save(await picture(format), `${figure.dataset.figure}.${format}`));
  }
}

/** The address of an SVG element as a file of that format, with the title that the page crops. */
async function drawing(shown, format = "svg") {
  const svg = shown.cloneNode(true);
  const box = svg.viewBox.baseVal;
  const room = Number(svg.dataset.titleRoom);
  svg.setAttribute("height", (svg.height.baseVal.value * (box.height + room)) / box.height);
  svg.setAttribute("viewBox", `${box.x} ${box.y - room} ${box.width} ${box.height + room}`);
  const src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
  if (format === "svg") return src;
  const image = create("img", { src });
  await image.decode();
  const canvas = create("canvas", { width: image.width, height: image.height });
  canvas.getContext("2d").drawImage(image, 0, 0);
  return canvas.toDataURL();
}
