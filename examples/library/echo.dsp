declare name "echo";
declare description "One repeating echo";

import("stdfaust.lib");

time = hslider("time [unit:ms]", 250, 1, 1000, 1) * ma.SR / 1000 : rint;
feedback = hslider("feedback", 0.5, 0, 0.95, 0.01);

process = + ~ (de.delay(192000, time - 1) : *(feedback));
