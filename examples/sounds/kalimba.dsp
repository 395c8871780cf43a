// The sound that sampler.dsp plays: one tine of a kalimba, at middle C. It is no recording, but a
// sum of the modes of a clamped bar, with the knock of the thumb on the box. To make it again:
//
//     faust2 render kalimba.dsp -double --rate 32000 --frames 96000 -o kalimba.wav
//     sox -D kalimba.wav -b 16 kalimba.flac
import("stdfaust.lib");

time = ba.time / ma.SR;
mode(hertz, level, seconds) = level * sin(2 * ma.PI * hertz * time) * 0.001 ^ (time / seconds);

c = ba.midikey2hz(60);
tine = mode(c, 1, 3.4) + mode(2 * c, 0.12, 1.6) + mode(3 * c, 0.05, 0.9)
     + mode(6.27 * c, 0.3, 0.55) + mode(6.3 * c, 0.1, 0.7) + mode(17.55 * c, 0.08, 0.12);
knock = mode(185, 0.22, 0.09) + mode(430, 0.16, 0.06) + mode(940, 0.1, 0.04);

// It starts and ends at zero.
edges = min(1, time / 0.0015) * max(0, min(1, (3 - time) / 0.5));

process = 0.55 * (tine + knock) * edges;
