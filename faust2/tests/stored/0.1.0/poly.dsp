// While a note is held, the outputs are the voice's `level` and the effect's `level` and `mix`.
declare options "[midi:on][nvoices:4]";
process = button("gate") * hslider("level", 0.5, 0, 1, 0.001);
effect = _, hslider("level", -6, -60, 6, 0.1), hslider("h:Room/mix", 0.25, 0, 1, 0.01);
