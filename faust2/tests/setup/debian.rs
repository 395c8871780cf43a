//! The .deb shares the launchers' names with Debian's `faust` package.

use std::fs;

use faust2_testkit::{Sandbox, checkout};

const JACK: &str = "usr/bin/faust2jack";
const JACK_PAGE: &str = "usr/share/man/man1/faust2jack.1.gz";
const JACK_COMPLETIONS: &str = "usr/share/bash-completion/completions/faust2jack";
const CPAL: &str = "usr/bin/faust2cpal";

#[test]
fn launchers_are_linked_only_while_their_names_are_free() {
    let root = Sandbox::new();
    for name in ["faust2", "faust2jack", "faust2cpal"] {
        root.write(format!("usr/lib/faust2/bin/{name}"), "");
    }
    for folder in ["bin", "share/man/man1", "share/bash-completion/completions"] {
        fs::create_dir_all(root.path("usr").join(folder)).unwrap();
    }
    let linked_after = |action: &str| {
        let mut script = root.command(checkout("scripts/debian/link-launchers"));
        assert!(script.arg(action).env("DPKG_ROOT", root.root()).status().unwrap().success());
        [JACK, JACK_PAGE, JACK_COMPLETIONS, CPAL].map(|file| root.path(file).is_symlink())
    };
    let replace_by_upstream = || {
        for file in [JACK, JACK_PAGE] {
            fs::rename(root.write("unpacked", "upstream"), root.path(file)).unwrap();
        }
    };

    assert_eq!(linked_after("add"), [true; 4]);
    assert_eq!(fs::read_link(root.path(JACK)).unwrap(), *"/usr/lib/faust2/bin/faust2jack");
    replace_by_upstream();
    assert_eq!(linked_after("add"), [false, false, false, true]);
    assert_eq!(linked_after("remove"), [false; 4]);
    assert_eq!([root.read(JACK), root.read(JACK_PAGE)], ["upstream"; 2]);
    [JACK, JACK_PAGE].iter().for_each(|file| fs::remove_file(root.path(file)).unwrap());
    assert_eq!(linked_after("add"), [true; 4]);
    assert_eq!(linked_after("remove"), [false; 4]);
}
