// The program of upstream's transcripts.
declare name "my ctl";

gain = hslider("gain[osc:/fader 0 127][unit:dB][tooltip:the level]", 0.5, 0, 1, 0.01);
filter = hgroup("Filter",
    hslider("[10]Q (res)", 1, 0.1, 10, 0.1)
    + nentry("[1]x[osc:/xy/0]", 0, -10, 10, 0.1)
    + hslider("[2]cut off", 1000, 20, 20000, 1)
    + nentry("y[osc:/xy/1 1 0]", 0, -10, 10, 0.1));

process = _ * (gain : hbargraph("level", 0, 1)), (filter + button("go")) * 1e-9;
