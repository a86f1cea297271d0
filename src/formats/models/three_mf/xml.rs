//! XML as elements inside elements, with mistakes named by their line.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::formats::common::text::{Text, quoted};
use crate::{Error, Result};

pub(super) struct Xml<'a> {
    text: &'a Text,
    reader: Reader<&'a [u8]>,
    /// How many elements are open.
    depth: usize,
}

pub(super) struct Element<'a> {
    text: &'a Text,
    tag: BytesStart<'a>,
    /// How many elements are open inside it, or `None` if it has no inside.
    depth: Option<usize>,
}

/// One that an element may lack.
pub(super) struct Attribute<'e> {
    element: &'e Element<'e>,
    name: &'static str,
    pub value: Option<&'e str>,
}

impl<'a> Xml<'a> {
    /// Gives the outermost element too.
    pub fn open(text: &'a Text) -> Result<(Self, Element<'a>)> {
        let mut xml = Self { text, reader: Reader::from_str(text.as_str()), depth: 0 };
        let root = xml.next_at(0)?.ok_or_else(|| text.error(0, "there is no XML element"))?;
        Ok((xml, root))
    }

    /// The next child of `parent`, past whatever was left unread of the one before.
    pub fn child(&mut self, parent: &Element) -> Result<Option<Element<'a>>> {
        parent.depth.map_or(Ok(None), |depth| self.next_at(depth))
    }

    /// Calls `visit` for each child of that name.
    pub fn each(
        &mut self,
        parent: &Element,
        name: &str,
        mut visit: impl FnMut(&Element) -> Result<()>,
    ) -> Result<()> {
        while let Some(child) = self.child(parent)? {
            if child.name() == name {
                visit(&child)?;
            }
        }
        Ok(())
    }

    fn next_at(&mut self, depth: usize) -> Result<Option<Element<'a>>> {
        let text = self.text;
        while self.depth >= depth {
            let event = self.reader.read_event().map_err(|cause| {
                text.error(self.reader.error_position() as usize, format!("bad XML: {cause}"))
            })?;
            match event {
                Event::Start(tag) => {
                    self.depth += 1;
                    if self.depth == depth + 1 {
                        return Ok(Some(Element { text, tag, depth: Some(self.depth) }));
                    }
                }
                Event::Empty(tag) if self.depth == depth => {
                    return Ok(Some(Element { text, tag, depth: None }));
                }
                Event::End(_) => self.depth = self.depth.saturating_sub(1),
                Event::Eof if depth == 0 => break,
                Event::Eof => return Err(text.error(text.as_str().len(), "the XML is truncated")),
                _ => {}
            }
        }
        Ok(None)
    }
}

impl Element<'_> {
    /// Without its prefix. Its parent tells well enough which schema it belongs to.
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.text.error_at(self.name(), message)
    }

    /// Calls `visit` with the name and the value of each attribute, as they are written.
    pub fn each_attribute<'e>(&'e self, mut visit: impl FnMut(&'e str, &'e str)) -> Result<()> {
        for attribute in self.tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| self.error(format!("bad XML: {cause}")))?;
            if let std::borrow::Cow::Borrowed(value) = attribute.value {
                visit(attribute.key.0, value.trim());
            }
        }
        Ok(())
    }

    /// A name that begins with a colon stands for itself after any prefix.
    pub fn attributes<const N: usize>(
        &self,
        names: [&'static str; N],
    ) -> Result<[Attribute<'_>; N]> {
        let mut found = names.map(|name| Attribute { element: self, name, value: None });
        self.each_attribute(|key, value| {
            let is_it = |name: &str| key == name || (name.starts_with(':') && key.ends_with(name));
            if let Some(attribute) = found.iter_mut().find(|attribute| is_it(attribute.name)) {
                attribute.value = Some(value);
            }
        })?;
        Ok(found)
    }
}

impl<'e> Attribute<'e> {
    pub fn required(&self) -> Result<&'e str> {
        let Self { element, name, value } = *self;
        value.ok_or_else(|| element.error(format!("{} has no `{name}`", quoted(element.name()))))
    }

    /// With entities such as `&amp;` undone.
    pub fn text(&self) -> Option<String> {
        self.value.map(|raw| unescape(raw).map_or_else(|_| raw.to_owned(), Into::into))
    }

    pub fn number(&self) -> Result<f64> {
        self.element.text.coordinate(self.required()?)
    }

    pub fn numbers(&self) -> Result<Vec<f64>> {
        self.required()?.split_whitespace().map(|word| self.element.text.coordinate(word)).collect()
    }

    pub fn index(&self) -> Result<u32> {
        self.parse_index(self.required()?)
    }

    /// An empty one counts as absent.
    pub fn optional_index(&self) -> Result<Option<u32>> {
        self.value.filter(|word| !word.is_empty()).map(|word| self.parse_index(word)).transpose()
    }

    pub fn indices(&self) -> Result<Vec<u32>> {
        self.required()?.split_whitespace().map(|word| self.parse_index(word)).collect()
    }

    fn parse_index(&self, word: &str) -> Result<u32> {
        let index = word.parse::<i32>().ok().and_then(|index| index.try_into().ok());
        index.ok_or_else(|| self.error(format!("{} is no index or id", quoted(word))))
    }

    pub fn error(&self, message: String) -> Error {
        self.element.text.error_at(self.value.unwrap_or(self.element.name()), message)
    }
}
