// A MIDI clock: Start, 24 ticks a beat and Stop, each on its exact frame, with a metronome.
//
//     faust2 run clock.dsp
//     faust2 render clock.dsp --set run=1 --midi-out clock.mid
declare name "clock";
declare options "[midi:on]";
import("stdfaust.lib");

run = int(checkbox("[1]run"));
tempo = hslider("[2]tempo[unit:BPM]", 120, 20, 300, 0.01);
volume = hslider("[3]metronome", 0.3, 0, 1, 0.01);

// The phase is a whole number, so the clock never drifts. A tick lasts 60 / 24 / tempo seconds.
step = int(tempo * 100 + 0.5);
period = 250 * int(ma.SR);
phase = (+(step) : %(period) : *(run & run')) ~ _;
tick = run & ((run' == 0) | (phase < phase'));

// Messages of one frame leave in the order of their bargraphs, and Start must precede its tick.
transport = run : hbargraph("[4]running[style:led][midi:start][midi:stop]", 0, 1);
// Every change of a [midi:clock] bargraph is one tick.
clock = xor(tick) ~ _ : hbargraph("[5]tick[hidden:1][midi:clock]", 0, 1);

beat = tick & (((+(tick) : %(24) : *(run)) ~ _) == 1);
metronome = os.osc(1760) * en.ar(0.001, 0.03, beat) * volume;

process = attach(metronome, transport + clock) <: _, _;
