declare name "organ";
declare options "[nvoices:8]";

import("stdfaust.lib");

freq = hslider("freq", 440, 20, 8000, 0.01);
gain = hslider("gain", 0.5, 0, 1, 0.01);
gate = button("gate");
pan = hslider("pan [acc:0 0 -10 0 10]", 0.5, 0, 1, 0.01);

process = os.osc(freq) * gain * en.asr(0.005, 1, 0.02, gate) / 4 <: *(1 - pan), *(pan);
effect = par(i, 2, *(hslider("volume [midi:ctrl 7]", 1, 0, 1, 0.01)));
