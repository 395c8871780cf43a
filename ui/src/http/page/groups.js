// Groups: rows that wrap where the screen is narrow, columns, and tabs.

const ACCENTS = 6;
// A list with more lines flows into several columns, if there is room.
const LONG_LIST = 8;
// A row of more meters than this is a spectrum, and stays in one piece.
const BANK = 8;

const isWidget = entry => !entry.entries;

// A group's entries, with each run of loose widgets made a group, so that it gets a card too.
function gathered({ kind, entries }) {
  const groups = [];
  entries.forEach((entry, index) => {
    if (!isWidget(entry)) groups.push(entry);
    else if (index > 0 && isWidget(entries[index - 1])) groups.at(-1).entries.push(entry);
    else groups.push({ kind, title: "", entries: [entry] });
  });
  return groups;
}

// How many widgets stand side by side, which decides an entry's share of spare width.
function breadth(entry) {
  if (isWidget(entry)) return !entry.upright && ["fader", "meter"].includes(entry.style) ? 3 : 1;
  const join = entry.kind === "row" ? (a, b) => a + b : (a, b) => Math.max(a, b);
  return entry.entries.map(breadth).reduce(join, 0);
}

class Panel {
  // `openTabs` remembers the chosen tab of each tab group across reloads.
  constructor(program, link, openTabs) {
    this.program = program;
    this.link = link;
    this.openTabs = openTabs;
    this.controls = new Map();
    this.cards = 0;
    this.tabGroups = 0;
    this.node = program.root.entries.length > 0
      ? this.group(program.root, { inCard: false, titled: true })
      : element("p", "nothing", {}, "This program has no controls.");
  }

  entry(entry, place) {
    if (!isWidget(entry)) return this.group(entry, place);
    const { generation, values } = this.program;
    const send = value => this.link.send({ set: { generation, id: entry.id, value } });
    const control = new Control(entry, values[entry.id], send);
    this.controls.set(entry.id, control);
    return buildWidget(control);
  }

  group(group, { inCard, titled }) {
    const { kind, title, tooltip } = group;
    const box = element("section", `group ${kind}`);
    const hasTitle = titled && title !== "";
    const isCard = hasTitle || !inCard && group.entries.every(isWidget);
    const entries = isCard || inCard || kind === "tabs" ? group.entries : gathered(group);
    box.style.setProperty("--breadth", breadth(group));
    if (isCard) box.classList.add("card");
    if (isCard && !inCard) box.style.setProperty("--accent", `var(--a${this.cards++ % ACCENTS})`);
    if (hasTitle) box.append(explain(element("h2", "", tooltip ? { title: tooltip } : {}, title), tooltip));

    const isAll = test => entries.every(entry => isWidget(entry) && test(entry));
    box.classList.toggle("long", entries.length > LONG_LIST && isAll(widget => !widget.upright));
    box.classList.toggle("bank", entries.length > BANK && isAll(widget => widget.upright && widget.style === "meter"));

    const place = { inCard: inCard || isCard, titled: kind !== "tabs" };
    const nodes = entries.map(entry => this.entry(entry, place));
    if (kind === "tabs") box.append(this.tabList(entries, nodes));
    box.append(element("div", "entries", {}, ...nodes));
    return box;
  }

  tabList(entries, pages) {
    const key = this.tabGroups++;
    const tabs = entries.map(({ title, label, tooltip }, index) => {
      const tab = element("button", "", { type: "button", role: "tab" }, title || label || `${index + 1}`);
      if (tooltip) tab.title = tooltip;
      tab.onclick = () => open(index);
      return tab;
    });
    const open = chosen => {
      this.openTabs.set(key, chosen);
      tabs.forEach((tab, index) => tab.setAttribute("aria-selected", index === chosen));
      pages.forEach((page, index) => { page.hidden = index !== chosen; });
    };
    open(Math.min(this.openTabs.get(key) ?? 0, tabs.length - 1));
    return element("div", "tablist well", { role: "tablist" }, ...tabs);
  }
}
