//! What this executable does when it is an application.

use faust2_apps::standalone;

use crate::commands::Outcome;
use crate::pack::Payload;

pub(crate) fn run(Payload { kind, flags, patch }: Payload) -> Outcome {
    let about =
        format!("{}, a Faust program built by faust2{}", patch.description().name, kind.name);
    let matches =
        standalone::parse(kind.tailor(standalone::command().about(about)), &patch, flags)?;
    kind.check_window_flags(&matches)?;
    standalone::play(patch, &matches, &[kind.driver], kind.window)
}
