// The widgets. A program's text only ever goes into text nodes and attribute values.

// The drag, in pixels, that turns a knob all the way; with Shift, everything moves a tenth as far.
const KNOB_PIXELS = 200;
const FINE = 0.1;
const PEAK_HOLD_MS = 1500;

function element(tag, className = "", attributes = {}, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

let toastTimer;
function toast(text) {
  const box = document.getElementById("toast");
  Object.assign(box, { textContent: text, hidden: false, onclick: () => { box.hidden = true; } });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => { box.hidden = true; }, 2500 + 40 * text.length);
}

// A finger cannot hover, so a tap shows a tooltip too.
function explain(target, tooltip) {
  if (tooltip) target.addEventListener("click", () => toast(tooltip));
  return target;
}

function buildWidget(control) {
  const { spec, travel } = control;
  const classes = ["widget", spec.style, spec.upright ? "upright" : "lying"];
  if (!spec.label) classes.push("unnamed");
  if (spec.unit === "dB") classes.push("decibels");
  const box = element("div", classes.join(" "), { "data-address": spec.address });
  box.title = [spec.tooltip, spec.address].filter(Boolean).join("\n");
  box.style.setProperty("--size", spec.size);
  if (!["button", "toggle"].includes(spec.style)) {
    box.append(explain(element("span", "label", {}, spec.label), spec.tooltip));
  }
  const parts = STYLES[spec.style].map(build => build(control));
  box.append(...parts.map(part => part.node));
  control.draw = value => {
    const at = travel.positionOf(value);
    box.style.setProperty("--at", at);
    box.style.setProperty("--from", Math.min(at, spec.origin));
    box.style.setProperty("--to", Math.max(at, spec.origin));
    parts.forEach(part => part.draw(value));
  };
  control.draw(control.value);
  return box;
}

// Each function below makes one part of a widget: a node, and how to show a value in it.

function rangedBody({ spec, travel }, role, ...children) {
  const [low, high] = [travel.min, travel.max].sort((a, b) => a - b);
  const attributes = { role, "aria-label": spec.name, "aria-valuemin": low, "aria-valuemax": high };
  const node = element("div", "body", attributes, ...children);
  const draw = value => {
    node.setAttribute("aria-valuenow", value);
    node.setAttribute("aria-valuetext", valueText(value, spec));
  };
  return { node, draw };
}

function slider(control) {
  const { spec, travel } = control;
  const part = rangedBody(control, "slider", element("div", "rail"), element("div", "handle"));
  const { node } = part;
  node.tabIndex = 0;
  node.setAttribute("aria-orientation", spec.upright ? "vertical" : "horizontal");
  followDrags(node, control);
  node.ondblclick = () => control.set(spec.init);
  const nudge = (notches, event) => {
    event.preventDefault();
    control.set(travel.nudged(control.value, notches * 0.01 * (event.shiftKey ? FINE : 1)));
  };
  node.onkeydown = event => {
    const notches = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 };
    const ends = { Home: travel.min, End: travel.max, Delete: spec.init };
    if (event.key in notches) nudge(notches[event.key], event);
    if (event.key in ends) {
      event.preventDefault();
      control.set(ends[event.key]);
    }
  };
  // Only after a click, or scrolling the page would change whatever passes under the pointer.
  node.addEventListener("wheel", event => {
    if (document.activeElement === node) nudge(-Math.sign(event.deltaY || event.deltaX), event);
  }, { passive: false });
  return part;
}

