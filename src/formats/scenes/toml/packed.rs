//! A table of a long list as plain bytes, which take a fifth of the room that its values do.
//!
//! Each value is its kind, its offset in the file, and its contents. Offsets and lengths have
//! 32 bits, so the file must be shorter than 4 GiB.

use std::borrow::Cow;

use super::source::{Entry, Node, Origin, Value};

const NUMBER: u8 = 0;
const TEXT: u8 = 1;
const FLAG: u8 = 2;
const LIST: u8 = 3;
const TABLE: u8 = 4;

impl Node {
    /// Packs the tables among the items of a list that is from the file.
    pub fn pack_items(&mut self) {
        let Value::List(items) = &mut self.value else { return };
        let mut bytes = Vec::new();
        for item in items.iter_mut().filter(|item| matches!(item.value, Value::Table(_))) {
            bytes.clear();
            write(item, &mut bytes);
            item.value = Value::Packed(bytes[..].into());
        }
    }

    /// The items of a list, each unpacked as it is asked for.
    pub fn each_item(&self) -> impl Iterator<Item = Cow<'_, Self>> {
        self.items().iter().map(Self::unpacked)
    }

    pub fn unpacked(&self) -> Cow<'_, Self> {
        match &self.value {
            Value::Packed(bytes) => Cow::Owned(Reader(bytes).node()),
            _ => Cow::Borrowed(self),
        }
    }
}

fn write(node: &Node, out: &mut Vec<u8>) {
    let word = |number: usize| (number as u32).to_ne_bytes();
    let offset = |origin| match origin {
        Origin::File(offset) | Origin::Override(offset) => word(offset),
    };
    let mut put = |kind: u8, contents: &[&[u8]]| {
        out.push(kind);
        out.extend(offset(node.origin));
        contents.iter().for_each(|part| out.extend_from_slice(part));
    };
    match &node.value {
        Value::Number(number) => put(NUMBER, &[&number.to_ne_bytes()]),
        Value::Text(text) => put(TEXT, &[&word(text.len()), text.as_bytes()]),
        Value::Flag(flag) => put(FLAG, &[&[u8::from(*flag)]]),
        Value::List(items) => {
            put(LIST, &[&word(items.len())]);
            items.iter().for_each(|item| write(item, out));
        }
        Value::Table(entries) => {
            put(TABLE, &[&word(entries.len())]);
            for Entry { key, origin, node } in entries {
                out.extend(word(key.len()));
                out.extend_from_slice(key.as_bytes());
                out.extend(offset(*origin));
                write(node, out);
            }
        }
        Value::Packed(bytes) => out.extend_from_slice(bytes),
    }
}

/// Over what [`write`] has written.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(count);
        taken
    }

    fn word(&mut self) -> usize {
        bytemuck::pod_read_unaligned::<u32>(self.take(4)) as usize
    }

    fn text(&mut self) -> String {
        let length = self.word();
        String::from_utf8_lossy(self.take(length)).into_owned()
    }

    fn entry(&mut self) -> Entry {
        Entry { key: self.text(), origin: Origin::File(self.word()), node: self.node() }
    }

    fn node(&mut self) -> Node {
        let (kind, origin) = (self.take(1)[0], Origin::File(self.word()));
        let value = match kind {
            NUMBER => Value::Number(bytemuck::pod_read_unaligned(self.take(8))),
            TEXT => Value::Text(self.text()),
            FLAG => Value::Flag(self.take(1)[0] == 1),
            LIST => Value::List((0..self.word()).map(|_| self.node()).collect()),
            _ => Value::Table((0..self.word()).map(|_| self.entry()).collect()),
        };
        Node { origin, value }
    }
}
