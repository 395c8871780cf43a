// A guitar, as a physical model: each string is a delay line one period long, whose wave loses a
// little treble on every round. All the strings sound through one wooden body.
declare name "guitar";
declare options "[midi:on][nvoices:16]";

import("stdfaust.lib");

freq = hslider("freq[unit:Hz][hidden:1]", 220, 20, 8000, 0.01);
gain = hslider("gain[hidden:1]", 0.7, 0, 1, 0.01);
gate = button("gate[hidden:1]");

place = vslider("h:[1]pluck/[1]place[unit:%][style:knob][tooltip:How far from the bridge]", 17, 5, 50, 1) / 100;
nail = vslider("h:[1]pluck/[2]nail[style:knob][midi:ctrl 74][tooltip:From fingertip to pick]", 0.5, 0, 1, 0.01);

ring = vslider("h:[2]string/[1]ring[unit:s][scale:log][style:knob]", 6, 0.3, 15, 0.1);
steel = vslider("h:[2]string/[2]steel[style:knob][midi:ctrl 71][tooltip:How long the treble lasts]", 0.4, 0, 1, 0.01);
release = vslider("h:[2]string/[3]release[unit:s][scale:log][style:knob]", 0.3, 0.05, 5, 0.01);

period = ma.SR / max(24, freq);

// A string that is pulled aside and let go pushes on the bridge one way, then the other, for times
// in the ratio of its two parts. A soft finger rounds the corners.
age = (+(1) : min(1 << 20) : *(gate <= gate')) ~ _;
before(frame) = max(0, min(1, frame - age));
corner = min(0.4 * ma.SR, freq + 500 * 2 ^ (3 * nail + 2.5 * gain - 1));
pluck = gate * (before(place * period) - place * before(period)) : fi.svf.lp(corner, 0.6);

// The loss filter is symmetric, so it delays every overtone by one frame and detunes none. The
// feedback takes another frame. Short strings make more rounds, so they lose less on each.
dullness = min(0.25, 60 * 0.04 ^ steel / freq * (ma.SR / 48000) ^ 2);
loss(x) = x' + dullness * (x - 2 * x' + x'');
seconds = select2(gate, release, ring * (110 / freq) ^ 0.35);
keep = 1 - (1 - 0.001 ^ (1 / (seconds * freq)) : si.smooth(ba.tau2pole(0.004)));
string = + ~ (de.fdelay4(8192, max(2, period - 2)) : loss : *(keep));

// Low strings are a little to the left.
side = max(-0.4, min(0.4, 0.2 * ma.log2(freq / 220)));
pan = _ <: *(sqrt(1 - side)), *(sqrt(1 + side));

process = hgroup("guitar", pluck * (0.12 + 0.88 * gain ^ 2) : string : pan);

wood = vslider("[1]wood[style:knob]", 0.6, 0, 1, 0.01) : si.smoo;
room = vslider("[2]room[style:knob][midi:ctrl 91]", 0.25, 0, 1, 0.01) : si.smoo;
volume = vslider("[3]volume[unit:dB][style:knob][midi:ctrl 7]", -15, -70, 0, 0.1) : ba.db2linear : si.smoo;

// The air in the box, and three modes of its top.
mode(hertz, q) = fi.svf.bp(hertz, q) / q;
body = fi.svf.hp(40, 0.7) <: _, (_ <: mode(102, 9), mode(204, 11), mode(395, 12), mode(560, 9) :> *(wood)) :> _;
walls = re.zita_rev1_stereo(15, 200, 4500, 1.1, 1.2, 192000);

// Clean up to 0.7, and never beyond 0.99.
ceiling(x) = clean + 0.29 * ma.tanh((x - clean) / 0.29) with { clean = max(-0.7, min(0.7, x)); };

effect = hgroup("body", par(i, 2, body * volume) <: (walls : *(room), *(room)), _, _ :> ceiling, ceiling);
