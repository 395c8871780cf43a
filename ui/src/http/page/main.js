// Joins the parts, and keeps the bar of presets.

const byId = id => document.getElementById(id);
const presetMenu = /** @type {HTMLSelectElement} */ (byId("preset"));
const nameField = /** @type {HTMLInputElement} */ (byId("preset-name"));
const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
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
  if (JSON.stringify(news) === JSON.stringify(presets) && presetMenu.length > 0) return;
  presets = news;
  const heading = element("option", "", { hidden: "", disabled: "" }, presets.current ?? "Presets");
  const options = presets.names.map(name => element("option", "", {}, name));
  presetMenu.replaceChildren(heading, element("option", "", {}, "(Initial values)"), ...options);
  presetMenu.selectedIndex = 0;
}

presetMenu.onfocus = () => link.send({ preset: "list" });
presetMenu.onchange = () => {
  const name = presets.names[presetMenu.selectedIndex - 2];
  link.send({ preset: name === undefined ? "reset" : { load: name } });
  presetMenu.selectedIndex = 0;
  presetMenu.blur();
};

const typedName = () => nameField.value.trim();

function labelActions() {
  const exists = presets.names.includes(typedName());
  byId("delete").toggleAttribute("disabled", !exists);
  byId("save").textContent = exists ? "Replace" : "Save";
}

nameField.oninput = labelActions;
byId("manage").onclick = () => {
  nameField.value = presets.current ?? "";
  labelActions();
  dialog.showModal();
  nameField.select();
};
byId("cancel").onclick = () => dialog.close();
byId("delete").onclick = () => {
  if (!confirm(`Delete the preset “${typedName()}”?`)) return;
  link.send({ preset: { delete: typedName() } });
  dialog.close();
};
byId("save-form").onsubmit = event => {
  event.preventDefault();
  link.send({ preset: { save: typedName() } });
  dialog.close();
};
