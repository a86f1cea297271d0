//! What the user means: camera, lights, materials, shapes and settings.
//!
//! Space is right-handed with Y up, angles are in degrees, and colours are in linear light.
//! Start from a type's `default()` or a constructor, then set its fields.

pub(crate) mod bounds;
mod bulk;
mod camera;
mod classic;
pub(crate) mod extent;
pub(crate) mod form;
pub(crate) mod framing;
mod layers;
mod light;
mod material;
mod mesh;
mod object;
mod pattern;
pub(crate) mod preset;
mod settings;
mod surroundings;
mod texture;
mod transform;
pub(crate) mod validate;

pub use bulk::Bulk;
pub use camera::{Camera, CameraPose, Projection};
pub use classic::{Classic, Highlights};
pub use layers::{Anisotropy, Coat, Iridescence, Layers, Reflectance, Sheen, Translucency};
pub(crate) use light::left_in_range;
pub use light::{Attenuation, Falloff, Light, LightSource, Spot, SpotEdge};
pub use material::{Absorption, AlphaMode, Bumps, Fresnel, Maps, Material, Shading};
pub use mesh::{Mesh, PointCloud};
pub use object::{Object, Operation, Shape, Visibility};
pub use pattern::{ColorStop, ImageProjection, Pattern, PatternKind, ProjectedImage};
pub use settings::{Encoding, ImageSettings, Quality, RenderSettings, Samples, Shadows, ToneCurve};
pub use surroundings::{Fog, FogKind, Sky, Surroundings};
pub use texture::{Bitmap, Panorama, Texture, Wrap};
pub use transform::Transform;

/// A point or a direction: x, y, z.
pub type Vector = [f64; 3];

/// Red, green and blue, in linear light.
pub type Color = [f64; 3];

/// Everything that decides one picture.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// Size, sampling and encoding of the picture.
    pub image: ImageSettings,
    /// How far the ray tree is followed, and which effects are on.
    pub render: RenderSettings,
    /// What lies beyond the objects.
    pub world: Surroundings,
    /// Haze along every ray.
    pub fog: Option<Fog>,
    /// `None` frames the objects.
    pub camera: Option<Camera>,
    /// `None` lights the objects from near the camera; an empty list leaves them dark.
    pub lights: Option<Vec<Light>>,
    /// The shapes.
    pub objects: Vec<Object>,
    /// This is one of many frames that share meshes. Each mesh then gets a BVH of its own,
    /// which a [`Renderer`](crate::Renderer) keeps for the next frame.
    pub animated: bool,
    /// What the staging of a model has passed over, one line each, such as a part that is outside
    /// the frame. [`Document::warnings`](crate::Document::warnings) has those of reading.
    pub warnings: Vec<String>,
}
