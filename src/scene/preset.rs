//! Ready-made materials.

use super::Material;

/// A ready-made material, for a whole model or a shape in a scene file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaterialPreset {
    /// Matt and warm, to show the form.
    Clay,
    /// Glossy and blue.
    Plastic,
    /// A mirror.
    Chrome,
    /// Polished gold.
    Gold,
    /// Clear, solid glass.
    Glass,
}

impl MaterialPreset {
    /// As a scene file names them.
    pub(crate) const NAMED: [(&str, Self); 5] = [
        ("clay", Self::Clay),
        ("plastic", Self::Plastic),
        ("chrome", Self::Chrome),
        ("gold", Self::Gold),
        ("glass", Self::Glass),
    ];

    pub(crate) fn material(self) -> Material {
        match self {
            Self::Clay => Material::physical([0.55, 0.35, 0.24], 0.0, 0.9),
            Self::Plastic => Material::physical([0.02, 0.16, 0.6], 0.0, 0.2),
            Self::Chrome => Material::physical([0.72, 0.73, 0.75], 1.0, 0.0),
            Self::Gold => Material::physical([1.0, 0.71, 0.29], 1.0, 0.1),
            Self::Glass => {
                Material { transmit: [1.0; 3], ..Material::physical([0.87, 0.93, 0.94], 0.0, 0.0) }
            }
        }
    }
}
