//! The largest input that is accepted. `docs/guarantees.md` lists the same figures.

/// Pixels along one side of a picture: a coordinate is packed into 16 bits.
pub const PICTURE_SIDE: u32 = 65_535;
/// Pixels in one picture.
pub const PICTURE_PIXELS: u64 = 1 << 30;
/// Samples of one pixel.
pub const SAMPLES: u32 = 65_536;
/// Depth of the ray tree, and so the number of diffuse bounces.
pub const RAY_DEPTH: u32 = 64;
/// Levels of groups, booleans or model nodes inside each other.
pub(crate) const NESTING: usize = 256;
/// Members of one boolean solid, at all levels together.
pub(crate) const BOOLEAN_MEMBERS: usize = 4096;
/// Stops of one colour ramp.
pub(crate) const RAMP_STOPS: usize = 1024;
/// Points along one edge of a rectangular light.
pub(crate) const LIGHT_GRID: u32 = 1024;
/// Faces of one polyhedron.
pub(crate) const POLYHEDRON_FACES: usize = 1024;
/// Shapes in a scene once every group and instance is placed.
pub(crate) const PLACED_OBJECTS: u64 = 1 << 23;
/// Stored triangles or points of one mesh or point cloud.
pub(crate) const MESH_ELEMENTS: usize = 1 << 28;
/// Texels along one side of a texture.
pub(crate) const TEXTURE_SIDE: u32 = 16_384;
/// Bytes of one decoded image: the largest texture, at eight bytes a texel.
pub(crate) const IMAGE_BYTES: u64 = 2 << 30;
/// A WebP, GIF, TIFF, EXR or KTX2 file may decode to this many times its size...
pub(crate) const IMAGE_RATIO: u64 = 1024;
/// ...or to this many bytes, if that is more.
pub(crate) const SMALL_IMAGE_BYTES: u64 = 256 << 20;
/// Distinct transparent media: a medium's number is packed into 16 bits.
pub(crate) const MEDIA: usize = 65_535;
/// An input may unpack to this many times what it stores...
pub(crate) const UNPACKED_RATIO: u64 = 512;
/// ...plus this many bytes for each of its models...
pub(crate) const SPARE_MODEL_BYTES: u64 = 256 << 20;
/// ...and this many for all its images.
pub(crate) const SPARE_IMAGE_BYTES: u64 = 2 << 30;
/// Steps that a POV-Ray scene may run, unless a switch says otherwise.
pub(crate) const PROGRAM_STEPS: u64 = 100_000_000;
/// Bytes that it may make...
pub(crate) const PROGRAM_BYTES: u64 = 1 << 30;
/// ...and the further bytes and steps that each byte of its files earns it.
pub(crate) const PROGRAM_BYTES_A_BYTE: u64 = 64;
/// Macro calls and includes inside each other.
pub(crate) const PROGRAM_CALLS: usize = 200;
/// Size of a coordinate, a colour or a scale factor: its square still fits an `f32`.
pub(crate) const MAGNITUDE: f64 = 1e18;
/// The index of refraction of an iridescent film, and its thickness in nanometres.
pub(crate) const FILM_IOR: f64 = 100.0;
pub(crate) const FILM_THICKNESS: f64 = 1e6;
/// 20 over an Abbe number.
pub(crate) const DISPERSION: f64 = 1000.0;
/// Stops of exposure, either way.
pub(crate) const EXPOSURE: f64 = 64.0;
/// Frames of one animation.
pub const FRAMES: u32 = 1_000_000;
