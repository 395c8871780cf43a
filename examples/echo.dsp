// A stereo tape echo. Each repeat is darker and rounder than the last, the tape wavers, and changing
// the time bends the pitch. Past 100% of feedback it sings by itself, held in check by the tape.
//
//     faust2 run echo.dsp --connect-inputs physical
declare name "echo";
declare options "[midi:on]";

import("stdfaust.lib");

time = vslider("h:[1]repeats/[1]time[unit:ms][scale:log][style:knob][midi:ctrl 12]", 375, 30, 1200, 1);
feedback = vslider("h:[1]repeats/[2]feedback[unit:%][style:knob][midi:ctrl 13]", 45, 0, 115, 1) / 100 : si.smoo;
bounce = vslider("h:[1]repeats/[3]path[style:radio{'straight':0;'ping-pong':1}]", 1, 0, 1, 1) : si.smoo;

tone = vslider("h:[2]tape/[1]tone[unit:Hz][scale:log][style:knob][midi:ctrl 74]", 3500, 500, 12000, 1) : si.smoo;
wow = vslider("h:[2]tape/[2]wow[style:knob][midi:ctrl 1]", 0.3, 0, 1, 0.01) : si.smoo;

mix = vslider("h:[3]output/[1]echoes[style:knob][midi:ctrl 91]", 0.5, 0, 1, 0.01) : si.smoo;
meter(i) = _ <: attach(_, an.amp_follower(0.3) : max(0.001) : ba.linear2db : bar(i))
with {
    bar(0) = vbargraph("h:[3]output/[2]left[unit:dB]", -60, 0);
    bar(1) = vbargraph("h:[3]output/[3]right[unit:dB]", -60, 0);
};

// The motor takes a moment to reach a new speed, but starts at the right one.
lag = (+((time - time') * 1') : *(ba.tau2pole(0.25))) ~ _;
waver = wow * (1.2 * os.osc(0.7) + 0.06 * os.osc(7.3));
frames = (time - lag + waver) * ma.SR / 1000;

record = fi.highpass(1, 90) : fi.svf.lp(min(tone, 0.45 * ma.SR), 0.6) : *(2) : ma.tanh : /(2);
tape = record : de.fdelay4(1 << 18, frames);

// For ping-pong, the input goes to the left tape alone, and each tape feeds the other.
blend(straight, crossed) = straight + bounce * (crossed - straight);
heads(backLeft, backRight, left, right) =
    blend(left + feedback * backLeft, (left + right) / 2 + feedback * backRight),
    blend(right + feedback * backRight, feedback * backLeft);
echoes = (heads : tape, tape) ~ (_, _);

process = hgroup("echo", _, _ <: (echoes : *(mix), *(mix)), _, _ :> meter(0), meter(1));
