//! Finds an OBJ file's material libraries, and its materials in them.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::mtl::{self, Entry};
use super::statements::without_comment;
use crate::Result;
use crate::formats::common::context::Context;
use crate::formats::common::files::Files;
use crate::formats::common::names;
use crate::formats::common::text::{listed, quoted};
use crate::formats::common::words::Words;

/// The materials of all the libraries that one file names.
#[derive(Default)]
pub(super) struct Library {
    entries: Vec<Entry>,
    /// A library could not be read, and the user has been told.
    incomplete: bool,
}

impl Library {
    /// Takes the arguments of each `mtllib`.
    pub fn read(
        statements: &[String],
        uses_materials: bool,
        model: &Path,
        context: &mut Context,
    ) -> Result<Self> {
        let mut library = Self::default();
        let (mut files, mut missing) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for statement in statements.iter().filter(|statement| seen.insert(*statement)) {
            find_files(statement, model, context, &mut files, &mut missing);
        }
        let namesake = namesake(model);
        if files.is_empty()
            && uses_materials
            && let Ok(file) = context.files.find(model, &namesake)
        {
            context
                .warn(model, format_args!("no `mtllib` leads to a file, so `{namesake}` is used"));
            files.push(file);
        } else {
            library.incomplete = !missing.is_empty();
            for cause in missing {
                context.warn(model, format_args!("a material library is left out: {cause}"));
            }
        }
        let mut seen = FxHashSet::default();
        // Those after a mistake are read too, for the files that they name.
        let mut mistake = None;
        for file in files.iter().filter(|file| seen.insert(*file)) {
            match context.read(file) {
                Ok(bytes) => match mtl::read(file, bytes, &mut context.files) {
                    Ok(entries) => library.entries.extend(entries),
                    Err(error) => _ = mistake.get_or_insert(error),
                },
                Err(error) => {
                    library.incomplete = true;
                    context.warn(file, format_args!("it is left out: {}", error.message()));
                }
            }
        }
        mistake.map_or(Ok(library), Err)
    }

    /// The name of the only material, which a file that has no `usemtl` can only mean to use.
    pub fn only_name(&self, model: &Path, context: &mut Context) -> Option<String> {
        let (Entry { name, .. }, others) = self.entries.split_first()?;
        if others.iter().any(|other| other.name != *name) {
            context.warn(model, "there is no `usemtl`, so none of the library's materials is used");
            return None;
        }
        let shown = quoted(name);
        context.warn(
            model,
            format_args!("there is no `usemtl`, so the only material, {shown}, is used"),
        );
        Some(name.clone())
    }

    /// The entry for each number in `used`, which counts `names` from 1 and has 0 for none.
    pub fn look_up(
        &self,
        names: &[String],
        used: impl Iterator<Item = u32>,
        model: &Path,
        context: &mut Context,
    ) -> Vec<Option<&Entry>> {
        let loose = |name: &str| name.to_lowercase().replace(' ', "_");
        // Of two entries with one name, the first counts.
        let entries = || self.entries.iter().rev();
        let exact: FxHashMap<_, _> = entries().map(|entry| (entry.name.as_str(), entry)).collect();
        let uncommented = entries().map(|entry| (loose(without_comment(&entry.name)), entry));
        let similar: FxHashMap<_, _> =
            uncommented.chain(entries().map(|entry| (loose(&entry.name), entry))).collect();

        let mut is_used = vec![false; names.len() + 1];
        used.for_each(|number| is_used[number as usize] = true);
        let (mut found, mut unknown) = (vec![None], Vec::new());
        for (name, &is_used) in names.iter().zip(&is_used[1..]) {
            let entry = (exact.get(name.as_str()))
                .or_else(|| similar.get(&loose(name)))
                .or_else(|| exact.get(without_comment(name)));
            // Blender's names for no material.
            let nameless = matches!(name.as_str(), "" | "(null)" | "None");
            if is_used && entry.is_none() && !nameless {
                unknown.push(name);
            }
            found.push(entry.copied().filter(|_| is_used));
        }
        if !unknown.is_empty() && !self.incomplete {
            context
                .warn(model, format_args!("no library has these materials: {}", listed(&unknown)));
        }
        found
    }
}

/// Reports the libraries of a model that has a mistake or no faces, and the images that they name.
pub(super) fn report_unused(statements: &[String], model: &Path, context: &mut Context) {
    let mut files = Vec::new();
    for statement in statements.iter().collect::<FxHashSet<_>>() {
        find_files(statement, model, context, &mut files, &mut Vec::new());
    }
    files.extend(context.files.find(model, &namesake(model)));
    for file in files.into_iter().collect::<FxHashSet<_>>() {
        context.files.report(&file, file.file_name().map(|name| name.to_string_lossy()));
        // The picture does not depend on it, so it is not among the files that were opened.
        if let Ok(bytes) = Files::default().read(&file) {
            _ = mtl::read(&file, bytes, &mut context.files);
        }
    }
}

/// One warning a library, of what the materials in use ask for in vain.
pub(super) fn warn_of_skipped(used: &[Option<&Entry>], context: &mut Context) {
    let mut skipped: Vec<(&Path, &str)> = (used.iter().flatten())
        .flat_map(|entry| entry.skipped.iter().map(|keyword| (&*entry.file, keyword.as_str())))
        .collect();
    skipped.sort_unstable();
    skipped.dedup();
    for in_file in skipped.chunk_by(|a, b| a.0 == b.0) {
        let keywords: Vec<&str> = in_file.iter().map(|&(_, keyword)| keyword).collect();
        context.warn(in_file[0].0, format_args!("these are skipped: {}", listed(&keywords)));
    }
}

/// A model and its library are often renamed together, leaving the old name inside.
fn namesake(model: &Path) -> String {
    format!("{}.mtl", names::stem(model).display())
}

/// One `mtllib` may name several files, and a name may have spaces.
fn find_files(
    statement: &str,
    model: &Path,
    context: &Context,
    files: &mut Vec<PathBuf>,
    missing: &mut Vec<String>,
) {
    if let Ok(file) = context.files.find(model, statement) {
        return files.push(file);
    }
    for name in names_in(statement) {
        match context.files.find(model, &name) {
            Ok(file) => files.push(file),
            Err(error) => missing.push(error.to_string()),
        }
    }
}

/// The statement of an `mtllib`, cut after each `.mtl`.
fn names_in(statement: &str) -> Vec<String> {
    let words: Vec<&str> = Words::new(without_comment(statement)).collect();
    let ends_name = |word: &&str| word.trim_end_matches('"').to_ascii_lowercase().ends_with(".mtl");
    words.split_inclusive(ends_name).map(|name| name.join(" ")).collect()
}
