// A monophonic lead. Notes that overlap glide into one another without a new attack, and letting
// go of a key returns to one that is still held. The wheel or aftertouch brings in vibrato.
declare name "lead";
declare options "[midi:on][voicing:mono][trigger:single]";

import("stdfaust.lib");

freq = hslider("freq[unit:Hz][hidden:1]", 220, 20, 8000, 0.01);
gain = hslider("gain[hidden:1]", 0.7, 0, 1, 0.01);
gate = button("gate[hidden:1]");

shape = vslider("h:[1]oscillator/[1]shape[style:knob][tooltip:From saw to square]", 0.3, 0, 1, 0.01) : si.smoo;
glide = vslider("h:[1]oscillator/[2]glide[unit:s][scale:log][style:knob][midi:ctrl 5]", 0.09, 0.005, 1, 0.001);
vibrato = vslider("h:[1]oscillator/[3]vibrato[style:knob][midi:ctrl 1][midi:chanpress]", 0, 0, 1, 0.01) : si.smoo;

cutoff = vslider("h:[2]filter/[1]cutoff[unit:Hz][scale:log][style:knob][midi:ctrl 74]", 1400, 100, 12000, 1);
resonance = vslider("h:[2]filter/[2]resonance[style:knob][midi:ctrl 71]", 0.45, 0, 1, 0.01) : si.smoo;
bite = vslider("h:[2]filter/[3]bite[unit:oct][style:knob]", 2, 0, 4, 0.01) : si.smoo;

attack = vslider("h:[3]envelope/[1]attack[unit:s][scale:log][style:knob]", 0.012, 0.003, 2, 0.001);
release = vslider("h:[3]envelope/[2]release[unit:s][scale:log][style:knob]", 0.2, 0.02, 3, 0.01);

// `lag` is how many octaves the pitch is behind the key. A detached note starts with none.
octaves = ma.log2(freq);
lag = (+(octaves - octaves') : *(ba.tau2pole(glide / 3) * (gate <= gate'))) ~ _;
pitch = freq * 2 ^ (vibrato * os.osc(5.6) / 20 - lag);

// Two oscillators, a few cents apart, beat slowly.
wave(hertz) = os.sawtooth(hertz) * (1 - shape) + 0.7 * shape * os.square(hertz);
source = 0.7 * wave(pitch * 0.9985) + 0.3 * wave(pitch * 1.0035);

// The one voice may still be sounding when the next note brings its own velocity.
force = gain : si.smooth(ba.tau2pole(0.002));
sweep = 2 ^ (bite * force * en.adsre(0.004, 1.2, 0.25, release, gate));
corner = min(0.4 * ma.SR, si.smoo(cutoff) * sweep * sqrt(pitch / 440));
filter = fi.svf.lp(corner, 0.7 + 8 * resonance ^ 2) : fi.svf.lp(corner * 1.1, 0.6);

process = hgroup("lead", source : filter * en.asre(attack, 1, release, gate) * (0.25 + 0.75 * force ^ 2));

mix = vslider("[1]echo[style:knob][midi:ctrl 91]", 0.25, 0, 1, 0.01) : si.smoo;
tempo = vslider("[2]tempo[unit:BPM][style:knob]", 100, 60, 200, 1);
volume = vslider("[3]volume[unit:dB][style:knob][midi:ctrl 7]", -12, -70, 0, 0.1) : ba.db2linear : si.smoo;

// Dotted eighths that bounce from left to right, darker each time.
bounce = de.sdelay(1 << 18, 2048, int(0.75 * 60 / tempo * ma.SR)) : fi.lowpass(1, 3000);
echoes = (+ : bounce <: (bounce : *(0.6)), _) ~ *(0.6) : ro.cross(2);

// Clean up to 0.7, and never beyond 0.99.
ceiling(x) = clean + 0.29 * ma.tanh((x - clean) / 0.29) with { clean = max(-0.7, min(0.7, x)); };

effect = hgroup("output", fi.dcblockerat(10) * volume <: (*(mix) : echoes), _, _ :> ceiling, ceiling);
