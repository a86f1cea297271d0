//! Included files, and those that a scene reads and writes. What it writes stays in memory.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::library::built_in;
use super::super::sources::Spot;
use super::super::tokenizer::Token;
use super::Evaluator;
use super::stream::take_declared;
use super::strings::unescaped;
use super::value::{Numbers, Value};
use crate::Result;
use crate::formats::common::text::quoted;

/// Asking the system for a file costs about as much as this many tokens.
const STEPS_A_SEARCH: usize = 4000;

#[derive(Default)]
pub(super) struct Streams {
    /// The start of each text that was read, by the name that the scene used.
    by_name: FxHashMap<Rc<str>, Spot>,
    /// The same by its file, so that no spelling of a name earns more steps.
    by_file: FxHashMap<PathBuf, Spot>,
    written: FxHashMap<Rc<str>, String>,
    open: Vec<Stream>,
    /// One of our own include files has been read.
    pub has_built_in: bool,
}

#[derive(Clone)]
enum Stream {
    Reading(Spot),
    Writing(Rc<str>),
}

impl Evaluator<'_> {
    pub(super) fn include(&mut self, name: &str) -> Result<()> {
        self.include_at(&name.into(), self.spot)
    }

    pub(super) fn include_at(&mut self, name: &Rc<str>, at: Spot) -> Result<()> {
        let start = self.load(name)?;
        self.enter_frame(start, None, at)
    }

    pub(super) fn exists(&mut self, name: &str) -> Result<bool> {
        self.allowance.work(STEPS_A_SEARCH)?;
        Ok(self.streams.written.contains_key(name)
            || built_in(name).is_some()
            || self.library.find_exact(name, &self.context.files).is_some())
    }

    /// The file that the scene means by a name, which is then kept from being overwritten.
    pub(super) fn find_file(&mut self, name: &str) -> Result<PathBuf> {
        self.allowance.work(STEPS_A_SEARCH)?;
        let file = self.library.find(name, &self.context.files).map_err(|error| {
            let help =
                "name its folder with +L, or install POV-Ray's include files if it is theirs";
            self.error(error.message()).with_help(help)
        })?;
        self.context.files.record(&file);
        Ok(file)
    }

    fn load(&mut self, name: &Rc<str>) -> Result<Spot> {
        if let Some(&start) = self.streams.by_name.get(name) {
            return Ok(start);
        }
        let is_on_disk = || self.library.find_exact(name, &self.context.files).is_some();
        let written = self.streams.written.get(name).map(String::as_str);
        let start = match written.or_else(|| built_in(name).filter(|_| !is_on_disk())) {
            Some(text) => {
                self.streams.has_built_in |= written.is_none();
                self.allowance.store::<u8>(text.len() + 256)?;
                self.sources.add(Path::new(&**name), text.into())?
            }
            None => self.find_file(name).and_then(|file| self.load_file(&file))?,
        };
        self.streams.by_name.insert(name.clone(), start);
        Ok(start)
    }

    fn load_file(&mut self, file: &Path) -> Result<Spot> {
        let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
        if let Some(&start) = self.streams.by_file.get(&real) {
            return Ok(start);
        }
        let is_empty = file.metadata().is_ok_and(|metadata| metadata.len() == 0);
        let bytes = if is_empty { Ok(Vec::new()) } else { self.context.read_input(file) };
        let bytes = bytes.map_err(|error| self.error(error.on_one_line()))?;
        self.allowance.count_file(bytes.len());
        let start = self.sources.add(file, bytes)?;
        self.streams.by_file.insert(real, start);
        Ok(start)
    }

    pub(super) fn open_file(&mut self, at: Spot) -> Result<()> {
        let handle = self.written_name()?;
        let name = self.file_name()?;
        let stream = match self.word("`read`, `write` or `append`")? {
            "read" => Stream::Reading(self.load(&name)?),
            mode @ ("write" | "append") => {
                let before = if mode == "append" && self.exists(&name)? {
                    self.load(&name).map(|start| self.sources.text(start).to_owned())?
                } else {
                    String::new()
                };
                self.allowance.work(STEPS_A_SEARCH)?;
                self.allowance.store::<u8>(before.len() + 256)?;
                self.streams.by_name.remove(&name);
                self.streams.written.insert(name.clone(), before);
                let file = quoted(&name);
                self.warn(
                    at,
                    format_args!("writing files is not supported: {file} is not written"),
                );
                Stream::Writing(name)
            }
            word => return Err(self.unexpected(Token::Word(word), "`read`, `write` or `append`")),
        };
        self.variables.set(handle, Value::File(self.streams.open.len()), 0);
        self.allowance.push(&mut self.streams.open, stream)
    }

    pub(super) fn close_file(&mut self) -> Result<()> {
        self.written_name().map(|handle| self.variables.forget(handle))
    }

    pub(super) fn write_file(&mut self) -> Result<()> {
        self.bracketed(|e| {
            let stream = take_declared!(e, File)?.map(|number| e.streams.open[number].clone());
            let Some(Stream::Writing(name)) = stream else {
                return Err(e.error("`#write` takes a file that is open for writing"));
            };
            while e.eat(',')? || e.peek()? != Token::Mark(')') {
                let text = if e.starts_string()? {
                    e.string()?.to_string()
                } else {
                    written(e.numbers()?)
                };
                e.allowance.store::<u16>(text.len())?;
                e.streams.by_name.remove(&name);
                e.streams.written.entry(name.clone()).or_default().push_str(&text);
            }
            Ok(())
        })
    }

    /// At the end of the file, its name is no longer defined.
    pub(super) fn read_file(&mut self) -> Result<()> {
        self.bracketed(|e| {
            let handle = e.written_name()?;
            let stream = match e.variable(handle)?.get() {
                Value::File(number) => Some((number, e.streams.open[number].clone())),
                _ => None,
            };
            let Some((number, Stream::Reading(mut cursor))) = stream else {
                return Err(e.error("`#read` takes a file that is open for reading"));
            };
            while e.eat_written(',')? {
                let (name, indices) = (e.written_name()?, e.indices()?);
                let Some(value) = e.datum(&mut cursor)? else { continue };
                if indices.is_empty() {
                    e.variables.declare(name, value, e.variables.scope());
                } else {
                    e.set_element(&e.variable(name)?.clone(), &indices, value)?;
                }
            }
            e.streams.open[number] = Stream::Reading(cursor);
            if e.scan(cursor)?.token == Token::End {
                e.variables.forget(handle);
            }
            Ok(())
        })
    }

    /// A string, a number or a vector of a data file, with the comma after it.
    fn datum(&mut self, cursor: &mut Spot) -> Result<Option<Value>> {
        let (mut numbers, mut sign, mut is_vector) =
            (Numbers { parts: [0.0; 5], count: 0 }, 1.0, false);
        let value = loop {
            let found = self.scan(*cursor)?;
            cursor.offset = found.end as u32;
            let is_fresh = !is_vector && sign > 0.0;
            match found.token {
                Token::End if is_fresh => return Ok(None),
                Token::Quoted(_) if is_fresh => {
                    let written = &self.sources.text(*cursor)[found.start + 1..found.end - 1];
                    self.allowance.store::<u8>(written.len())?;
                    break Value::Text(unescaped(written, false).into());
                }
                Token::Mark('<') if is_fresh => is_vector = true,
                Token::Mark('-') => sign = -sign,
                Token::Mark('+' | ',') => {}
                Token::Number(number) if !is_vector => {
                    break Value::Numbers((sign * number).into());
                }
                Token::Number(number) if numbers.count < 5 => {
                    numbers.parts[usize::from(numbers.count)] = sign * number;
                    (numbers.count, sign) = (numbers.count + 1, 1.0);
                }
                Token::Mark('>') if numbers.count > 1 => break Value::Numbers(numbers),
                _ => {
                    let at = Spot { offset: found.start as u32, ..*cursor };
                    return Err(self.sources.error(at, "expected a string, a number or a vector"));
                }
            }
        };
        let next = self.scan(*cursor)?;
        if next.token == Token::Mark(',') {
            cursor.offset = next.end as u32;
        }
        Ok(Some(value))
    }
}

fn written(numbers: Numbers) -> String {
    let parts = numbers.parts.map(|part| part.to_string())[..numbers.count.into()].join(",");
    if numbers.count == 1 { parts } else { format!("<{parts}> ") }
}