// A mouse takes a fader's handle to where it clicks. A finger only ever moves it from where it
// is, so that a stray touch cannot make a level jump.
function followDrags(node, control) {
  const { spec, travel } = control;
  const isKnob = spec.style === "knob";
  // How far along the travel a pointer is.
  const place = ({ clientX, clientY }) => {
    if (isKnob) return (clientX - clientY) / KNOB_PIXELS;
    const rail = node.firstChild.getBoundingClientRect();
    return spec.upright ? (rail.bottom - clientY) / rail.height : (clientX - rail.left) / rail.width;
  };
  let drag = null;
  const moveTo = position => {
    drag.position = position;
    control.set(travel.snap(travel.valueAt(position)));
  };
  node.onpointerdown = event => {
    if (drag || event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    node.classList.add("held");
    const { pointerId: pointer, clientX, clientY } = event;
    drag = { pointer, place: place(event), position: travel.positionOf(control.value), undecided: null };
    if (isKnob || event.target === node.lastChild && event.pointerType === "mouse") return;
    if (event.pointerType === "mouse") moveTo(drag.place);
    else if (!spec.upright) drag.undecided = { clientX, clientY };
  };
  node.onpointermove = event => {
    if (drag?.pointer !== event.pointerId) return;
    // A finger that goes up or down over a lying fader is about to scroll the page.
    if (drag.undecided) {
      const [across, down] = ["clientX", "clientY"].map(axis => Math.abs(event[axis] - drag.undecided[axis]));
      if (across < 4 || across < down) return;
      drag.undecided = null;
    }
    const moved = (place(event) - drag.place) * (event.shiftKey ? FINE : 1);
    drag.place = place(event);
    if (moved !== 0) moveTo(isKnob ? clamp(drag.position + moved, 0, 1) : drag.position + moved);
  };
  node.onlostpointercapture = event => {
    if (drag?.pointer !== event.pointerId) return;
    drag = null;
    node.classList.remove("held");
  };
}

// The value as text, which can be typed over.
function field(control) {
  const { spec, travel } = control;
  // A phone's number pad has no minus sign.
  const inputmode = Math.min(travel.min, travel.max) < 0 ? "text" : "decimal";
  const attributes = { "aria-label": `${spec.name}, value`, inputmode, enterkeyhint: "done", autocomplete: "off", size: 1 };
  const node = element("input", "readout", attributes);
  let before = null;
  const draw = value => {
    if (before === null) node.value = valueText(value, spec);
  };
  node.onfocus = () => {
    node.value = before = numberText(control.value, spec.decimals);
    node.select();
  };
  node.onkeydown = ({ key }) => {
    if (key === "Escape") node.value = before;
    if (key === "Escape" || key === "Enter") node.blur();
  };
  node.onblur = () => {
    const [isEdited, typed] = [node.value !== before, parseValue(node.value, spec.unit)];
    before = null;
    if (isEdited && Number.isNaN(typed)) toast(`“${node.value}” is not a number.`);
    else if (isEdited) control.set(travel.snap(typed));
    draw(control.value);
  };
  return { node, draw };
}

function stepper(control) {
  const { spec, travel } = control;
  const step = (sign, way, words) => {
    const button = element("button", "", { type: "button", "aria-label": `${spec.name}, ${words}` }, sign);
    const size = travel.step || Math.abs(travel.span) / 100;
    button.onclick = () => control.set(travel.snap(control.value + way * size));
    return button;
  };
  const { node, draw } = field(control);
  return { node: element("div", "body well", {}, step("−", -1, "less"), node, step("+", 1, "more")), draw };
}

function pressable({ spec }, attributes) {
  return element("button", "body press", { type: "button", "aria-label": spec.name, ...attributes }, spec.label);
}

function button(control) {
  const node = pressable(control, {});
  let isHeld = false;
  const hold = held => {
    if (held !== isHeld) control.set(held ? 1 : 0);
    isHeld = held;
  };
  node.onpointerdown = event => {
    if (event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    hold(true);
  };
  node.onkeydown = ({ key }) => {
    if (key === " " || key === "Enter") hold(true);
  };
  node.onlostpointercapture = node.onkeyup = node.onblur = () => hold(false);
  node.oncontextmenu = event => event.preventDefault();
  return { node, draw: value => node.setAttribute("aria-pressed", value > 0) };
}

function toggle(control) {
  const node = pressable(control, { role: "switch" });
  node.onclick = () => control.set(control.value > 0 ? 0 : 1);
  return { node, draw: value => node.setAttribute("aria-checked", value > 0) };
}

function nearestChoice(choices, value) {
  const distances = choices.map(([, choice]) => Math.abs(choice - value));
  return distances.indexOf(Math.min(...distances));
}

function menu(control) {
  const { choices, name } = control.spec;
  const options = choices.map(([text]) => element("option", "", {}, text));
  const node = element("select", "body", { "aria-label": name }, ...options);
  node.onchange = () => control.set(choices[node.selectedIndex][1]);
  return { node, draw: value => { node.selectedIndex = nearestChoice(choices, value); } };
}

function radio(control) {
  const { choices, name } = control.spec;
  const buttons = choices.map(([text, value]) => {
    const choice = element("button", "", { type: "button", role: "radio" }, text);
    choice.onclick = () => control.set(value);
    return choice;
  });
  const draw = value => {
    const chosen = nearestChoice(choices, value);
    buttons.forEach((choice, index) => choice.setAttribute("aria-checked", index === chosen));
  };
  return { node: element("div", "body well", { role: "radiogroup", "aria-label": name }, ...buttons), draw };
}

function bar(control) {
  const { spec, travel } = control;
  const part = rangedBody(control, "meter", element("div", "rail"));
  if (spec.unit !== "dB") return part;
  const marker = element("div", "peak");
  part.node.append(marker);
  part.node.style.setProperty("--warm", `${travel.positionOf(-6) * 100}%`);
  part.node.style.setProperty("--hot", `${travel.positionOf(0) * 100}%`);
  let [peak, timer] = [-1, null];
  const mark = position => {
    peak = position;
    marker.hidden = peak === 0;
    marker.style.setProperty("--peak", peak);
  };
  const draw = value => {
    part.draw(value);
    if (travel.positionOf(value) >= peak) {
      mark(travel.positionOf(value));
      clearTimeout(timer);
      timer = null;
    } else {
      timer ??= setTimeout(() => {
        timer = null;
        mark(travel.positionOf(control.value));
      }, PEAK_HOLD_MS);
    }
  };
  return { node: part.node, draw };
}

function lamp(control) {
  return rangedBody(control, "meter");
}

function reading({ spec, travel }) {
  const node = element("span", "readout");
  // Programs let a level fall far below their meter's range.
  const floor = spec.unit === "dB" ? travel.clip(-Infinity) : -Infinity;
  return { node, draw: value => { node.textContent = valueText(Math.max(value, floor), spec); } };
}

const STYLES = {
  knob: [slider, field],
  fader: [slider, field],
  entry: [stepper],
  button: [button],
  toggle: [toggle],
  menu: [menu],
  radio: [radio],
  meter: [bar, reading],
  lamp: [lamp],
  number: [reading],
};
