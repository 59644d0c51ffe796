// Search, sort, page and download a table. Users' text only ever enters the page as textContent.
"use strict";

const byName = new Intl.Collator("en", { numeric: true }).compare;
const grouped = (count) => count.toLocaleString("en");

/**
 * One cell of a CSV file. An apostrophe keeps a spreadsheet from running text as a formula. It also
 * goes after a semicolon, where a European spreadsheet may start a new cell.
 */
function csvCell(value) {
  if (value === null) return "NA";
  if (typeof value === "number") return String(value);
  const text = value.replace(/(^|[;\r\n])(?=[\s"]*[=+\-@])/g, "$1'");
  return `"${text.replaceAll('"', '""')}"`;
}

class LiveTable {
  constructor(element, columns, rowsAPage) {
    this.element = element;
    this.columns = columns;
    this.order = [...columns[0].values.keys()];
    this.found = this.order;
    this.pageSize = "paged" in element.dataset ? rowsAPage : Math.max(this.order.length, 1);
    this.page = 0;
    this.searchBox = element.querySelector("input");
    this.headings = [...element.querySelectorAll("th")];
    this.filters = [...element.querySelectorAll("[aria-pressed]")];
    this.verdict = null;

    this.filters.forEach((button) => button.addEventListener("click", () => this.filter(button)));
    this.searchBox?.addEventListener("input", () => this.search());
    this.headings.forEach((heading, at) => heading.addEventListener("click", () => this.sort(at)));
    element.querySelector("[data-download]").addEventListener("click", () => this.download());
    for (const button of element.querySelectorAll("[data-turn]")) {
      button.addEventListener("click", () => {
        this.page += Number(button.dataset.turn);
        this.draw();
      });
    }
  }

  /** Keep the rows with one verdict, or all of them again on a second click. */
  filter(button) {
    this.verdict = this.verdict === button.dataset.text ? null : button.dataset.text;
    for (const each of this.filters) {
      each.setAttribute("aria-pressed", each.dataset.text === this.verdict);
    }
    this.search();
  }

  /** Keep the rows whose text holds every word. `F1` means that factor, and not F10 too. */
  search() {
    const texts = this.columns.filter(({ kind }) => kind !== "number" && kind !== "chance");
    this.rowTexts ??= this.columns[0].shown.map(
      (_, row) => ` ${texts.map(({ shown }) => shown[row]).join(" ")} `.toLowerCase(),
    );
    const words = (this.searchBox?.value ?? "").toLowerCase().split(/\s+/);
    const wanted = words.map((word) => {
      const whole = ` ${word} `;
      const isFactor = /^f\d+$/.test(word) && this.rowTexts.some((text) => text.includes(whole));
      return isFactor ? whole : word;
    });
    const verdicts = this.columns.find(({ kind }) => kind === "verdict")?.shown;
    this.found = this.order
      .filter((row) => wanted.every((word) => this.rowTexts[row].includes(word)))
      .filter((row) => this.verdict === null || verdicts[row] === this.verdict);
    this.page = 0;
    this.draw();
  }

  /** Sort by one column, the other way on a second click. Missing values always come last. */
  sort(at) {
    const { values } = this.columns[at];
    const descending = this.headings[at].getAttribute("aria-sort") === "ascending";
    this.headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    this.headings[at].setAttribute("aria-sort", descending ? "descending" : "ascending");
    const compare = (one, other) => {
      const [a, b] = [values[one], values[other]];
      if (a === null || b === null) return (a === null) - (b === null);
      return (descending ? -1 : 1) * (typeof a === "number" ? a - b : byName(a, b));
    };
    const kept = new Set(this.found);
    this.order = [...this.order].sort(compare);
    this.found = this.order.filter((row) => kept.has(row));
    this.page = 0;
    this.draw();
  }

  draw() {
    const first = this.page * this.pageSize;
    const rows = this.found.slice(first, first + this.pageSize);
    const lines = rows.flatMap((row, at) => [...this.heading(row, rows[at - 1]), this.line(row)]);
    this.element.querySelector("tbody").replaceChildren(...lines);
    const total = `${grouped(this.found.length)} ${this.found.length === 1 ? "row" : "rows"}`;
    const range = `${grouped(first + 1)} to ${grouped(first + rows.length)} of `;
    const isPart = rows.length < this.found.length;
    this.element.querySelector("output").textContent = isPart ? range + total : total;
    for (const button of this.element.querySelectorAll("[data-turn]")) {
      const next = this.page + Number(button.dataset.turn);
      button.disabled = next < 0 || next * this.pageSize >= this.found.length;
    }
  }

  /** A line to stand above `row` if its headings differ from those of the row before. */
  heading(row, before) {
    const headings = this.columns.filter(({ kind }) => kind === "heading");
    if (headings.every(({ shown }) => shown[row] === shown[before])) return [];
    const line = document.createElement("tr");
    const cell = line.appendChild(document.createElement("th"));
    cell.textContent = headings.map(({ shown }) => shown[row]).join(" · ");
    cell.colSpan = this.columns.length - headings.length;
    return [line];
  }

  line(row) {
    const line = document.createElement("tr");
    for (const { title, kind, values, shown } of this.columns) {
      const cell = line.insertCell();
      cell.className = kind;
      cell.textContent = shown[row];
      cell.dataset.title = title;
      if (kind === "verdict") cell.dataset.text = shown[row];
      if (kind === "chance") cell.style.setProperty("--chance", values[row] ?? 0);
    }
    return line;
  }

  download() {
    const header = this.columns.map(({ title }) => title);
    const rows = this.found.map((row) => this.columns.map(({ values }) => values[row]));
    const lines = [header, ...rows].map((cells) => `${cells.map(csvCell).join(",")}\r\n`);
    // The byte order mark makes Excel read the file as UTF-8.
    const file = new Blob(["\ufeff", ...lines], { type: "text/csv" });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = `${this.element.dataset.table}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}
