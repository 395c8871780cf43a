// Every kind of group and widget, in an instrument.
declare options "[nvoices:4]";

source = nentry("[1]Wave[style:menu{'Sine':0;'Saw':1;'Pulse':2.5}]", 0, 0, 3, 0.5)
    + hslider("[2]Octave[style:radio{'16':-1;'8':0;'4':1}]", 0, -1, 1, 1)
    + nentry("[3]Unison", 2, 1, 8, 1)
    + checkbox("[4]Sync");
filter = hslider("[1]Cutoff[style:knob][scale:log][unit:Hz][size:1.5]", 1000, 20, 20000, 1)
    + hslider("[2]Drive[style:knob][scale:exp][tooltip:Warms it up]", 9, 0, 10, 0.01)
    + hslider("[3]Tilt[style:knob]", 0.2, -1, 1, 0.01);
envelope = vslider("[1]Attack[unit:s][scale:log]", 0.01, 0, 2, 0.001)
    + (vslider("[2]Sustain[unit:%%]", 70, 0, 100, 1) : vbargraph("[4]Now", 0, 100))
    + vslider("[3]Release[unit:s]", 0.4, 0, 2, 0.01);
output = (hslider("[1]Volume[unit:dB]", -12, -60, 0, 0.1) : hbargraph("[3]Level[unit:dB]", -60, 6))
    + hslider("[2]Pan", 0, -1, 1, 0.01);

tone = hgroup("[1]", vgroup("[1]Source", source) + hgroup("[2]Filter", filter) + hgroup("[3]Envelope", envelope))
    + vgroup("[2]Output", output)
    + button("gate");
more = (button("[1]Strike") : hbargraph("[4]Struck[style:led]", 0, 1))
    + hslider("[2]<img src=x onerror=document.title=1>", 0, 0, 1, 0.01)
    + (hslider("[3]Secret[hidden:1]", 0, 0, 1, 0.01) * 2 : hbargraph("[5]Twice[style:numerical]", 0, 2));

process = tgroup("Panel", vgroup("[1]Tone", tone) + vgroup("[2]More", more)) * 1e-9;
