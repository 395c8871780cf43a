//! The completions, in real shells.

use faust2_testkit::Sandbox;

use crate::{flags_in, launchers};

/// Each takes command lines as arguments, and prints on one line what Tab offers at the end of each.
const BASH: &str = r#"
    source <(cat script)
    for line; do
        read -ra COMP_WORDS <<<"$line"
        [[ $line == *' ' ]] && COMP_WORDS+=('')
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        read -ra spec < <(complete -p "${COMP_WORDS[0]}")
        "${spec[2]}" "${COMP_WORDS[0]}" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[*]}"
    done"#;
const FISH: &str = r#"
    source script
    for line in $argv
        echo (complete -C $line | string split -f 1 \t)
    end"#;
/// zsh completes only on a terminal, and tells its matches only to `compadd`.
const ZSH: &str = r#"
    cat > .zshrc <<'END'
        autoload -U compinit; compinit -u -D; source ./script
        compadd() {
            local -a found
            (( ${@[(I)-[ODA]]} )) || { builtin compadd -O found "$@"; offered+=($found) }
            builtin compadd "$@"
        }
        report() { offered=(); zle list-choices; print -r -- ${(u)offered} >> offers; BUFFER=; print FINISHED }
        zle -N report; bindkey -e '^T' report; LISTMAX=1000; print FINISHED
END
    zmodload zsh/zpty
    zpty shell TERM=xterm zsh -di
    zpty -r shell seen '*FINISHED*'
    for line; do
        zpty -wn shell $line$'\C-T'
        zpty -r shell seen '*FINISHED*'
    done
    zpty -d shell
    cat offers"#;

/// A command line, and all that it can go on with.
const CASES: &[(&str, &str)] = &[
    ("faust2 jackc", "jackconsole"),
    ("faust2 jack -nv", "-nvoices"),
    ("faust2jack a.dsp -osc --no-g", "--no-gui"),
    ("faust2alsa -os", "-osc"),
    ("faust2jack -osc so", "song.dsp sounds"),
    ("faust2alsa --per", "--periods"),
    ("faust2jack --per", ""),
    ("faust2 render song.dsp --midi so", "song.mid sounds"),
    ("faust2 render song.dsp --input imp", "impulse"),
    ("faust2 render song.dsp --input so", "song.dsp song.mid sounds"),
    ("faust2 run -I so", "sounds"),
    ("faust2 run --theme ", "dark light"),
    ("faust2dummy -xmit ", "0 1 2"),
    ("faust2dummy -port ", ""),
    ("faust2 completions z", "zsh"),
];

fn completes(shell: &str, driver: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("script", sandbox.run("faust2", &format!("completions {shell}")));
    sandbox.write("driver", driver);
    for file in ["song.dsp", "song.mid", "sounds/a.wav"] {
        sandbox.write(file, "");
    }
    let offers = |lines: Vec<String>| -> Vec<Vec<String>> {
        let mut command = sandbox.command("timeout");
        let output = command.args(["100", shell, "driver"]).args(&lines).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        let words = |line: &str| {
            let words = line.split_whitespace().map(|word| word.trim_end_matches('/').to_owned());
            Vec::from_iter(std::collections::BTreeSet::from_iter(words))
        };
        let offers: Vec<_> = String::from_utf8_lossy(&output.stdout).lines().map(words).collect();
        assert_eq!(offers.len(), lines.len());
        let _ = std::fs::remove_file(sandbox.path("offers"));
        offers
    };

    let lines = CASES.iter().map(|(line, _)| line.to_string()).collect();
    for (offered, (line, expected)) in offers(lines).iter().zip(CASES) {
        assert_eq!(offered.join(" "), *expected, "{line}");
    }
    let lines = launchers().iter().map(|name| format!("{name} -")).collect();
    for (offered, name) in offers(lines).iter().zip(launchers()) {
        for flag in flags_in(&sandbox.run(&name, "--help")) {
            assert!(offered.iter().any(|word| word == flag), "{name} {flag}: {offered:?}");
        }
    }
}

#[test]
fn bash_completes() {
    completes("bash", BASH);
}

#[test]
fn fish_completes() {
    completes("fish", FISH);
}

#[test]
fn zsh_completes() {
    completes("zsh", ZSH);
}
