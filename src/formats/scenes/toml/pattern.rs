//! The `pattern` table of a material, or of the world.

use std::sync::Arc;

use super::read::{At, MainKey, Table, assign, table};
use super::side_files::SideFiles;
use super::source::Checked;
use super::steps::{Path, Step};
use super::values::{Color, NotNegative, Positive, Real, Whole, Word, words};
use crate::formats::common::exposure::Exposure;
use crate::formats::common::images::Purpose;
use crate::limits;
use crate::scene::validate::check_pattern;
use crate::scene::{ColorStop, ImageProjection, Pattern, PatternKind, ProjectedImage};

words!(PatternKind: "checker" Checker, "stripes" Stripes, "gradient" Gradient, "marble" Marble,
    "wood" Wood, "sawtooth" Sawtooth, "noise" Noise);
words!(ImageProjection: "planar" Planar, "cylindrical" Cylindrical, "spherical" Spherical,
    "volume" Volume);

table! {
    /// Colours chosen by position, by either a `kind` or an `image`.
    PatternTable {
        /// The rule that mixes the colours.
        kind: Option<Word<PatternKind>>,
        /// The two colours.
        colors: Option<[Color; 2]>,
        /// In place of `colors`, in the order of their positions.
        ramp: Option<Vec<StopTable>>,
        /// An image that fills the pattern's space.
        image: Option<ProjectedImageTable>,
        /// The width of a square, a stripe or a ring.
        size: Option<Positive>,
        /// Places the pattern, after `size`.
        transform: Option<At<Vec<Step>>>,
    }
}

table! {
    /// A colour of a ramp.
    StopTable {
        /// The pattern's mix at which it holds.
        position: Real,
        /// The colour there.
        color: Color,
        /// Is added to that of a classic finish.
        filter: Option<Real>,
        /// Is added to that of a classic finish.
        transmit: Option<Real>,
    }
}

table! {
    /// An image that fills a pattern's space.
    ProjectedImageTable {
        /// The image.
        file: At<String>,
        /// How a point becomes a place in it.
        projection: Option<Word<ImageProjection>>,
        /// For a volume, how many slices lie one below the other in the image.
        layers: Option<Whole<1, { limits::TEXTURE_SIDE }>>,
        /// If false, the bytes are proportional to light.
        srgb: Option<bool>,
        /// Show texels as squares instead of blending them.
        nearest: Option<bool>,
        /// The image does not repeat.
        once: Option<bool>,
        /// The centres of the outermost texels lie at 0 and 1.
        edge_to_edge: Option<bool>,
        /// How far it is blurred towards its mean, for each unit of length from the eye.
        blur: Option<NotNegative>,
        /// Multiplies u and v.
        tiles: Option<[Real; 2]>,
        /// Is then added to them.
        offset: Option<[Real; 2]>,
    }
}

impl MainKey for PatternTable {
    const KEY: &str = "kind";
    type Value = Word<PatternKind>;
}

impl PatternTable {
    /// `None`, after a warning, if its image is missing.
    pub fn pattern(&self, files: &mut SideFiles<'_>) -> Checked<Option<Pattern>> {
        if self.kind.is_some() == self.image.is_some() {
            return Err(self.origin.mistake("a pattern needs one of `kind` and `image`"));
        }
        let kind = self.kind.map_or(PatternKind::Checker, Into::into);
        let colors = self.colors.map_or([[0.8; 3], [0.1; 3]], |colors| colors.map(Into::into));
        let mut pattern = Pattern::new(kind, colors, self.size.map_or(1.0, f64::from));
        pattern.ramp = self.ramp.as_ref().map(|stops| stops.iter().map(StopTable::stop).collect());
        if let Some(steps) = &self.transform {
            let path = Path { transform: steps.value.clone(), motion: Vec::new() };
            if path.changes() {
                return Err(steps.origin.mistake("a pattern's transform cannot have keyframes"));
            }
            pattern.transform = pattern.transform.then(path.transform(Exposure::FIRST, 0.0));
        }
        if let Some(table) = &self.image {
            let Some(image) = table.image(files)? else { return Ok(None) };
            pattern.image = Some(Arc::new(image));
        }
        self.check("pattern", check_pattern(&pattern))?;
        Ok(Some(pattern))
    }
}

impl StopTable {
    fn stop(&self) -> ColorStop {
        let mut stop = ColorStop::new(self.position.0, self.color.0);
        assign(&mut stop.filter, self.filter);
        assign(&mut stop.transmit, self.transmit);
        stop
    }
}

impl ProjectedImageTable {
    fn image(&self, files: &mut SideFiles<'_>) -> Checked<Option<ProjectedImage>> {
        let purpose = if self.srgb == Some(false) { Purpose::Data } else { Purpose::Color };
        let Some(bitmap) = files.bitmap(&self.file, purpose)? else { return Ok(None) };
        let mut image = ProjectedImage::new(bitmap, ImageProjection::Planar);
        assign(&mut image.projection, self.projection);
        assign(&mut image.layers, self.layers);
        assign(&mut image.srgb, self.srgb);
        assign(&mut image.nearest, self.nearest);
        assign(&mut image.once, self.once);
        assign(&mut image.edge_to_edge, self.edge_to_edge);
        assign(&mut image.blur, self.blur);
        assign(&mut image.tiles, self.tiles.map(|pair| pair.map(f64::from)));
        assign(&mut image.offset, self.offset.map(|pair| pair.map(f64::from)));
        Ok(Some(image))
    }
}
