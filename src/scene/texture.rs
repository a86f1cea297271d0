//! Images that colour surfaces and the sky.

use std::fmt;
use std::sync::Arc;

/// An image with 8-bit red, green, blue and straight alpha.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bitmap {
    /// Width and height.
    pub size: [u32; 2],
    /// Row by row from the top left.
    pub texels: Vec<[u8; 4]>,
}

impl Bitmap {
    /// An image from its texels, row by row from the top left.
    pub fn new(size: [u32; 2], texels: Vec<[u8; 4]>) -> Self {
        Self { size, texels }
    }
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bitmap({}x{})", self.size[0], self.size[1])
    }
}

/// Linear light from all around, by longitude and latitude. The centre is the view along -Z.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Panorama {
    /// Width and height.
    pub size: [u32; 2],
    /// Row by row, from straight up to straight down.
    pub texels: Vec<[f32; 3]>,
}

impl Panorama {
    /// A panorama from its texels, row by row from straight up.
    pub fn new(size: [u32; 2], texels: Vec<[f32; 3]>) -> Self {
        Self { size, texels }
    }
}

impl fmt::Debug for Panorama {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Panorama({}x{})", self.size[0], self.size[1])
    }
}

/// An image laid on a surface. Coordinates (0, 0) are its top left and (1, 1) its bottom right.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// Textures that share one `Arc` are stored once.
    pub image: Arc<Bitmap>,
    /// What lies beyond the edges, along u and along v.
    pub wrap: [Wrap; 2],
    /// Two rows that take the surface's (u, v, 1) to the image's u and v.
    pub uv_transform: [[f64; 3]; 2],
    /// 0 for the coordinates of the surface, or 1 for a mesh's second set if it has one.
    pub uv_set: u8,
    /// Show magnified texels as squares instead of blending them.
    pub nearest: bool,
    /// How strongly a normal or occlusion map acts.
    pub strength: f64,
}

impl Texture {
    /// The image once over the unit square, repeating beyond it.
    pub fn new(image: Arc<Bitmap>) -> Self {
        Self {
            image,
            wrap: [Wrap::Repeat; 2],
            uv_transform: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            uv_set: 0,
            nearest: false,
            strength: 1.0,
        }
    }
}

/// What lies beyond a texture's edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wrap {
    /// The image again.
    #[default]
    Repeat,
    /// The edge's texels.
    Clamp,
    /// The image again, flipped each time.
    Mirror,
}
