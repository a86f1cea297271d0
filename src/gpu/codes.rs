//! Numbers that the host and the shader must agree on. The shader's are generated from these.

macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* pub(super) const $name: u32 = $value;)*

        pub(super) const ALL: &[(&str, u32)] = &[$((stringify!($name), $name)),*];
    };
}

use crate::film;
use crate::world::{self, Class, Slot, TexelCode};

shared_constants! {
    /// Texels in a row of a storage texture. A row is a multiple of 256 bytes, as copies need.
    FILM_WIDTH = 1024;
    COUNTER_COPIES = 256;
    /// In words: one cache line.
    COUNTER_STRIDE = 16;
    /// Jobs that were summed, or pixels that were examined. The counts of rays and work precede it.
    COUNTER_JOBS = 10;
    /// The most along a dispatch's first dimension, which holds all the samples that one can have.
    ROW_OF_WORKGROUPS = 1 << 15;
    /// Pixels that are traced one after the other, before a jump to another part of the picture.
    SCATTERED_RUN = 1024;

    /// The jobs are those of the batch's list, not all the wanted pixels.
    BATCH_LISTED = 1;
    /// The samples go on from their saved places.
    BATCH_RESUME = 2;
    BATCH_KEEPS_SUMS = 4;
    BATCH_ADAPTIVE = 8;
    BATCH_SRGB = 16;
    /// The denoiser's last pass fills the film, and not the uncertainties.
    BATCH_FINISHES = 32;
    DENOISED_TEXELS = film::DENOISED_TEXELS as u32;
    DENOISE_PASSES = film::DENOISE_PASSES;

    STATUS_FINISHED = 1;
    /// The steps ran out, or a stack overflowed.
    STATUS_PAUSED = 2;
    /// The driver ended loops early, so nothing that the invocation did can be trusted.
    STATUS_CUT_SHORT = 3;

    KIND_NODE = 0;
    KIND_SPHERE = 1;
    /// One or two.
    KIND_TRIANGLES = 2;
    /// A solid or an instance.
    KIND_OTHER = 3;

    /// Is in each byte of a walk's queue that stands for a record.
    QUEUED = 0x80;

    NODE_ADDRESS = (1 << 28) - 1;
    NODE_OPEN = 1 << 31;
    /// The bits of the smallest step of a node, 2^-5 cells.
    NODE_STEP_BIAS = 122 << 23;

    TAG_CLASS = 3;
    TAG_BLOCKS_LIGHT = 1 << 2;
    TAG_INSIDE_OUT = 1 << 3;
    /// Of triangles, which are never inside out.
    TAG_SINGLE_SIDED = 1 << 3;
    TAG_FORM_SHIFT = 4;
    TAG_PART_SHIFT = 8;
    CLASS_CLEAR = Class::Clear as u32;

    FORM_SPHERE = 0;
    FORM_HALF_SPACE = 1;
    FORM_CUBE = 2;
    FORM_CONE = 3;
    FORM_TUBE = 4;
    FORM_DISC = 5;
    FORM_TORUS = 6;
    FORM_POLYHEDRON = 7;
    FORM_QUADRIC = 8;
    FORM_INSTANCE = 15;

    CARRIES_NORMALS = 1;
    CARRIES_COLORS = 2;
    CARRIES_UVS = 4;
    CARRIES_SECOND_UVS = 8;
    CARRIES_TANGENTS = 16;

    STEP_OUTSIDE = 0xfffe;
    STEP_INSIDE = 0xffff;
    /// Each of its solids has the address of a colour.
    PART_COLORED = 1 << 31;
    PART_MEMBER = 1 << 16;
    PART_SHELL = 1 << 17;
    PART_CLIPPED = 1 << 18;
    /// It hides from the camera.
    PART_UNSEEN = 1 << 19;
    PART_UNREFLECTED = 1 << 20;
    PART_SHADOWLESS = 1 << 21;
    PART_SIGNED_NORMALS = 1 << 22;

    SHADING_BLINN_PHONG = 0;
    SHADING_PHONG = 1;
    SHADING_WHITTED = 2;
    SHADING_PHYSICAL = 3;
    SHADING_UNLIT = 4;
    SHADING_CLASSIC = 7;
    MATERIAL_FRESNEL_SHIFT = 3;
    FRESNEL_EXACT = 0;
    FRESNEL_SCHLICK = 1;
    FRESNEL_NONE = 2;
    MATERIAL_PATTERN_SHIFT = 5;
    PATTERN_NONE = 0;
    PATTERN_CHECKER = 1;
    PATTERN_STRIPES = 2;
    PATTERN_GRADIENT = 3;
    PATTERN_SAWTOOTH = 4;
    /// This and the later ones need noise.
    PATTERN_MARBLE = 5;
    PATTERN_WOOD = 6;
    PATTERN_NOISE = 7;
    MATERIAL_OWN_AMBIENT = 1 << 8;
    MATERIAL_THIN = 1 << 9;
    MATERIAL_BLEND = 1 << 10;
    MATERIAL_MASK = 1 << 11;
    MATERIAL_CATCHER = 1 << 12;
    MATERIAL_TINTS_SHADOWS = 1 << 13;
    MATERIAL_CUTS_OUT_BACK = 1 << 14;
    /// The record of its layers comes before the cell of its paint, and that before its maps.
    MATERIAL_LAYERED = 1 << 22;
    MATERIAL_HAS_CUTOUTS = 1 << 22;
    MATERIAL_PAINTED = 1 << 23;
    MATERIAL_MAP_COUNT_SHIFT = 24;
    LAYER_RECORD_CELLS = 6;

    /// From a material's first map back to its classic finish.
    CLASSIC_CELLS_BACK = 8;
    CLASSIC_BLEND = 1;
    CLASSIC_FAST_BLINN = 1 << 1;
    CLASSIC_FULL_HIGHLIGHTS = 1 << 2;
    CLASSIC_SURFACE_HIGHLIGHTS = 1 << 3;
    CLASSIC_FRESNEL = 1 << 4;
    CLASSIC_CONSERVES = 1 << 5;
    CLASSIC_DIMS_BY_PEAK = 1 << 6;
    CLASSIC_ADDITIVE = 1 << 7;
    CLASSIC_EDGE_OPACITY = 1 << 8;

    PROJECTION_PLANAR = 0;
    PROJECTION_VOLUME = 1;
    /// This and the next go around an axis.
    PROJECTION_CYLINDRICAL = 2;
    PROJECTION_SPHERICAL = 3;
    PAINT_SRGB = 1 << 2;
    PAINT_NEAREST = 1 << 3;
    PAINT_ONCE = 1 << 4;
    PAINT_EDGE_TO_EDGE = 1 << 5;
    PAINT_LAYERS_SHIFT = 8;

    SLOT_DIFFUSE = Slot::Diffuse as u32;
    SLOT_OPACITY = Slot::Opacity as u32;
    SLOT_TRANSMIT = Slot::Transmit as u32;
    SLOT_METALLIC_ROUGHNESS = Slot::MetallicRoughness as u32;
    SLOT_EMISSION = Slot::Emission as u32;
    SLOT_SPECULAR = Slot::Specular as u32;
    SLOT_OCCLUSION = Slot::Occlusion as u32;
    SLOT_NORMAL = Slot::Normal as u32;
    SLOT_COAT = Slot::Coat as u32;
    SLOT_COAT_ROUGHNESS = Slot::CoatRoughness as u32;
    SLOT_COAT_NORMAL = Slot::CoatNormal as u32;
    SLOT_SHEEN_COLOR = Slot::SheenColor as u32;
    SLOT_SHEEN_ROUGHNESS = Slot::SheenRoughness as u32;
    SLOT_REFLECTANCE = Slot::Reflectance as u32;
    SLOT_REFLECTANCE_COLOR = Slot::ReflectanceColor as u32;
    SLOT_IRIDESCENCE = Slot::Iridescence as u32;
    SLOT_FILM_THICKNESS = Slot::FilmThickness as u32;
    SLOT_ANISOTROPY = Slot::Anisotropy as u32;
    SLOT_TRANSLUCENCY = Slot::Translucency as u32;
    SLOT_TRANSLUCENCY_COLOR = Slot::TranslucencyColor as u32;
    WRAP_REPEAT = 0;
    WRAP_CLAMP = 1;
    WRAP_MIRROR = 2;
    TEXELS_SRGB = TexelCode::Srgb as u32;
    MAP_NEAREST = 1 << 6;
    MAP_SECOND_UVS = 1 << 7;

    LAMP_SUN = 1;
    LAMP_INVERSE_SQUARE = 2;
    LAMP_SHADOWS = 4;
    /// It makes no highlights.
    LAMP_MATTE = 8;
    LAMP_CENTERED = 16;
    LAMP_SMOOTH_EDGE = 32;
    LAMP_LINEAR_EDGE = 64;

    FOG_EXPONENTIAL = 0;
    FOG_SQUARED = 1;
    FOG_LINEAR = 2;
    FOG_GROUND = 3;
    /// It has a size.
    LAMP_SOFT = 1 << 16;
    /// Its samples come from different sides.
    LAMP_WANDERS = 1 << 17;
    LAMP_SKY = 1 << 18;
    SKY_GRID = world::SKY_GRID;

    FRAME_ORTHOGRAPHIC = 1;
    FRAME_CENTERED = 2;
    FRAME_TRANSPARENT = 4;
    FRAME_SHOW_SKY = 8;
    FRAME_FOG_BY_DEPTH = 1 << 8;
    FRAME_FOG_KEEPS_BACKGROUND = 1 << 9;
    FRAME_OPEN_AMBIENT = 1 << 16;
    OUTPUT_COLOR = 0;
    OUTPUT_DEPTH = 1;
    OUTPUT_NORMAL = 2;
    OUTPUT_OBJECT = 3;
    OUTPUT_COST = 4;
    OUTPUT_EDGE_SURVEY = 5;
}

/// The bits whose conditions hold.
pub(super) fn flags<const N: usize>(bits: [(u32, bool); N]) -> u32 {
    bits.into_iter().filter(|&(_, set)| set).fold(0, |all, (bit, _)| all | bit)
}
