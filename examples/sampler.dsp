// A sampler: one sound, played faster or slower to reach each key. For a sound of your own, change
// the file's name below, and set `root` to the key that it was recorded at.
declare name "sampler";
declare options "[midi:on][nvoices:24]";

import("stdfaust.lib");

sound = soundfile("sound[url:{'sounds/kalimba.flac'}]", 1);

freq = hslider("freq[unit:Hz][hidden:1]", 220, 20, 8000, 0.01);
gain = hslider("gain[hidden:1]", 0.7, 0, 1, 0.01);
gate = button("gate[hidden:1]");

root = vslider("h:[1]sample/[1]root[style:knob][tooltip:The key that plays it unchanged]", 60, 24, 96, 1);
tone = vslider("h:[1]sample/[2]tone[unit:Hz][scale:log][style:knob][midi:ctrl 74]", 6000, 300, 18000, 1);
width = vslider("h:[1]sample/[3]width[style:knob]", 0.5, 0, 1, 0.01) : si.smoo;

attack = vslider("h:[2]envelope/[1]attack[unit:s][scale:log][style:knob]", 0.001, 0.001, 2, 0.001);
release = vslider("h:[2]envelope/[2]release[unit:s][scale:log][style:knob]", 2.5, 0.02, 8, 0.01);

length = 0, 0 : sound : _, !, !;
rate = 0, 0 : sound : !, _, !;
at(frame) = 0, frame : sound : !, !, _;

// The position has a whole part and a fraction, since one float would lose the tuning as it grew.
step = freq / ba.midikey2hz(root) * rate / ma.SR;
going = gate <= gate';
fraction = (+(step) : ma.frac : *(going)) ~ _;
whole = (+(int(fraction' + step)) : min(length) : *(going)) ~ _;

// A cubic curve through four frames.
player = it.interpolate_cubic(fraction, at(whole - 1), at(whole), at(whole + 1), at(whole + 2)) * (whole < length);

// Soft notes are darker.
filter = fi.svf.lp(min(0.45 * ma.SR, freq + si.smoo(tone) * 2 ^ (3 * gain - 2.5)), 0.6);
level = en.asre(attack, 1, release, gate) * (0.1 + 0.9 * gain ^ 2);

// Each key has a place of its own, as the tines of a kalimba do.
side = width * sin(29 * ma.log2(freq / 262));
pan = _ <: *(sqrt(1 - side)), *(sqrt(1 + side));

process = hgroup("sampler", player : filter * level : pan);

room = vslider("[1]room[style:knob][midi:ctrl 91]", 0.3, 0, 1, 0.01) : si.smoo;
volume = vslider("[2]volume[unit:dB][style:knob][midi:ctrl 7]", -12, -70, 0, 0.1) : ba.db2linear : si.smoo;
walls = re.zita_rev1_stereo(20, 200, 6000, 1.6, 1.8, 192000);

// Clean up to 0.7, and never beyond 0.99.
ceiling(x) = clean + 0.29 * ma.tanh((x - clean) / 0.29) with { clean = max(-0.7, min(0.7, x)); };

effect = hgroup("output", *(volume), *(volume) <: (walls : *(room), *(room)), _, _ :> ceiling, ceiling);
