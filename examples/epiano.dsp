// An electric piano by frequency modulation. A stack of three operators is the body of the note,
// which barks when it is played hard; a pair is the ping of the tine. A tremolo swings it all from
// side to side.
declare name "epiano";
declare options "[midi:on][nvoices:32]";

import("stdfaust.lib");

freq = hslider("freq[unit:Hz][hidden:1]", 220, 20, 8000, 0.01);
gain = hslider("gain[hidden:1]", 0.7, 0, 1, 0.01);
gate = button("gate[hidden:1]");

bark = vslider("h:[1]tone/[1]bark[style:knob][midi:ctrl 74]", 0.6, 0, 1, 0.01) : si.smoo;
tine = vslider("h:[1]tone/[2]tine[style:knob][midi:ctrl 71]", 0.4, 0, 1, 0.01) : si.smoo;
detune = vslider("h:[1]tone/[3]detune[unit:ct][style:knob]", 3, 0, 15, 0.1);

decay = vslider("h:[2]envelope/[1]decay[unit:s][scale:log][style:knob]", 9, 1, 20, 0.1);
release = vslider("h:[2]envelope/[2]release[unit:s][scale:log][style:knob]", 0.25, 0.05, 3, 0.01);

strike = gate > gate';

// Jumps to 1 at the strike, then falls by 60 dB in so many seconds.
fall(seconds) = max(strike) ~ *(0.001 ^ (1 / (seconds * ma.SR)));

// Each note starts at phase 0, so that every attack is alike and none has an offset.
phase(hertz) = (+(hertz / ma.SR) : ma.frac : *(1 - strike)) ~ _ : *(2 * ma.PI);
operator(hertz, ratio, modulation) = sin(ratio * phase(hertz) + modulation);

// As on a real piano, low notes ring longer and are richer. Two mild modulators are as bright as
// one strong one, which would cancel the fundamental.
lowness = sqrt(262 / freq);
index = (0.5 + 2.6 * bark * gain ^ 2 * (0.3 + 0.7 * fall(3))) * min(1.25, lowness);
body = operator(freq, 1, 0) * index * 0.45 : operator(freq, 1) * index : operator(freq, 1);

// The ping fades out toward the top of the keyboard, where its overtones would alias.
room = max(0, min(1, 2 - 60 * freq / ma.SR));
sharp = freq * 2 ^ (detune / 1200);
ping = operator(sharp, 14, 0) * 2 * tine * gain * room * fall(0.7) : operator(sharp, 1);

loudness = fall(select2(gate, release, decay * lowness)) : si.smooth(ba.tau2pole(0.0006));

process = hgroup("epiano", (0.7 * body + 0.3 * ping) * loudness * (0.1 + 0.9 * gain ^ 2));

depth = vslider("[1]tremolo[style:knob][midi:ctrl 1]", 0.3, 0, 1, 0.01) : si.smoo;
speed = vslider("[2]speed[unit:Hz][scale:log][style:knob]", 4.2, 0.5, 12, 0.1);
volume = vslider("[3]volume[unit:dB][style:knob][midi:ctrl 7]", -17, -70, 0, 0.1) : ba.db2linear : si.smoo;

// At constant power, so that only the place of the sound changes.
swing = depth * os.osc(speed);
tremolo = _ <: *(sqrt(1 - swing)), *(sqrt(1 + swing));

// Clean up to 0.7, and never beyond 0.99.
ceiling(x) = clean + 0.29 * ma.tanh((x - clean) / 0.29) with { clean = max(-0.7, min(0.7, x)); };

effect = hgroup("amplifier", *(volume) : tremolo : ceiling, ceiling);
