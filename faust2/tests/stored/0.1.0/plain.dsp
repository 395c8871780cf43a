// Each output is the value of one control.
declare name "my amp";
declare options "[midi:on]";
process = hslider("h:Filter/cut off[scale:log][unit:Hz]", 440, 20, 20000, 0.01),
          nentry("h:Filter/Q (res)", 1, 0.5, 10, 0.1),
          checkbox("bypass"),
          (hslider("réverb", 0.5, 0, 1, 0) : hbargraph("level", 0, 1)),
          button("go");
