// The WebSocket to the application, and the values on both sides of it.

const RETRY_MS = 700;
// The application says something every second.
const SILENCE_MS = 8000;
// News that was on its way when a control was moved must not move it back.
const HOLD_MS = 400;

class Link {
  constructor(onNews, onLost) {
    this.onNews = onNews;
    this.onLost = onLost;
    this.connect();
  }

  connect() {
    const socket = this.socket = new WebSocket(`ws://${location.host}/?page`);
    let watchdog;
    const lose = () => {
      clearTimeout(watchdog);
      socket.onmessage = socket.onclose = null;
      socket.close();
      this.onLost();
      setTimeout(() => this.connect(), RETRY_MS);
    };
    const watch = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(lose, SILENCE_MS);
    };
    socket.onclose = lose;
    socket.onmessage = ({ data }) => {
      this.onNews(JSON.parse(data));
      watch();
    };
    watch();
  }

  send(request) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request));
  }
}

// One control or meter. Its widget gives it `draw`.
class Control {
  constructor(spec, value, send) {
    this.spec = spec;
    this.value = value;
    this.send = send;
    this.told = value;
    this.travel = new Travel(spec.range);
    this.draw = _value => {};
    this.hold = null;
  }

  // The user has moved it.
  set(value) {
    const clipped = this.travel.clip(value);
    if (clipped === this.value) return;
    this.send(clipped);
    this.show(clipped);
    clearTimeout(this.hold);
    this.hold = setTimeout(() => {
      this.hold = null;
      this.show(this.told);
    }, HOLD_MS);
  }

  // The application has told its value.
  hear(value) {
    this.told = value;
    if (this.hold === null) this.show(value);
  }

  show(value) {
    this.value = value;
    this.draw(value);
  }
}
