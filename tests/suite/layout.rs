//! The order of the source folders, and the lack of circles between the files of each.
//!
//! A file uses another if it has a path that starts with `crate`, `super` or `self` and leads there,
//! perhaps through a re-export. Tests may use anything. A method that is called without its type
//! being named is not seen.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Names from the crate's root down.
type ItemPath = Vec<String>;

/// The paths in each module's file.
struct Sources(BTreeMap<ItemPath, Vec<ItemPath>>);

impl Sources {
    fn of_crate() -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        sources
    }

    fn add_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let module = match name {
                "tests" | "fixtures" | "main" => continue,
                "lib" | "mod" => parent.to_vec(),
                _ => [parent, &[name.to_owned()]].concat(),
            };
            if path.is_dir() {
                self.add_folder(&path, &module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.add_file(module, &fs::read_to_string(path).unwrap());
            }
        }
    }

    fn add_file(&mut self, module: ItemPath, source: &str) {
        let tokens = tokens(source);
        let (mut paths, mut rest) = (Vec::new(), &tokens[..]);
        while !rest.is_empty() {
            match rest {
                ["crate" | "super" | "self", "::", ..] => {
                    rest = read_paths(rest, module.clone(), &mut paths);
                }
                // Without those words, a `use` starts at a child, or else at another crate.
                ["use", child, "::", ..]
                    if tokens.windows(2).any(|pair| pair == ["mod", *child]) =>
                {
                    rest = read_paths(&rest[1..], module.clone(), &mut paths);
                }
                _ => rest = &rest[1..],
            }
        }
        self.0.insert(module, paths);
    }

    /// The module whose file defines the item.
    fn home(&self, item: &[String]) -> ItemPath {
        let depth = (0..=item.len()).rfind(|&depth| self.0.contains_key(&item[..depth])).unwrap();
        let (module, name) = (&item[..depth], item.get(depth));
        let is_import = |path: &&ItemPath| path.last() == name && **path != item[..=depth];
        match name.and_then(|_| self.0[module].iter().find(is_import)) {
            Some(imported) => self.home(&[imported, &item[depth + 1..]].concat()),
            None => module.to_vec(),
        }
    }

    /// Each module, with each that it uses.
    fn uses(&self) -> impl Iterator<Item = (&ItemPath, ItemPath)> {
        self.0.iter().flat_map(move |(user, paths)| paths.iter().map(move |p| (user, self.home(p))))
    }

    /// Files or folders with one parent that lie on a circle, or between two.
    fn circles(&self) -> BTreeSet<(String, String)> {
        let mut edges = BTreeSet::new();
        for (user, used) in self.uses() {
            if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                edges.insert((user[..=fork].join("/"), used[..=fork].join("/")));
            }
        }
        loop {
            let (users, used): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
            let before = edges.len();
            edges.retain(|(from, to)| used.contains(from) && users.contains(to));
            if edges.len() == before {
                return edges;
            }
        }
    }
}

/// The words and marks of the code before its tests, without comments.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.lines().take_while(|line| *line != "mod tests {");
    let mut tokens = Vec::new();
    for mut line in code.map(|line| line.split("//").next().unwrap().trim()) {
        while let Some(first) = line.chars().next() {
            let word = line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len());
            let length = if line.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&line[..length]);
            line = line[length..].trim_start();
        }
    }
    tokens
}

/// Reads a path such as `super::a::{b, c::D}` that starts at `path`, and returns what follows it.
fn read_paths<'a>(
    mut tokens: &'a [&'a str],
    mut path: ItemPath,
    paths: &mut Vec<ItemPath>,
) -> &'a [&'a str] {
    loop {
        match tokens[0] {
            "{" => break,
            "crate" => path.clear(),
            "super" => _ = path.pop(),
            "self" => {}
            name => path.push(name.to_owned()),
        }
        let [_, "::", rest @ ..] = tokens else {
            paths.push(path);
            return &tokens[1..];
        };
        tokens = rest;
    }
    loop {
        tokens = match tokens {
            ["}", rest @ ..] | [",", "}", rest @ ..] => return rest,
            ["as", _, rest @ ..] => rest,
            _ => read_paths(&tokens[1..], path.clone(), paths),
        };
    }
}

#[test]
fn each_folder_uses_only_those_above_it() {
    let page = include_str!("../../docs/architecture.md");
    let rows = page.lines().filter_map(|row| row.strip_prefix("| `src/")?.split_once("/` |"));
    let folders: Vec<_> = rows.map(|(folder, _)| format!("{folder}/")).collect();
    let rank = |module: &ItemPath| {
        let path = module.join("/") + "/";
        let rank = folders.iter().position(|folder| path.starts_with(folder));
        // The files at the top come before all folders.
        assert!(rank.is_some() || module.len() <= 1, "the table has no row for src/{path}");
        rank
    };
    let sources = Sources::of_crate();
    let upward = sources.uses().filter(|(user, used)| !user.is_empty() && rank(used) > rank(user));
    let upward: Vec<_> = upward.map(|(user, used)| (user.join("/"), used.join("/"))).collect();
    assert!(upward.is_empty(), "the first of each pair must not use the second: {upward:?}");
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    assert_eq!(Sources::of_crate().circles(), BTreeSet::new());
}

#[test]
fn a_circle_is_seen_through_re_exports_and_folders() {
    let mut sources = Sources(BTreeMap::new());
    for (module, source) in [
        ("", "mod a; mod b; pub use a::{inner::A, B as C,};"),
        ("a", ""),
        ("a inner", "fn f() { super::super::b::g() }"),
        ("b", "use crate::{A, c};"),
        ("c", "// crate::b\nmod tests {\nuse crate::b; }"),
    ] {
        sources.add_file(module.split_whitespace().map(str::to_owned).collect(), source);
    }
    assert_eq!(sources.circles(), [("a".into(), "b".into()), ("b".into(), "a".into())].into());
}
