// Sort, page, print and download the selected rows of a table.
"use strict";

// A long list is printed only for a reader who has chosen its rows.
const [MOST_PRINTED_UNCHOSEN, MOST_PRINTED_ROWS] = [100, 1000];
// As many letters of a printed table as fit across A4 or US Letter.
const PRINTED_LETTERS = 118;

/**
 * One cell of a CSV file. An apostrophe keeps a spreadsheet from running text as a formula. It also
 * goes after a semicolon, where a European spreadsheet may start a new cell.
 */
function csvCell(value) {
  if (value === null) return "NA";
  if (typeof value === "number") return String(value);
  const isHarmless = /^[+-]?(\d+\.?\d*(%| \(%\))?)?$/.test(value);
  const text = isHarmless ? value : value.replace(/(^|[;\r\n])(?=[\s"]*[=+\-@])/g, "$1'");
  return `"${text.replaceAll('"', '""')}"`;
}

function save(address, name) {
  create("a", { href: address, download: name }).click();
}

/** A column's cells as single values, where those of a set are lists. */
const cellsOf = ({ kind, values, shown }) =>
  kind === "set" ? values.map((value, row) => value && shown[row]) : values;

class LiveTable {
  constructor(element, selection, rowsPerPage) {
    Object.assign(this, { element, selection, columns: selection.columns, order: selection.all });
    this.pageSize = "paged" in element.dataset ? rowsPerPage : Math.max(this.order.length, 1);
    this.headings = [...element.querySelectorAll("th")];

    selection.addEventListener("change", () => this.restart());
    this.headings.forEach((heading, at) => heading.addEventListener("click", () => this.sort(at)));
    element.querySelector("[data-download]").addEventListener("click", () => this.download());
    for (const button of element.querySelectorAll("[data-turn]")) {
      button.addEventListener("click", () => {
        this.page += Number(button.dataset.turn);
        this.draw();
      });
    }
    this.restart();
  }

  restart() {
    const kept = new Set(this.selection.rows);
    this.found = this.order.filter((row) => kept.has(row));
    this.page = 0;
    this.draw();
  }

  /** Sort by one column, the other way on a second click. Missing values always come last. */
  sort(at) {
    const values = cellsOf(this.columns[at]);
    const descending = this.headings[at].getAttribute("aria-sort") === "ascending";
    this.headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    this.headings[at].setAttribute("aria-sort", descending ? "descending" : "ascending");
    this.order = [...this.order].sort((one, other) => {
      const [a, b] = [values[one], values[other]];
      if (a === null || b === null) return (a === null) - (b === null);
      return (descending ? -1 : 1) * (typeof a === "number" ? a - b : byName(a, b));
    });
    this.restart();
  }

  /** How many rows there are and, if some are filtered out, by what. */
  get tally() {
    const { all, description } = this.selection;
    const total = `${grouped(this.found.length)} ${this.found.length === 1 ? "row" : "rows"}`;
    return description ? `${total}, from ${grouped(all.length)}: ${description}` : total;
  }

  draw() {
    const first = this.page * this.pageSize;
    const rows = this.found.slice(first, first + this.pageSize);
    this.element.querySelector(".scroll tbody").replaceChildren(...this.lines(rows, this.columns));
    const range = `${grouped(first + 1)} to ${grouped(first + rows.length)} of `;
    const isPart = rows.length < this.found.length;
    this.element.querySelector(".pager output").textContent = (isPart ? range : "") + this.tally;
    for (const button of this.element.querySelectorAll("[data-turn]")) {
      const next = this.page + Number(button.dataset.turn);
      button.disabled = next < 0 || next * this.pageSize >= this.found.length;
    }
  }

  lines(rows, columns) {
    return rows.flatMap((row, at) => [
      ...this.heading(row, rows[at - 1], columns),
      create("tr", {}, ...columns.map((column) => cell(column, row))),
    ]);
  }

  /** A line to stand above `row` if its headings differ from those of the row before. */
  heading(row, before, columns) {
    const headings = this.columns.filter(({ kind }) => kind === "heading");
    if (headings.every(({ shown }) => shown[row] === shown[before])) return [];
    const colSpan = columns.filter(({ kind }) => kind !== "heading").length;
    const text = headings.map(({ shown }) => shown[row]).join(" · ");
    return [create("tr", {}, create("th", { colSpan }, text))];
  }

  /** The selected rows with every column, in as many tables as the paper's width needs. */
  layOutForPrint() {
    const printed = this.element.querySelector(".printed");
    const isCut = this.found.length > (this.selection.description ? MOST_PRINTED_ROWS : MOST_PRINTED_UNCHOSEN);
    const rows = isCut ? this.found.slice(0, this.pageSize) : this.found;
    const cure = `To print others, search or filter the table to at most ${grouped(MOST_PRINTED_ROWS)} rows`;
    const caption = isCut ? `The first ${rows.length} of ${this.tally}. ${cure}` : this.tally;
    const visible = this.columns.filter(({ kind }) => kind !== "heading");
    let parts = pageWide(visible);
    if (parts.length > 1 && !this.selection.hasNames) {
      // Numbers tie the parts of a row together where no name does.
      const shown = [];
      rows.forEach((row, at) => (shown[row] = String(at + 1)));
      parts = pageWide([{ heading: "Row", kind: "number", shown }, ...visible]);
    }
    const tables = parts.map((columns, at) => {
      const part = parts.length > 1 ? `. Columns, part ${at + 1} of ${parts.length}` : "";
      const headings = columns.map(({ kind, heading }) => create("th", { className: kind }, ...breakable(heading)));
      return create(
        "table",
        {},
        create("caption", {}, caption + part),
        create("thead", {}, create("tr", {}, ...headings)),
        create("tbody", {}, ...this.lines(rows, columns)),
      );
    });
    printed.replaceChildren(...tables);
  }

  download() {
    const cells = this.columns.map(cellsOf);
    const rows = this.found.map((row) => cells.map((values) => values[row]));
    const header = this.columns.map(({ heading }) => heading);
    const lines = [header, ...rows].map((line) => `${line.map(csvCell).join(",")}\r\n`);
    // The byte order mark makes Excel read the file as UTF-8.
    const address = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    save(address, `${this.element.dataset.table}.csv`);
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
  }
}

function cell({ heading, kind, values, shown }, row) {
  const made = create("td", { className: kind }, shown[row]);
  made.dataset.title = heading;
  if (kind === "verdict") made.dataset.text = shown[row];
  if (kind === "probability") made.style.setProperty("--probability", values[row] ?? 0);
  return made;
}

const breakable = (text) => text.match(/[^_ ]{1,11}_?|./gsu)?.flatMap((part) => [part, create("wbr")]) ?? [];

/** Groups of columns that each fit across the paper, and each begin with the first column. */
function pageWide([first, ...others]) {
  const letters = ({ kind, heading, shown }) => {
    const longest = shown.reduce((most, text) => Math.max(most, text.length), 0);
    const words = heading.split(" ").map((word) => Math.min(word.length, 11));
    return 2 + 1.1 * Math.max(kind === "prose" || kind === "set" ? Math.min(longest, 20) : longest, ...words);
  };
  const parts = [[first]];
  let room = PRINTED_LETTERS - letters(first);
  for (const column of others) {
    if (letters(column) > room && parts.at(-1).length > 1) {
      parts.push([first]);
      room = PRINTED_LETTERS - letters(first);
    }
    parts.at(-1).push(column);
    room -= letters(column);
  }
  return parts;
}
