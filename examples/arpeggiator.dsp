// An arpeggiator: hold a chord on the MIDI input, and its notes leave one by one, from the lowest
// up, each on its exact frame. Connect the MIDI output to a synthesiser.
//
//     faust2 run arpeggiator.dsp
//     faust2 render arpeggiator.dsp --midi chord.mid --midi-out arpeggio.mid
declare name "arpeggiator";
declare options "[midi:on]";
import("stdfaust.lib");

tempo = hslider("[1]tempo[unit:BPM]", 120, 20, 300, 0.1);
division = nentry("[2]notes per beat", 4, 1, 8, 1);
length = hslider("[3]note length[unit:%]", 50, 5, 95, 1) / 100;
volume = hslider("[4]monitor", 0.2, 0, 1, 0.01);

// The keys of a piano. A button with [midi:key] holds its key's velocity, from 0 to 1.
bottom = 21;
keys = 88;
none = 128;
velocity(key) = button("in %key[hidden:1][midi:key %key]");
send(key) = hbargraph("out %key[hidden:1][midi:key %key]", 0, 1);

// The first held key above `key`, or `none`.
above(key) = none : seq(i, keys, min(candidate(bottom + i)))
with {
    candidate(other) = select2((velocity(other) > 0) & (other > key), none, other);
};
playing = above(0) != none;

// The phase is a whole number, so the rhythm never drifts. It starts with the first key.
step = int(tempo * 10 + 0.5) * int(division);
period = 600 * int(ma.SR);
phase = (+(step) : %(period) : *(playing & playing')) ~ _;
tick = playing & ((playing' == 0) | (phase < phase'));
gate = playing & (phase < length * period);

note = advance ~ _
with {
    advance(last) = select2(tick, last, select2(playing' & (next != none), above(0), next))
    with {
        next = above(last);
    };
};

// The velocity of the note that sounds, on its way through that note's bargraph.
level = sum(i, keys, velocity(bottom + i) * (gate & (note == bottom + i)) : send(bottom + i));

process = os.osc(ba.midikey2hz(note)) * (level : si.smooth(0.99)) * volume <: _, _;
