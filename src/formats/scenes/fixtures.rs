//! What the tests of the scene formats share.

use crate::{Document, LoadOptions, Result, Scene};

/// Opens the first of these files, which are gone afterwards.
pub(crate) fn open_files(files: &[(&str, &[u8])], options: &LoadOptions) -> Result<Document> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    Document::open(folder.path().join(files[0].0), options)
}

pub(crate) fn load_text(name: &str, text: impl AsRef<[u8]>) -> Result<Scene> {
    open_files(&[(name, text.as_ref())], &LoadOptions::default())?.scene()
}

/// Seeded variations of a text, each with a few words or bytes changed.
pub(crate) fn mutations(text: &str, count: u64) -> impl Iterator<Item = Vec<u8>> {
    const WORDS: [&str; 16] = [
        "0",
        "-1",
        "1e18",
        "1e-300",
        "1e308",
        "nan",
        "-inf",
        "4294967296",
        "0,5",
        "[]",
        "{}",
        "\"é\"",
        "[0,0,0]",
        "{1=0,2=1}",
        "\n",
        "",
    ];
    (0..count).map(move |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"-.".contains(byte);
            let start = at + bytes[at..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            let end = start + bytes[start..].iter().take_while(|byte| is_numeric(byte)).count();
            match random.u8(..8) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.truncate(at + 1),
                _ => drop(bytes.splice(start..end, WORDS[random.usize(..WORDS.len())].bytes())),
            }
            bytes.push(b'\n');
        }
        bytes
    })
}
