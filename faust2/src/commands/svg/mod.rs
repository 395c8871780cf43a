//! `faust2 svg`.

mod folder;

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use faust2_apps::console;
use faust2_compiler::{Disk, DrawOptions};

use super::Outcome;
use crate::compiling::SourceOptions;
use crate::draft;

#[derive(clap::Args, Debug)]
#[command(after_help = "The drawing of NAME.dsp is NAME-svg/process.svg. Open it in a browser: \
    a dark box leads into that part, and the background leads back.")]
pub(crate) struct Args {
    /// The Faust programs
    #[arg(value_name = "FILE.dsp", required = true)]
    sources: Vec<PathBuf>,
    /// Put NAME-svg in this folder, and not beside the source
    #[arg(short = 'O', long, value_name = "DIR")]
    output_dir: Option<PathBuf>,
    #[command(flatten)]
    drawing: Drawing,
    #[command(flatten)]
    options: SourceOptions,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Drawing")]
struct Drawing {
    /// Fold the named parts of a program that has more blocks than this
    #[arg(short, long, value_name = "N", default_value_t = 25)]
    fold: u32,
    /// Fold only the parts that have at least this many blocks
    #[arg(long = "fc", alias = "fold-complexity", value_name = "N", default_value_t = 2)]
    fold_complexity: u32,
    /// The most characters in a label
    #[arg(long = "mns", alias = "max-name-size", value_name = "N", default_value_t = 40)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(2..))]
    max_name_size: usize,
    /// Show names without their arguments
    #[arg(long = "sn", alias = "simple-names")]
    simple_names: bool,
    /// Draw each part that comes to a number as that number
    #[arg(long = "sd", alias = "simplify-diagrams")]
    simplify: bool,
    /// Draw a frame around each `route`
    #[arg(long = "drf", alias = "draw-route-frame")]
    route_frames: bool,
    /// Give boxes a shadow
    #[arg(long = "blur", alias = "shadow-blur")]
    shadows: bool,
    /// Fit each page to the window, however large or small its text becomes
    #[arg(long = "sc", alias = "scaled-svg")]
    fit_window: bool,
}

pub(crate) fn run(args: Args) -> Outcome {
    let folders: Vec<_> = args.sources.iter().map(|source| args.folder(source)).collect();
    for (index, folder) in folders.iter().enumerate() {
        let first = folders.iter().position(|other| other == folder).unwrap_or(index);
        if args.sources[first] != args.sources[index] {
            let [one, other] = [first, index].map(|index| args.sources[index].display());
            return Err(
                format!("{one} and {other} would both be drawn in {}", folder.display()).into()
            );
        }
    }
    let mut outcome = Ok(());
    for (source, folder) in args.sources.iter().zip(&folders) {
        // The last failure is the command's own.
        if let Err(error) = args.draw(source, folder)
            && let Err(earlier) = std::mem::replace(&mut outcome, Err(error))
        {
            console::fail(&earlier.to_string());
        }
    }
    outcome
}

impl Args {
    fn folder(&self, source: &Path) -> PathBuf {
        let mut name = source.file_stem().unwrap_or_default().to_owned();
        name.push("-svg");
        self.output_dir.as_deref().or(source.parent()).unwrap_or(Path::new("")).join(name)
    }

    fn draw(&self, source: &Path, folder: &Path) -> Outcome {
        let (options, style) = (self.options.for_compiler(), self.drawing.for_compiler());
        let drawing = faust2_compiler::draw(source, &options, &style, &Disk)?;
        for warning in &drawing.warnings {
            console::warn(format_args!("{}: {warning}", source.display()));
        }
        folder::replace(folder, &drawing.pages).map_err(|error| draft::failure(folder, error))?;
        console::say(folder.join(&drawing.pages[0].file_name).display());
        Ok(())
    }
}

impl Drawing {
    fn for_compiler(&self) -> DrawOptions {
        DrawOptions {
            fold: self.fold,
            fold_complexity: self.fold_complexity,
            max_name_size: self.max_name_size,
            simple_names: self.simple_names,
            simplify: self.simplify,
            route_frames: self.route_frames,
            shadows: self.shadows,
            fit_window: self.fit_window,
        }
    }
}
