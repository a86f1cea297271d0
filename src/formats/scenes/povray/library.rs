//! Where the files that a scene names are sought.

use std::env;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::formats::common::files::Files;

/// Folders that replace those of an installed POV-Ray. If it is empty, none is used.
const VARIABLE: &str = "WHITTED_POVRAY_INCLUDE";

const INSTALLED: [&str; 5] = [
    "/usr/share/povray-3.7/include",
    "/usr/local/share/povray-3.7/include",
    "/opt/homebrew/share/povray-3.7/include",
    "/opt/local/share/povray-3.7/include",
    "/usr/share/povray/include",
];

/// For where POV-Ray is not installed.
const BUILT_IN: [(&str, &str); 4] = [
    ("colors.inc", include_str!("include/colors.inc")),
    ("finish.inc", include_str!("include/finish.inc")),
    ("glass.inc", include_str!("include/glass.inc")),
    ("metals.inc", include_str!("include/metals.inc")),
];

pub(super) struct Library {
    scene: PathBuf,
    folders: Vec<PathBuf>,
}

impl Library {
    pub fn new(scene: &Path, library_paths: &[PathBuf]) -> Self {
        let beside = scene.parent().unwrap_or(Path::new("")).to_owned();
        let folders = library_paths.iter().cloned().chain([beside]).chain(installed());
        Self { scene: scene.to_owned(), folders: folders.collect() }
    }

    /// The file of exactly this name in the first folder that has one, and that `files` allows.
    pub fn find_exact(&self, name: &str, files: &Files) -> Option<PathBuf> {
        self.folders.iter().find_map(|folder| files.find_exact(&folder.join(name)))
    }

    /// The file however its name is mangled.
    pub fn find(&self, name: &str, files: &Files) -> Result<PathBuf> {
        self.find_exact(name, files).map_or_else(|| files.find(&self.scene, name), Ok)
    }

    pub fn scene(&self) -> &Path {
        &self.scene
    }
}

pub(super) fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, text)| text)
}

fn installed() -> Vec<PathBuf> {
    if let Some(list) = env::var_os(VARIABLE) {
        return env::split_paths(&list).filter(|path| !path.as_os_str().is_empty()).collect();
    }
    if cfg!(windows) {
        let documents = env::home_dir().map(|home| home.join("Documents"));
        return documents.iter().map(|folder| folder.join("POV-Ray/v3.7/include")).collect();
    }
    INSTALLED.map(PathBuf::from).into()
}
