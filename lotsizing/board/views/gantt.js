// Draws the rows that rows.py sends, and reports clicks, drags and keys. It decides nothing.

const DRAG_PIXELS = 4;
const EDGE_PIXELS = 36; // a drag this near the top or the bottom scrolls
const SCROLL_PIXELS = 14;
const HEAD_PIXELS = 106; // of a row, beside its track
const FEW_ROWS = 10;
const SMALLEST_FONT = 8.5;
const LARGEST_FONT = 11.5;
const KEYS = /^(Arrow(Left|Right|Up|Down)|Home|End|Enter|Delete|Backspace|Escape|[pfsn])$/i;

function part(parent, className, text) {
  const element = parent.appendChild(document.createElement("div"));
  element.className = className;
  if (text !== undefined) element.textContent = text;
  return element;
}

function percent(share) {
  return `${100 * share}%`;
}

const ruler = document.createElement("canvas").getContext("2d");

// The first text that fits at one of the sizes. Otherwise the last, which is then cut short.
function writeFitted(parent, className, texts, pixels) {
  ruler.font = `${className === "name" ? 600 : 400} 10px system-ui, sans-serif`;
  for (const text of texts) {
    const size = Math.min(LARGEST_FONT, (10 * (pixels - 3)) / ruler.measureText(text).width);
    if (size >= SMALLEST_FONT) return (part(parent, className, text).style.fontSize = `${size}px`);
  }
  if (className === "name" && pixels > 20) part(parent, "name cut", texts.at(-1));
}

function drawLot(track, lot, row, view, scale) {
  const [item, quantity, begins, start, end, pinned, broken] = lot;
  const [name, description, group] = view.items[item];
  const bar = part(track, `lot${pinned ? " pinned" : ""}${broken ? " broken" : ""}`);
  const place = [view.lines[row.line].title, row.title].filter(Boolean).join(", ");
  const words = [`${name}: ${quantity}`, description, place, pinned && "pinned", broken && "breaks a rule"];
  bar.title = bar.ariaLabel = words.filter(Boolean).join(" · ");
  bar.role = "option";
  bar.dataset.item = item;
  Object.assign(bar.style, { left: percent(begins / scale), width: percent((end - begins) / scale) });
  part(bar, "setup").style.width = percent(end > begins ? (start - begins) / (end - begins) : 0);
  const run = part(bar, "run");
  run.style.background = view.groups[group][1];
  const pixels = (view.pixels * (end - start)) / scale;
  // Codes differ at their ends, and the colour tells the family.
  writeFitted(run, "name", [name, name.match(/[^\s_.\/-]*\d+$/)?.[0] ?? name], pixels);
  if (run.firstChild) writeFitted(run, "quantity", [quantity], pixels);
}

function drawRow(parent, row, view) {
  const line = view.lines[row.line];
  const scale = Math.max(view.hours[row.line], row.used) || 1;
  const element = part(parent, `line-row ${row.state}${row.frozen ? " frozen" : ""}`);
  Object.assign(element.dataset, { line: row.line, period: row.period });
  const head = part(element, "head");
  part(head, "title", view.byLine || !line.title ? row.title : line.title);
  part(head, "load", row.load);
  const track = part(element, "track");
  part(track, "open").style.width = percent(row.capacity / scale);
  for (const [hours, day] of row.days) part(track, "day", day).style.left = percent(hours / scale);
  for (const lot of row.lots) drawLot(track, lot, row, view, scale);
  if (row.state) part(track, "beyond").style.left = percent(row.capacity / scale);
  element.classList.toggle("dated", row.days.length > 0);
  return element;
}

function drawBand(parent, title) {
  return part(part(parent, "band"), "title", title).parentNode;
}

// Rows that look as before stay in place, and only their lots' numbers are set. Returns the elements by their looks.
function redrawn(sheet, view, before) {
  const now = new Map();
  for (const { first, ...row } of view.rows) {
    const title = view.byLine ? view.lines[row.line].title : row.title + (row.frozen ? " · frozen" : "");
    if (view.lines[0].title && !now.has(title)) now.set(title, before.get(title) ?? drawBand(sheet, title));
    const looks = JSON.stringify(row);
    now.set(looks, before.get(looks) ?? drawRow(sheet, row, view));
    now.get(looks).querySelectorAll(".lot").forEach((bar, k) => (bar.dataset.lot = first + k));
  }
  const kept = new Set(now.values());
  for (const element of [...sheet.children]) if (!kept.has(element)) element.remove();
  [...kept].forEach((element, k) => sheet.children[k] === element || sheet.insertBefore(element, sheet.children[k]));
  return now;
}

