// A string machine, in which the global effect makes the sound. Each voice is only two plain saws;
// one chorus and one hall, shared by them all, turn that into a section. Try `ensemble` at 0.
declare name "strings";
declare options "[midi:on][nvoices:32]";

import("stdfaust.lib");

freq = hslider("freq[unit:Hz][hidden:1]", 220, 20, 8000, 0.01);
gain = hslider("gain[hidden:1]", 0.7, 0, 1, 0.01);
gate = button("gate[hidden:1]");

viola = vslider("h:[1]section/[1]viola", 0.9, 0, 1, 0.01) : si.smoo;
violin = vslider("h:[1]section/[2]violin[tooltip:An octave up]", 0.45, 0, 1, 0.01) : si.smoo;
tone = vslider("h:[1]section/[3]tone[unit:Hz][scale:log][midi:ctrl 74]", 4200, 500, 12000, 1) : si.smoo;

attack = vslider("h:[2]bow/[1]attack[unit:s][scale:log][midi:ctrl 73]", 0.7, 0.02, 6, 0.01);
release = vslider("h:[2]bow/[2]release[unit:s][scale:log][midi:ctrl 72]", 1.6, 0.05, 8, 0.01);

saws = viola * os.sawtooth(freq) + violin * os.sawtooth(freq * 2.003);
filter = fi.svf.lp(min(0.4 * ma.SR, freq + tone * (0.4 + 0.8 * gain)), 0.6);

process = hgroup("strings", saws : filter * en.asre(attack, 1, release, gate) * (0.25 + 0.75 * gain ^ 2));

depth = vslider("[1]ensemble[style:knob][midi:ctrl 93]", 0.7, 0, 1, 0.01) : si.smoo;
speed = vslider("[2]speed[unit:Hz][scale:log][style:knob]", 0.6, 0.1, 2, 0.01);
mix = vslider("[3]hall[style:knob][midi:ctrl 91]", 0.45, 0, 1, 0.01) : si.smoo;
time = vslider("[4]time[unit:s][style:knob]", 3.2, 0.5, 10, 0.1);
volume = vslider("[5]volume[unit:dB][midi:ctrl 7]", -20, -70, 0, 0.1) : ba.db2linear : si.smoo;

// Three delays, each swept by a slow wave and a fast one, a third of a turn apart.
wave(hertz, i) = sin(2 * ma.PI * (os.lf_sawpos(hertz) + i / 3));
player(i) = de.fdelay4(4096, ma.SR / 1000 * (8 + depth * (2.2 * wave(speed, i) + 0.2 * wave(6.1, i))));
ensemble = _ <: par(i, 3, player(i)) : *(0.8), (*(0.45) <: _, _), *(0.8) : +, +;
hall = re.zita_rev1_stereo(35, 200, 4500, time, time, 192000);

// Clean up to 0.7, and never beyond 0.99.
ceiling(x) = clean + 0.29 * ma.tanh((x - clean) / 0.29) with { clean = max(-0.7, min(0.7, x)); };

effect = hgroup("stage", fi.svf.hp(35, 0.7) * volume : ensemble <: (hall : *(mix), *(mix)), _, _ :> ceiling, ceiling);
