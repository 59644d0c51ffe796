// Choose rows of a table by a search and by a filter on each column.
// Users' text only ever enters the page as textContent.
"use strict";

const [FEW_GROUPS, MOST_IN_MENU] = [12, 100];
// Words that more names than this share, such as "TCGA", are not taken for a name.
const MOST_NAMESAKES = 10;
const MOST_REDRAWN_AT_ONCE = 2000;

const byName = new Intl.Collator("en", { numeric: true }).compare;
const grouped = (count) => count.toLocaleString("en");
const isNumeric = ({ kind }) => kind === "number" || kind === "probability";
const plain = (text) => text.toLowerCase().replaceAll("−", "-").replace(/\s+/g, " ").trim();

function create(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Matches a phrase only as whole words: "male" is not in "female", nor "2" in "0.2". */
function wholeWords(phrase, ending = "") {
  const literally = phrase.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const zeros = /\.\d+$/.test(phrase) ? "0*" : "";
  return new RegExp(`(?<![\\p{L}\\p{N}]|\\d[.,](?=\\d))${literally}${zeros}${ending}(?![\\p{L}\\p{N}]|(?<=\\d)[.,]\\d)`, "u");
}

/** The rows in which each text of one column stands. */
class ColumnIndex {
  constructor(column) {
    this.column = column;
    this.rows = new Map();
    column.values.forEach((value, row) => {
      if (value === null) return;
      const shown = column.shown[row];
      // A number is found as it is shown, and without commas or trailing zeros.
      const forms = isNumeric(column) ? [shown, String(Number(shown.replaceAll(",", "")) || value)] : [value].flat();
      for (const text of forms.length ? forms : [shown]) {
        if (column.searched && !column.searched.includes(text)) continue;
        const key = plain(text);
        (this.rows.get(key) ?? this.rows.set(key, []).get(key)).push(row);
      }
    });
  }

  /** Whole cells win, so that "codel" does not bring "non-codel" too. */
  find(phrase, pattern = wholeWords(phrase)) {
    if (this.rows.has(phrase) || isNumeric(this.column)) return this.rows.get(phrase) ?? [];
    const found = [];
    for (const [text, rows] of this.rows) {
      if (text.includes(phrase) && pattern.test(text)) found.push(...rows);
    }
    return found;
  }
}

/** Announces a "change" of `rows`. Several panels of controls can share it, and stay alike. */
class Selection extends EventTarget {
  constructor(columns, panels) {
    super();
    this.columns = columns;
    this.all = [...columns[0].values.keys()];
    this.hasNames = new Set(columns[0].values).size === this.all.length && !isNumeric(columns[0]);
    this.panels = panels;
    this.filters = panels.map((panel) => this.furnish(panel))[0] ?? [];
    this.update();
  }

  /** Give a panel its controls, and return the filter that each stands for. */
  furnish(panel) {
    const filters = this.columns.flatMap((column) => filtersOf(column, panel));
    let typing = null;
    const follow = () => {
      clearTimeout(typing);
      typing = null;
      this.follow(panel);
    };
    panel.addEventListener("input", ({ target }) => {
      clearTimeout(typing);
      const wait = this.all.length > MOST_REDRAWN_AT_ONCE && target.tagName !== "SELECT";
      if (wait) typing = setTimeout(follow, 200);
      else follow();
    });
    // A download may be clicked before the wait is over.
    panel.addEventListener("focusout", () => typing && follow());
    panel.querySelector("[data-reset]").addEventListener("click", () => {
      for (const control of controlsOf(panel)) control.value = "";
      follow();
    });
    return filters;
  }

  follow(changed) {
    const values = controlsOf(changed).map(({ value }) => value);
    for (const panel of this.panels.filter((panel) => panel !== changed)) {
      controlsOf(panel).forEach((control, at) => (control.value = values[at]));
    }
    this.update();
  }

  update() {
    const query = this.panels[0]?.querySelector("textarea").value.trim() ?? "";
    const { groups, unknown } = this.search(query);
    const active = this.filters.filter(({ control }) => control.value.trim() !== "");
    const tests = active.map(({ control, test }) => test(control.value));
    this.rows = this.all.filter(
      (row) => groups.every((rows) => rows.has(row)) && tests.every((keeps) => keeps(row)),
    );
    const quoted = (text) => `“${text.length > 80 ? `${text.slice(0, 80)}…` : text}”`;
    this.description = [
      ...(query ? [`search for ${quoted(query.replace(/\s+/g, " "))}`] : []),
      ...active.map(({ control, says }) => `${says} ${control.value}`),
    ].join("; ");
    for (const panel of this.panels) {
      const clash = groups.length > 1 && !this.rows.length ? "No row has all of these together." : "";
      const missing = unknown.length ? `Not found: ${unknown.join(", ")}` : clash;
      panel.querySelector("[data-unknown]").textContent = missing;
      for (const badge of panel.querySelectorAll("[aria-pressed]")) {
        badge.setAttribute("aria-pressed", badge.dataset.text === panel.querySelector("[data-verdict]").value);
      }
    }
    this.dispatchEvent(new Event("change"));
  }

  /**
   * Sets of rows that a row must be in, one and all. Terms of one column that no row has together,
   * as two names or two groups, share a set. An unknown term leaves no row, except in a list of names.
   */
  search(query) {
    if (!query) return { groups: [], unknown: [] };
    this.indexes ??= this.columns.map((column) => new ColumnIndex(column));
    const terms = [...new Map(this.terms(query, [/[\n\r\t]+/, /[,;]/]).map((term) => [plain(term.text), term])).values()];
    const groups = [];
    for (const { column, rows } of terms.filter(({ rows }) => rows.length)) {
      const alike = column && groups.find((group) => group.column === column && !rows.some((row) => group.rows.has(row)));
      if (alike) rows.forEach((row) => alike.rows.add(row));
      else groups.push({ column, rows: new Set(rows) });
    }
    const unknown = terms.filter(({ rows }) => !rows.length).map(({ text }) => text);
    if (unknown.length && !terms.some(({ isName }) => isName)) groups.push({ rows: new Set() });
    return { groups: groups.map(({ rows }) => rows), unknown };
  }

  /** Cut a text only as far as needed: into lines, then at commas, then into its longest phrases. */
  terms(text, [separator, ...finer]) {
    const whole = this.lookUp(text.trim());
    if (whole.rows.length) return [whole];
    if (separator) {
      const parts = text.split(separator).filter((part) => part.trim());
      return parts.flatMap((part) => this.terms(part, finer));
    }
    const terms = [];
    for (const word of text.trim().split(/\s+/)) {
      const longer = terms.length ? this.lookUp(`${terms.at(-1).text} ${word}`) : null;
      if (longer?.rows.length) terms[terms.length - 1] = longer;
      else terms.push(this.lookUp(word));
    }
    // "F1+F3" is two factors, while "ER+" is a word.
    const parts = ({ text }) => text.split("+").map((part) => this.lookUp(part));
    return terms.flatMap((term) => (term.rows.length || !/\w\+\w/.test(term.text) ? term : parts(term)));
  }

  /** The rows that hold a text. `column` is where it stands, unless a row can have several such. */
  lookUp(text) {
    const phrase = plain(text);
    const [names] = this.indexes;
    const indexes = this.hasNames && names.rows.has(phrase) ? [names] : this.indexes;
    const places = (pattern) =>
      indexes.map((index) => ({ index, rows: index.find(phrase, pattern) })).filter(({ rows }) => rows.length);
    let found = phrase ? places(wholeWords(phrase)) : [];
    // A patient's PD26400 stands for the samples PD26400a and PD26400c.
    if (!found.length && /\d{3}$/.test(phrase)) found = places(wholeWords(phrase, "\\p{L}[\\p{L}\\p{N}]*"));
    const [first] = found;
    const isSingle = found.every(({ index: { column } }) => column.kind !== "set" && !isNumeric(column));
    const isName = first?.index === names && (this.hasNames ? first.rows.length <= MOST_NAMESAKES : names.rows.has(phrase));
    return { text, isName, column: isSingle && first?.index, rows: found.flatMap(({ rows }) => rows) };
  }
}

const controlsOf = (panel) => [...panel.querySelectorAll("textarea, select, input")];

/** Add one column's controls to a panel: a range for numbers, a menu for groups, else words. */
function filtersOf(column, panel) {
  const { heading, values, shown } = column;
  const offer = (place, ...controls) =>
    panel.querySelector(place).append(create("label", {}, create("span", {}, heading), ...controls));
  const field = (type, placeholder) =>
    create("input", { type, placeholder, step: "any", autocomplete: "off", ariaLabel: `${heading} ${placeholder}` });

  if (isNumeric(column)) {
    const [least, most] = [field("number", "from"), field("number", "to")];
    offer(".ranges", least, most);
    const within = (holds) => (limit) => (row) => values[row] !== null && holds(values[row], Number(limit));
    return [
      { control: least, says: `${heading} ≥`, test: within((value, limit) => value >= limit) },
      { control: most, says: `${heading} ≤`, test: within((value, limit) => value <= limit) },
    ];
  }
  const members = values.map((value, row) => (Array.isArray(value) && value.length ? value : [shown[row]]));
  const levels = [...new Set(members.flat())];
  const isVaried = levels.length > Math.min(MOST_IN_MENU, Math.max(FEW_GROUPS, values.length / 3));
  if (isVaried && column.kind !== "set" && column.kind !== "verdict") {
    const words = field("text", "has");
    offer(".ranges", words);
    const test = (text) => {
      const rows = new Set(new ColumnIndex(column).find(plain(text)));
      return (row) => rows.has(row);
    };
    return [{ control: words, says: `${heading} has`, test }];
  }
  const options = [new Option("any", ""), ...levels.sort(byName).map((level) => new Option(level, level))];
  const menu = create("select", { autocomplete: "off", ariaLabel: heading }, ...options);
  offer(".menus", menu);
  menu.parentElement.hidden = levels.length < 2;
  if (column.kind === "verdict") pressBadgesFor(menu, panel);
  const says = `${heading} ${column.kind === "set" ? "include" : "is"}`;
  return [{ control: menu, says, test: (level) => (row) => members[row].includes(level) }];
}

/** Badges with the count of each verdict stand in for its menu. A second press lets go. */
function pressBadgesFor(menu, panel) {
  menu.dataset.verdict = "";
  menu.parentElement.hidden = true;
  for (const badge of panel.querySelectorAll("[aria-pressed]")) {
    badge.addEventListener("click", () => {
      menu.value = menu.value === badge.dataset.text ? "" : badge.dataset.text;
      menu.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
}
