mod language;
mod limits;
mod scenes;

use crate::{Document, LoadOptions, Result, Scene};

fn options(switches: &[(&str, &str)]) -> LoadOptions {
    let switches = switches.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    // Confined, so that no installed include file is found.
    LoadOptions { switches, confine: true, ..LoadOptions::default() }
}

fn open_with(text: &str, switches: &[(&str, &str)]) -> Result<Document> {
    Document::from_bytes("a.pov", text, &options(switches))
}

fn open(text: &str) -> Result<Document> {
    open_with(text, &[])
}

#[track_caller]
fn scene(text: &str) -> Scene {
    open(text).unwrap().scene().unwrap()
}
