// A warm polyphonic synthesizer: three drifting saws and a sub-oscillator, a resonant filter
// with its own envelope, and a hall around all the voices.
declare name "synth";
declare options "[midi:on][nvoices:16]";

import("stdfaust.lib");

// A note writes these three in its own voice.
freq = hslider("freq[unit:Hz][hidden:1]", 220, 20, 8000, 0.01);
gain = hslider("gain[hidden:1]", 0.7, 0, 1, 0.01);
gate = button("gate[hidden:1]");

detune = vslider("h:[1]oscillators/[1]detune[unit:ct][style:knob]", 9, 0, 40, 0.1);
sub = vslider("h:[1]oscillators/[2]sub[style:knob]", 0.35, 0, 1, 0.01) : si.smoo;
vibrato = vslider("h:[1]oscillators/[3]vibrato[style:knob][midi:ctrl 1]", 0, 0, 1, 0.01) : si.smoo;

cutoff = vslider("h:[2]filter/[1]cutoff[unit:Hz][scale:log][style:knob][midi:ctrl 74]", 900, 60, 12000, 1);
resonance = vslider("h:[2]filter/[2]resonance[style:knob][midi:ctrl 71]", 0.25, 0, 1, 0.01) : si.smoo;
sweep = vslider("h:[2]filter/[3]sweep[unit:oct][style:knob]", 2, 0, 5, 0.01) : si.smoo;

attack = vslider("h:[3]envelope/[1]attack[unit:s][scale:log]", 0.006, 0.001, 4, 0.001);
decay = vslider("h:[3]envelope/[2]decay[unit:s][scale:log]", 0.9, 0.01, 6, 0.01);
sustain = vslider("h:[3]envelope/[3]sustain", 0.6, 0, 1, 0.01);
release = vslider("h:[3]envelope/[4]release[unit:s][scale:log]", 0.5, 0.01, 6, 0.01);

volume = vslider("h:[4]output/volume[unit:dB][midi:ctrl 7]", -12, -70, 0, 0.1) : ba.db2linear : si.smoo;

pitch = freq * (1 + 0.02 * vibrato * os.osc(5.5));
saw(cents) = os.sawtooth(pitch * 2 ^ (cents / 1200));
centre = 0.6 * saw(0) + sub * os.osc(pitch / 2);
sources = centre + 0.5 * saw(0 - detune), centre + 0.5 * saw(detune);

// Harder and higher notes are brighter.
brightness = 2 ^ (sweep * gain * en.adsre(attack, decay, 0.2, release, gate)) * sqrt(freq / 262);
corner = min(0.4 * ma.SR, brightness * si.smoo(cutoff));
filter = fi.svf.lp(corner, 0.7 + 7 * resonance ^ 2) : fi.svf.lp(corner * 1.1, 0.6);

level = en.adsre(attack, decay, sustain, release, gate) * (0.2 + 0.8 * gain ^ 2) * volume;

process = hgroup("synth", sources : par(side, 2, filter * level));

mix = vslider("[1]mix[style:knob][midi:ctrl 91]", 0.25, 0, 1, 0.01) : si.smoo;
time = vslider("[2]time[unit:s][style:knob]", 2.4, 0.3, 8, 0.1);
hall = re.zita_rev1_stereo(25, 200, 5000, time * 1.2, time, 192000);

// The library's saw has a slight offset, which adds up over a chord.
centred = fi.dcblockerat(10);

// The soft clipper keeps a fistful of loud notes inside the converter's range.
effect = hgroup("hall", centred, centred <: (hall : *(mix), *(mix)), _, _ :> ma.tanh, ma.tanh);
