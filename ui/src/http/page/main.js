// Joins the parts, and keeps the bar of presets.

const byId = id => document.getElementById(id);
const openTabs = new Map();
let panel = null;
let presets = { names: [], current: null };

const link = new Link(onNews, () => document.body.classList.add("offline"));
const piano = new Piano(link);

function onNews(news) {
  if (news.program) showProgram(news.program);
  for (const [id, value] of news.changes ?? []) panel.controls.get(id)?.hear(value);
  if (news.notes) {
    const { voices } = panel.program;
    piano.hear(news.notes.keys);
    byId("voices").textContent = voices > 0 ? `${news.notes.sounding} / ${voices} voices` : "";
  }
  if (news.presets) showPresets(news.presets);
  if (news.error) toast(news.error);
}

function showProgram(program) {
  panel = new Panel(program, link, openTabs);
  byId("panel").replaceChildren(panel.node);
  byId("name").textContent = document.title = program.name;
  byId("name").title = program.tooltip ?? "";
  byId("piano").hidden = !program.playsNotes;
  document.body.classList.remove("offline");
}

// The menu's own line shows the current preset, so that choosing that again loads it again.
function showPresets(news) {
  // Rebuilding a menu would close it under the user's hand.
  if (JSON.stringify(news) === JSON.stringify(presets) && byId("preset").length > 0) return;
  presets = news;
  const heading = element("option", "", { hidden: "", disabled: "" }, presets.current ?? "Presets");
  const options = presets.names.map(name => element("option", "", {}, name));
  byId("preset").replaceChildren(heading, element("option", "", {}, "(Initial values)"), ...options);
  byId("preset").selectedIndex = 0;
}

byId("preset").onfocus = () => link.send({ preset: "list" });
byId("preset").onchange = ({ target }) => {
  const name = presets.names[target.selectedIndex - 2];
  link.send({ preset: name === undefined ? "reset" : { load: name } });
  target.selectedIndex = 0;
  target.blur();
};

const typedName = () => byId("preset-name").value.trim();

byId("preset-name").oninput = () => {
  const exists = presets.names.includes(typedName());
  byId("delete").disabled = !exists;
  byId("save").textContent = exists ? "Replace" : "Save";
};
byId("manage").onclick = () => {
  byId("preset-name").value = presets.current ?? "";
  byId("preset-name").oninput();
  byId("dialog").showModal();
  byId("preset-name").select();
};
byId("cancel").onclick = () => byId("dialog").close();
byId("delete").onclick = () => {
  if (!confirm(`Delete the preset “${typedName()}”?`)) return;
  link.send({ preset: { delete: typedName() } });
  byId("dialog").close();
};
byId("save-form").onsubmit = event => {
  event.preventDefault();
  link.send({ preset: { save: typedName() } });
  byId("dialog").close();
};
