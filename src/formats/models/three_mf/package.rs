//! The zip archive, and the parts in it by their names.

use std::io::Read;
use std::path::Path;

use flate2::bufread::DeflateDecoder;
use percent_encoding::percent_decode;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use rustc_hash::FxHashMap;

use super::xml::Xml;
use crate::formats::common::budget::Budget;
use crate::formats::common::location::Location;
use crate::formats::common::text::{Text, quoted};
use crate::formats::common::unpack::unpack;
use crate::{Error, Result};

const RELATIONSHIPS: &str = "_rels/.rels";
/// Where the model is by custom.
const USUAL_ROOT: &str = "3D/3dmodel.model";

pub(super) struct Package<'a> {
    pub file: &'a Path,
    archive: ZipSliceArchive<&'a [u8]>,
    /// By [`key`].
    entries: FxHashMap<String, Entry>,
}

struct Entry {
    number: usize,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
}

/// One spelling for each part: names are URIs, and letter case does not count.
pub(super) fn key(name: impl AsRef<[u8]>) -> String {
    let name = percent_decode(name.as_ref()).decode_utf8_lossy().replace('\\', "/").to_lowercase();
    name.trim_start_matches("./").trim_start_matches('/').to_owned()
}

fn damaged(cause: rawzip::Error) -> Error {
    Error::input(format!("the zip archive is damaged or truncated: {cause}"))
}

impl<'a> Package<'a> {
    pub fn open(file: &'a Path, bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            return Err(Error::input("this is not a 3MF file: it is no zip archive"));
        }
        let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let mut entries = FxHashMap::default();
        for (number, record) in archive.entries().enumerate() {
            let record = record.map_err(damaged)?;
            let entry =
                Entry { number, place: record.wayfinder(), method: record.compression_method() };
            entries.insert(key(record.file_path().as_bytes()), entry);
        }
        Ok(Self { file, archive, entries })
    }

    /// The name of the part that has the build.
    pub fn root(&self, budget: &Budget) -> Result<String> {
        if self.entry(RELATIONSHIPS).is_ok() {
            let named = root_named_in(&self.text(RELATIONSHIPS, budget)?);
            if let Some(name) = named.map_err(in_archive)? {
                return Ok(name);
            }
        }
        match self.entry(USUAL_ROOT) {
            Ok(_) => Ok(USUAL_ROOT.to_owned()),
            Err(_) => Err(Error::input("this zip archive is not 3MF: it has no 3D model part")
                .with_help("if it holds a model of another format, unpack it first")),
        }
    }

    fn entry(&self, name: &str) -> Result<&Entry> {
        let missing = || Error::input(format!("the archive has no part {}", quoted(name)));
        self.entries.get(&key(name)).ok_or_else(missing)
    }

    pub fn location(&self, name: &str) -> Result<Location> {
        Ok(Location::within(self.file, "part", self.entry(name)?.number))
    }

    pub fn bytes(&self, name: &str, budget: &Budget) -> Result<Vec<u8>> {
        let Entry { place, method, .. } = *self.entry(name)?;
        let entry = self.archive.get_entry(place).map_err(damaged)?;
        let stream = || -> Box<dyn Read> {
            match method {
                CompressionMethod::STORE => Box::new(entry.data()),
                _ => Box::new(DeflateDecoder::new(entry.data())),
            }
        };
        let bytes = match method {
            CompressionMethod::STORE | CompressionMethod::DEFLATE => {
                unpack(|| entry.verifying_reader(stream()), entry.data().len(), budget)
            }
            _ => Err(Error::input(format!("compression method {method} is not supported"))),
        };
        bytes.map_err(|error| error.within(format_args!("part {}", quoted(name))))
    }

    /// Its mistakes name the part as their file, and need [`in_archive`].
    pub fn text(&self, name: &str, budget: &Budget) -> Result<Text> {
        Text::decode(Path::new(name.trim_start_matches('/')), self.bytes(name, budget)?)
            .map_err(in_archive)
    }
}

/// Moves a place in a part into the message, so that the archive can be named as the file.
pub(super) fn in_archive(error: Error) -> Error {
    error.within("in the archive")
}

fn root_named_in(relationships: &Text) -> Result<Option<String>> {
    let (mut xml, list) = Xml::open(relationships)?;
    while let Some(relationship) = xml.child(&list)? {
        let [kind, target] = relationship.attributes(["Type", "Target"])?;
        if kind.text().is_some_and(|kind| kind.ends_with("/3dmodel")) {
            return Ok(target.text());
        }
    }
    Ok(None)
}
