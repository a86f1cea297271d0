//! From the arguments to a list of inputs, each with a name for its output. Nothing is loaded.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::args::{Args, CONTAINERS, Container, PASSES};
use crate::cli::console::Console;
use crate::cli::input::is_stdin;
use crate::cli::options::values::word_for;
use crate::cli::{CommandResult, files, input_error, io_error, usage};
use crate::film::{Output, PictureFormat};
use crate::{Document, Pass, Result};

/// One input, and what its pictures are called.
#[derive(Clone, Debug)]
pub(in crate::cli) struct Request {
    pub input: PathBuf,
    pub output: PathBuf,
    /// The user typed the name of the file, not just its folder.
    pub named: bool,
    /// It was found in a folder and may be no model at all, so a mistake in it is only a warning.
    pub is_doubtful: bool,
}

#[derive(Debug)]
pub(in crate::cli) struct Plan {
    /// At least one.
    pub requests: Vec<Request>,
    /// Many inputs or a folder were given.
    pub batch: bool,
    pub container: Container,
}

impl Plan {
    pub fn new(args: &Args) -> CommandResult<Self> {
        let batch = args.inputs.len() > 1 || args.inputs.iter().any(|input| input.is_dir());
        let output = args.output.as_deref().unwrap_or(Path::new(""));
        let ends_as_folder = output.to_string_lossy().ends_with(std::path::is_separator);
        let is_folder = args.output.is_none()
            || ends_as_folder
            || (output.is_dir()
                && !files::is_stdout(output)
                && (batch || told_by(output).is_none()));
        if batch && !is_folder && (is_stream(output) || told_by(output).is_some()) {
            let name = output.display();
            return usage(format!("many inputs need a folder for -o, and {name} names one file"));
        }
        let named = !is_folder && !batch;
        let container = match named {
            true => container_of(output, args.format)?,
            false => args.format.unwrap_or(Container::Still(PictureFormat::Png)),
        };
        check_options(args, batch, container)?;
        let requests = if named {
            vec![Request {
                input: args.inputs[0].clone(),
                output: output.to_owned(),
                named,
                is_doubtful: false,
            }]
        } else {
            let mut ending = format!(".{}", word_for(CONTAINERS, &container));
            if args.pass != Pass::Color {
                ending = format!("-{}{ending}", word_for(PASSES, &args.pass));
            }
            let request = |Source { input, mut name, is_doubtful }| {
                name.push(&ending);
                Request { input, output: output.join(name), named, is_doubtful }
            };
            distinctly_named(sources(&args.inputs)?).into_iter().map(request).collect()
        };
        Ok(Self { requests, batch, container })
    }
}

pub(in crate::cli) fn is_stream(path: &Path) -> bool {
    files::is_stdout(path) || Output::is_stream(path)
}

fn told_by(path: &Path) -> Option<Container> {
    let by_word = CONTAINERS.iter().find(|(word, _)| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(word))
    });
    let by_format = || path.extension().and(PictureFormat::of(path).ok()).map(Container::Still);
    by_word.map(|&(_, container)| container).or_else(by_format)
}

fn container_of(output: &Path, asked: Option<Container>) -> CommandResult<Container> {
    if files::is_stdout(output) {
        let usual = files::picture_format(output)?;
        return Ok(asked.unwrap_or(Container::Still(usual)));
    }
    match (told_by(output), asked) {
        (Some(told), Some(asked)) if told != asked => {
            usage(format!("--format contradicts the extension of {}", output.display()))
        }
        (Some(container), _) | (None, Some(container)) => Ok(container),
        (None, None) => PictureFormat::of(output).map(Container::Still).or_else(|error| {
            usage(error.with_help(
                "end the name with .png, .jpg, .webp, .exr, .tga, .bmp, .ppm, .apng or .gif, \
                 or a folder's with /",
            ))
        }),
    }
}

fn check_options(args: &Args, batch: bool, container: Container) -> CommandResult {
    args.depth(container, args.scene.transparent).or_else(usage)?;
    if (args.watch || batch) && args.inputs.iter().any(|input| is_stdin(input)) {
        return usage("standard input must be the only input, and cannot be watched");
    }
    if args.scene.input_format.is_some() && args.inputs.iter().any(|input| input.is_dir()) {
        return usage("--input-format is for files, not for a folder");
    }
    if args.watch && batch {
        return usage("--watch takes one input file");
    }
    if let Some((output, stats)) = args.output.as_deref().zip(args.stats.as_deref()) {
        let is_stdout = |path: &Path| files::is_stdout(path) || path == Path::new("/dev/stdout");
        if is_stdout(output) && is_stdout(stats) {
            return usage("the picture and --stats cannot both go to standard output");
        }
    }
    if args.watch && args.output.as_deref().is_some_and(files::is_stdout) {
        return usage("--watch needs a file to write, not standard output");
    }
    Ok(())
}

