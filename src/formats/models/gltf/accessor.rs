//! Typed arrays in buffer views: interleaved, quantised or sparse.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::buffers::Buffers;
use super::schema::{self, item};
use super::within;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
}

impl Component {
    pub fn from_code(code: u32) -> Result<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5124 => Self::I32,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(Error::input(format!("unknown component type {code}"))),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
        }
    }

    /// The stored value that means 1 when normalised.
    pub fn unit(self) -> f64 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::I32 => i32::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::F32 => 1.0,
        }
    }

    fn read(self, b: &[u8]) -> f64 {
        match self {
            Self::I8 => b[0].cast_signed().into(),
            Self::U8 => b[0].into(),
            Self::I16 => i16::from_le_bytes([b[0], b[1]]).into(),
            Self::U16 => u16::from_le_bytes([b[0], b[1]]).into(),
            Self::I32 => i32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
            Self::U32 => u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
            Self::F32 => f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
        }
    }
}

/// Elements that are read in place, so that a count alone never costs memory.
pub(super) struct Accessor<'a> {
    pub count: usize,
    /// Components of one element.
    pub width: usize,
    component: Component,
    /// Stored values are divided by this.
    unit: f64,
    /// `None` is all zeros.
    bytes: Option<Cow<'a, [u8]>>,
    stride: usize,
    /// Elements that are replaced, in order of index.
    sparse: Vec<(usize, &'a [u8])>,
}

impl<'a> Accessor<'a> {
    /// Opens an accessor whose elements must have one of these numbers of components.
    pub fn open(buffers: &'a Buffers, index: usize, widths: RangeInclusive<usize>) -> Result<Self> {
        let json = item(&buffers.root.accessors, index, "accessor")?;
        Self::from_json(buffers, json, widths).map_err(within("accessor", index))
    }

    /// Values that a decompressor made. They are divided by `unit`.
    pub fn from_floats(values: &[f32], width: usize, unit: f64) -> Self {
        Self {
            count: values.len() / width,
            width,
            component: Component::F32,
            unit,
            bytes: Some(values.iter().flat_map(|value| value.to_le_bytes()).collect()),
            stride: 4 * width,
            sparse: Vec::new(),
        }
    }

    fn from_json(
        buffers: &'a Buffers,
        json: &schema::Accessor,
        widths: RangeInclusive<usize>,
    ) -> Result<Self> {
        let width = match json.kind.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            _ => 0,
        };
        if !widths.contains(&width) {
            let (kind, needed) = (&json.kind, widths.start());
            return Err(Error::input(format!("type {kind:?} where {needed} components belong")));
        }
        let component = Component::from_code(json.component_type)?;
        let size = width * component.size();
        let mut accessor = Self {
            count: json.count,
            width,
            component,
            unit: if json.normalized { component.unit() } else { 1.0 },
            bytes: None,
            stride: size,
            sparse: Vec::new(),
        };
        if let Some(view) = json.buffer_view {
            let stride = item(&buffers.root.buffer_views, view, "buffer view")?.byte_stride;
            if (1..size).contains(&stride) {
                return Err(Error::input(format!("elements of {size} bytes lie {stride} apart")));
            }
            accessor.stride = stride.max(size);
            let bytes = span(buffers, view, json.byte_offset, json.count, accessor.stride, size)?;
            accessor.bytes = Some(bytes.into());
        }
        if let Some(sparse) = &json.sparse {
            accessor.sparse = replacements(buffers, sparse, size, json.count)?;
        }
        Ok(accessor)
    }

    /// For colours, whose integers are fractions even when the exporter forgot to say so.
    pub fn normalized(mut self) -> Self {
        if self.component != Component::F32 {
            self.unit = self.component.unit();
        }
        self
    }

    /// For indices and joints, which are never fractions even when the exporter says so.
    pub fn whole(self) -> Self {
        Self { unit: 1.0, ..self }
    }

    /// Element `index`, which is below `count`. Components that it lacks are 1, as alpha is.
    pub fn get<const N: usize>(&self, index: usize) -> [f64; N] {
        let bytes = match (self.sparse.binary_search_by_key(&index, |s| s.0), &self.bytes) {
            (Ok(found), _) => Some(self.sparse[found].1),
            (Err(_), bytes) => bytes.as_ref().map(|bytes| &bytes[index * self.stride..]),
        };
        let mut element = [1.0; N];
        for (place, value) in element.iter_mut().enumerate().take(self.width) {
            *value =
                bytes.map_or(0.0, |b| self.component.read(&b[place * self.component.size()..]));
            if self.unit != 1.0 {
                *value = (*value / self.unit).max(-1.0);
            }
        }
        element
    }

    /// Every component of every element, all of which must be finite.
    pub fn finite_values(&self, buffers: &Buffers) -> Result<Vec<f64>> {
        buffers.budget.spend(self.count, 8 * self.width)?;
        let element = |index| self.get::<16>(index).into_iter().take(self.width);
        let values: Vec<f64> = (0..self.count).flat_map(element).collect();
        match values.iter().position(|value| !value.is_finite()) {
            Some(at) => {
                Err(Error::input(format!("element {} is NaN or infinite", at / self.width)))
            }
            None => Ok(values),
        }
    }
}

/// The bytes of `count` elements of `size` bytes that lie `stride` apart.
fn span<'a>(
    buffers: &'a Buffers,
    view: usize,
    offset: usize,
    count: usize,
    stride: usize,
    size: usize,
) -> Result<&'a [u8]> {
    let bytes = buffers.view(view)?;
    let length = count.checked_sub(1).map_or(0, |n| n.saturating_mul(stride).saturating_add(size));
    bytes.get(offset..offset.saturating_add(length)).ok_or_else(|| {
        Error::input(format!(
            "claims {count} elements from byte {offset}, more than the {} bytes of buffer view \
             {view} hold",
            bytes.len()
        ))
    })
}

fn replacements<'a>(
    buffers: &'a Buffers,
    sparse: &schema::Sparse,
    size: usize,
    count: usize,
) -> Result<Vec<(usize, &'a [u8])>> {
    let packed = |part: &schema::SparsePart, size: usize| {
        span(buffers, part.buffer_view, part.byte_offset, sparse.count, size, size)
            .map(|bytes| bytes.chunks_exact(size))
    };
    let component = Component::from_code(sparse.indices.component_type)?;
    // A negative index wraps, to be refused as out of range.
    let index = |bytes| component.read(bytes) as i64 as u32 as usize;
    let indices = packed(&sparse.indices, component.size())?.map(index);
    let values = packed(&sparse.values, size)?;
    buffers.budget.spend(sparse.count, size_of::<(usize, &[u8])>())?;
    let mut pairs: Vec<_> = indices.zip(values).collect();
    pairs.sort_by_key(|pair| pair.0);
    match pairs.last() {
        Some((last, _)) if *last >= count => Err(Error::input(format!(
            "sparse index {last} is out of range: there are {count} elements"
        ))),
        _ => Ok(pairs),
    }
}
