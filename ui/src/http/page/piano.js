// The keyboard: played with any number of fingers, the mouse, or the computer's keys.

const WHITE_KEYS = [0, 2, 4, 5, 7, 9, 11];
const NARROWEST_KEY_PIXELS = 34;
const MOST_OCTAVES = 5;
// By their place on the computer's keyboard, whatever its language.
const TYPED_KEYS = [..."AWSEDFTGYHUJKOLP"].map(letter => `Key${letter}`);
const TYPED_VELOCITY = 100;

const noteName = key => `C${key / 12 - 1}`;
const keyOf = node => Number(node.dataset.key);

class Piano {
  constructor(link) {
    this.link = link;
    this.board = document.getElementById("keys");
    // The C that is played by the letter A. It is at the left, or on a wide screen near the middle.
    this.home = 60;
    // The key under each pointer and each typed letter.
    this.fingers = new Map();
    this.heard = [];

    this.board.onpointerdown = event => {
      if (event.button !== 0) return;
      this.board.setPointerCapture(event.pointerId);
      this.point(event);
    };
    this.board.onpointermove = event => {
      if (this.fingers.has(event.pointerId)) this.point(event);
    };
    this.board.onlostpointercapture = event => this.lift(event.pointerId);
    this.board.oncontextmenu = event => event.preventDefault();
    addEventListener("keydown", event => this.type(event));
    addEventListener("keyup", event => this.lift(event.code));
    addEventListener("blur", () => this.liftAll());
    document.getElementById("lower").onclick = () => this.shift(-1);
    document.getElementById("higher").onclick = () => this.shift(1);
    document.getElementById("panic").onclick = () => {
      this.liftAll();
      link.send("panic");
    };
    new ResizeObserver(() => this.build()).observe(this.board);
  }

  shift(octaves) {
    this.home = clamp(this.home + 12 * octaves, 0, 108);
    this.build();
  }

  build() {
    const whites = clamp(Math.floor(this.board.clientWidth / NARROWEST_KEY_PIXELS), 8, 7 * MOST_OCTAVES + 1);
    const octaves = Math.floor((whites - 1) / 7);
    const lowest = clamp(this.home - 12 * Math.floor(octaves / 2), 0, 120 - 12 * octaves);
    const keys = [];
    for (let key = lowest, white = 0; white < whites && key < 128; key++) {
      const isWhite = WHITE_KEYS.includes(key % 12);
      const node = element("div", isWhite ? "key" : "key black", { "data-key": key }, key % 12 ? "" : noteName(key));
      const [left, width] = isWhite ? [white++, 1] : [white - 0.32, 0.64];
      Object.assign(node.style, { left: `${100 * left / whites}%`, width: `${100 * width / whites}%` });
      keys.push(node);
    }
    this.board.replaceChildren(...keys);
    document.getElementById("lowest").textContent = noteName(this.home);
    this.draw();
  }

  // A key is louder towards its front edge.
  point({ pointerId, clientX, clientY }) {
    const node = document.elementFromPoint(clientX, clientY);
    if (node?.parentNode !== this.board) return this.press(pointerId, null);
    const { top, height } = node.getBoundingClientRect();
    this.press(pointerId, keyOf(node), Math.round(40 + 87 * clamp((clientY - top) / height, 0, 1)));
  }

  type(event) {
    const isForOthers = event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, dialog *");
    if (isForOthers || this.board.offsetParent === null) return;
    const offset = TYPED_KEYS.indexOf(event.code);
    // Or a menu would take the letter for the start of one of its choices.
    if (offset >= 0) event.preventDefault();
    if (event.repeat) return;
    if (offset >= 0) this.press(event.code, this.home + offset, TYPED_VELOCITY);
    if (event.code === "KeyZ" || event.code === "KeyX") this.shift(event.code === "KeyZ" ? -1 : 1);
  }

  // A finger that has slid off the keys holds `null`.
  press(finger, key, velocity) {
    if (this.fingers.get(finger) === key) return;
    this.lift(finger);
    this.fingers.set(finger, key);
    if (key !== null) this.link.send({ note: { key, velocity } });
    this.draw();
  }

  lift(finger) {
    const key = this.fingers.get(finger) ?? null;
    this.fingers.delete(finger);
    if (key === null || [...this.fingers.values()].includes(key)) return;
    this.link.send({ note: { key, velocity: 0 } });
    this.draw();
  }

  liftAll() {
    [...this.fingers.keys()].forEach(finger => this.lift(finger));
  }

  // The keys that are down, whoever holds them.
  hear(keys) {
    this.heard = keys;
    this.draw();
  }

  draw() {
    const down = new Set([...this.heard, ...this.fingers.values()]);
    for (const node of this.board.children) node.classList.toggle("down", down.has(keyOf(node)));
  }
}