/// An input file, and its output's path inside the output folder, without an extension.
struct Source {
    input: PathBuf,
    name: OsString,
    is_doubtful: bool,
}

impl Source {
    fn new(input: PathBuf, folder: &Path) -> Self {
        let mut name = if is_stdin(&input) { "stdin".into() } else { input.clone() };
        if has_extension(&name, &["gz"]) {
            name.set_extension("");
        }
        let name = folder.join(name.file_stem().unwrap_or_default()).into_os_string();
        Self { input, name, is_doubtful: false }
    }

    /// Some file systems do not tell letter cases apart.
    fn key(&self) -> String {
        self.name.to_string_lossy().to_lowercase()
    }
}

fn has_extension(path: &Path, any: &[&str]) -> bool {
    path.extension().is_some_and(|found| any.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

fn sources(inputs: &[PathBuf]) -> Result<Vec<Source>> {
    let mut found = Vec::new();
    for input in inputs {
        let before = found.len();
        match input.is_dir() {
            true => walk(input, Path::new(""), &mut found)?,
            false => found.push(Source::new(input.clone(), Path::new(""))),
        }
        if found.len() == before {
            return Err(input_error("the folder holds no scene or model").in_file(input));
        }
    }
    let mut seen = HashSet::new();
    found.retain(|source| seen.insert(std::path::absolute(&source.input).ok()));
    Ok(found)
}

/// In the order of the names, so that every shard makes the same list. Hidden entries are left
/// out, and so are links to folders, which may loop.
fn walk(folder: &Path, inside: &Path, found: &mut Vec<Source>) -> Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|cause| io_error("list it", folder, cause))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, &inside.join(entry.file_name()), found)?;
            continue;
        }
        match Document::examine(&path) {
            Ok(true) => {
                let is_doubtful = has_extension(&path, &["xyz", "gz"]);
                found.push(Source { is_doubtful, ..Source::new(path, inside) });
            }
            Ok(false) => {}
            Err(unreadable) => Console::default().warn(format_args!("skipped {unreadable}")),
        }
    }
    Ok(())
}

/// Names that clash get the input's extension, or else its folder, or at last a number.
fn distinctly_named(mut sources: Vec<Source>) -> Vec<Source> {
    // These usually lie beside the mesh that they were made from, whose picture keeps its name.
    let is_copy =
        |source: &Source| has_extension(&source.input, &["3mf", "xyz", "pov", "dat", "gz"]);
    let originals: HashSet<_> = sources.iter().filter(|s| !is_copy(s)).map(Source::key).collect();
    for source in sources.iter_mut().filter(|s| is_copy(s) && originals.contains(&s.key())) {
        source.name.extend(["-".as_ref(), source.input.extension().unwrap_or_default()]);
    }
    let extension = |source: &Source| source.input.extension().map(OsString::from);
    let folder = |source: &Source| {
        Some(std::path::absolute(&source.input).ok()?.parent()?.file_name()?.to_owned())
    };
    for distinction in [&extension as &dyn Fn(&Source) -> Option<OsString>, &folder] {
        let mut kinds: HashMap<String, HashSet<Option<OsString>>> = HashMap::new();
        for source in &sources {
            kinds.entry(source.key()).or_default().insert(distinction(source));
        }
        for source in &mut sources {
            if let Some(word) = distinction(source).filter(|_| kinds[&source.key()].len() > 1) {
                source.name.extend(["-".as_ref(), word.as_os_str()]);
            }
        }
    }
    let mut taken = HashSet::new();
    for source in &mut sources {
        let (plain, mut number) = (source.name.clone(), 1);
        while !taken.insert(source.key()) {
            number += 1;
            source.name.clone_from(&plain);
            source.name.push(format!("-{number}"));
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_clash_are_told_apart() {
        let cases = [
            ("a/cup.obj", "cup-obj"),
            ("a/cup.stl", "cup-stl"),
            ("a/pot.obj", "pot-a"),
            ("b/Pot.obj", "Pot-b"),
            ("a/x/jug.obj", "jug"),
            ("b/x/jug.obj", "jug-2"),
            ("a/cup-obj.ply", "cup-obj-2"),
            ("v1.2.stl", "v1.2"),
            ("v1.2.3mf", "v1.2-3mf"),
            ("v1.2.stl.gz", "v1.2-gz"),
            ("lid.ply.gz", "lid"),
            ("-", "stdin"),
        ];
        let sources = cases.map(|(input, _)| Source::new(input.into(), Path::new("")));
        let names: Vec<_> = distinctly_named(sources.into()).into_iter().map(|s| s.name).collect();
        assert_eq!(names, cases.map(|(_, name)| name));
    }
}