export default {
  template: '<div class="gantt" tabindex="0" role="listbox" aria-label="Schedule"></div>',
  props: { view: String, editable: Boolean },
  emits: ["pick", "drop", "press"],
  watch: {
    view() {
      this.marked = null;
      this.draw();
    },
  },
  mounted() {
    this.draw();
    new ResizeObserver(() => {
      if (this.$el.clientWidth && Math.abs(this.$el.clientWidth - this.width) > 20) this.draw();
    }).observe(this.$el);
    if (!this.editable) return;
    this.$el.addEventListener("pointerdown", this.grab);
    this.$el.addEventListener("keydown", this.press);
    this.$el.addEventListener("dblclick", () => this.$emit("press", { key: "Enter" }));
  },
  methods: {
    draw() {
      if (!this.view) return;
      this.release();
      const view = (this.shown = JSON.parse(this.view));
      this.marked ??= [view.selected, view.item];
      const frame = JSON.stringify([view.items, view.lines, view.hours, view.byLine, view.zoom, this.$el.clientWidth]);
      if (frame !== this.frame) [this.frame, this.drawn] = [frame, new Map()];
      view.pixels = (this.width = this.$el.clientWidth) * (view.zoom ?? 1) - HEAD_PIXELS;
      const sheet = this.$el.firstChild ?? part(this.$el, "");
      sheet.className = view.rows.length <= FEW_ROWS ? "roomy" : "";
      sheet.style.width = percent(view.zoom ?? 1);
      this.drawn = redrawn(sheet, view, this.drawn);
      this.mark(...this.marked);
    },

    // The lot that is selected, the other lots of its item, and a row to bring into view if there is no lot.
    mark(lot, item, cell) {
      this.marked = [lot, item];
      for (const own of this.$el.querySelectorAll(".selected, .alike")) {
        own.classList.remove("selected", "alike");
        own.ariaSelected = null;
        own.removeAttribute("id");
      }
      for (const own of this.$el.querySelectorAll(`[data-item="${item}"]`)) own.classList.add("alike");
      const bar = this.$el.querySelector(`[data-lot="${lot}"]`);
      if (bar) {
        bar.classList.add("selected");
        Object.assign(bar, { id: `${this.$el.id}-lot-${lot}`, ariaSelected: "true" });
      }
      this.$el.setAttribute("aria-activedescendant", bar?.id ?? "");
      const row = cell && this.$el.querySelector(`[data-line="${cell[0]}"][data-period="${cell[1]}"]`);
      if (!this.drag) (row ?? bar)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    },

    focus() {
      this.$el.focus();
    },

    press(event) {
      if (event.key === "Escape" && this.drag) return this.release();
      const isCommand = event.ctrlKey || event.metaKey || event.altKey;
      if (!KEYS.test(event.key) || (isCommand && !/^Arrow(Up|Down)$/.test(event.key))) return;
      event.preventDefault();
      this.$emit("press", { key: event.key, shift: event.shiftKey, command: isCommand });
    },

    grab(event) {
      const bar = event.target.closest(".lot");
      if (event.button || !bar) return;
      this.focus(); // so that a quantity that was being typed is sent first
      this.drag = { bar, from: [event.clientX, event.clientY], events: new AbortController() };
      const until = { signal: this.drag.events.signal };
      addEventListener("pointermove", this.follow, until);
      addEventListener("pointerup", this.letGo, until);
      addEventListener("pointercancel", this.release, until);
      this.mark(bar.dataset.lot, bar.dataset.item);
      this.$emit("pick", { lot: +bar.dataset.lot, edition: this.shown.edition });
    },

    follow(event) {
      const drag = this.drag;
      drag.at = [event.clientX, event.clientY];
      if (!drag.ghost && Math.hypot(drag.at[0] - drag.from[0], drag.at[1] - drag.from[1]) > DRAG_PIXELS) this.lift();
      if (drag.ghost) this.aim();
    },

    lift() {
      const drag = this.drag;
      drag.ghost = part(document.body, "ghost", drag.bar.title.split(" · ")[0]);
      drag.ghost.style.background = drag.bar.lastChild.style.background;
      drag.marker = part(drag.bar.parentNode, "marker");
      drag.bar.classList.add("lifted");
      for (const row of this.$el.querySelectorAll(".line-row")) {
        row.classList.toggle("unable", !this.shown.lines[row.dataset.line].runs[drag.bar.dataset.item]);
      }
      drag.scrolling = setInterval(() => {
        const { top, bottom, left, right } = this.$el.getBoundingClientRect();
        const way = (at, low, high) => (at < low + EDGE_PIXELS ? -1 : at > high - EDGE_PIXELS ? 1 : 0) * SCROLL_PIXELS;
        this.$el.scrollBy(way(drag.at[0], left, right), way(drag.at[1], top, bottom));
        this.aim();
      }, 30);
    },

    aim() {
      const drag = this.drag;
      const [x, y] = drag.at;
      drag.ghost.style.translate = `${x + 10}px ${y + 12}px`;
      const row = document.elementFromPoint(x, y)?.closest(".line-row");
      drag.target = null;
      drag.marker.remove();
      if (!row || !this.$el.contains(row)) return;
      const middle = (bar) => bar.getBoundingClientRect().left + bar.offsetWidth / 2;
      const before = [...row.querySelectorAll(".lot")].filter((bar) => bar !== drag.bar && middle(bar) < x);
      const last = before.at(-1);
      drag.target = { line: +row.dataset.line, period: +row.dataset.period, place: before.length };
      drag.marker.style.left = `${last ? last.offsetLeft + last.offsetWidth : 0}px`;
      row.lastChild.appendChild(drag.marker);
    },

    letGo() {
      const { target, bar } = this.drag;
      this.release();
      if (target) this.$emit("drop", { ...target, lot: +bar.dataset.lot, edition: this.shown.edition });
    },

    release() {
      const drag = this.drag;
      if (!drag) return;
      this.drag = null;
      drag.events.abort();
      clearInterval(drag.scrolling);
      drag.ghost?.remove();
      drag.marker?.remove();
      drag.bar.classList.remove("lifted");
      for (const row of this.$el.querySelectorAll(".unable")) row.classList.remove("unable");
    },
  },
};
