// The mapping between values and positions. It is `faust2_dsp::Range`, and a test compares them.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Travel {
  constructor({ min, max, step, scale }) {
    this.min = min;
    this.max = max;
    this.step = step;
    this.span = max - min;
    this.curve = max > min ? scale : "linear";
    // A logarithmic range that reaches zero or below spans 60 dB.
    this.ratio = min > 0 ? max / min : 1000;
  }

  clip(value) {
    return clamp(value, Math.min(this.min, this.max), Math.max(this.min, this.max));
  }

  // The nearest step, without the dust that binary fractions leave on it.
  snap(value) {
    if (!(this.step > 0)) return this.clip(value);
    const stepped = this.min + Math.round((value - this.min) / this.step) * this.step;
    const decimals = clamp(9 - Math.floor(Math.log10(this.step)), 0, 100);
    return this.clip(Number(stepped.toFixed(decimals)));
  }

  valueAt(position) {
    if (position >= 1) return this.max;
    if (!(position > 0)) return this.min;
    const { min, max, span, ratio } = this;
    if (this.curve === "log") return this.clip(min + span * (ratio ** position - 1) / (ratio - 1));
    if (this.curve === "exp") return this.clip(max + Math.log(position + (1 - position) * Math.exp(-span)));
    return this.clip(min + position * span);
  }

  positionOf(value) {
    const { min, max, span, ratio } = this;
    if (span === 0) return 0;
    const clipped = this.clip(value);
    let position = (clipped - min) / span;
    if (this.curve === "log") position = Math.log1p(position * (ratio - 1)) / Math.log(ratio);
    if (this.curve === "exp") position = (Math.exp(clipped - max) - Math.exp(-span)) / -Math.expm1(-span);
    return clamp(position, 0, 1);
  }

  // The value a share of the travel away, and never less than a step.
  nudged(value, share) {
    const stepped = value + Math.sign(share * this.span) * this.step;
    const moved = this.valueAt(this.positionOf(value) + share);
    return this.snap(Math.abs(stepped - value) > Math.abs(moved - value) ? stepped : moved);
  }
}

// A value alone, as one would type it. Large values give up their decimals.
function numberText(value, decimals) {
  const size = Math.abs(value);
  if (size >= 1e9) return value.toExponential(2);
  const room = size >= 1 ? Math.max(0, 3 - Math.floor(Math.log10(size))) : decimals;
  return value.toFixed(Math.min(decimals, room)).replace(/^-(?=[0.]*$)/, "");
}

function valueText(value, { decimals, unit }) {
  const number = numberText(value, decimals).replace("-", "−");
  return ["", "%", "°"].includes(unit) ? number + unit : `${number} ${unit}`;
}

// Reads `440`, `440 Hz`, `1.2k` or `0,5`. Anything else is NaN.
function parseValue(text, unit) {
  const plain = text.toLowerCase().replace("−", "-").replace(",", ".");
  const [, number, suffix] = plain.match(/^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(.*?)\s*$/) ?? [];
  const own = unit.toLowerCase();
  if (suffix === "" || suffix === own) return Number(number);
  return suffix === "k" || suffix === `k${own}` ? Number(number) * 1000 : NaN;
}
