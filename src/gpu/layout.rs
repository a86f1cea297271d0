//! The structs that the shader reads. A test holds each to its twin in WGSL.

use bytemuck::{Pod, Zeroable};

/// Declares a struct for the GPU, with a list of its fields' offsets for the test.
macro_rules! shared_struct {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, Pod, Zeroable)]
        #[repr(C)]
        pub(super) struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        #[cfg(test)]
        impl $name {
            pub const OFFSETS: &[(&str, usize)] =
                &[$((stringify!($field), std::mem::offset_of!($name, $field))),*];
        }
    };
}

shared_struct! {
    /// Where the camera is, and its unit axes.
    Pose {
        eye: [f32; 4],
        right: [f32; 4],
        up: [f32; 4],
        forward: [f32; 4],
    }
}

shared_struct! {
    /// What every ray needs of a [`Frame`].
    Rules {
        /// The corner and the cell size of the top BVH's grid.
        grid: [f32; 4],
        cone: [f32; 2],
        sky_light: f32,
        min_weight: f32,
        /// `FRAME_` bits.
        flags: u32,
        /// That of the deepest ray that is made.
        max_depth: u32,
        bounces: u32,
        lamp_count: u32,
        /// The siblings that a walk begins with, and their queue.
        first_siblings: u32,
        first_queue: u32,
        /// The address of the table of parts.
        parts: u32,
        /// The address of the table of media.
        media: u32,
    }
}

shared_struct! {
    /// The view, the surroundings and the settings, in the world's units. The lamps follow it.
    Frame {
        rules: Rules,
        poses: [Pose; 2],
        camera_media: [u32; 4],
        catcher_occlusion: f32,
        /// Of a sky that casts shadows, with the address of its samples.
        sky_level: f32,
        sky_headroom: f32,
        sky_samples: u32,
        size: [f32; 2],
        half_extent: [f32; 2],
        ambient: [f32; 3],
        near: f32,
        background: [f32; 3],
        occlusion: f32,
        zenith: [f32; 3],
        sky_intensity: f32,
        horizon: [f32; 3],
        sky_turn: f32,
        nadir: [f32; 3],
        fog_base: f32,
        fog_color: [f32; 3],
        fog_density: f32,
        fog_thinning: f32,
        lens_radius: f32,
        focus_distance: f32,
        /// The scene's length that is 1 here.
        scene_unit: f32,
        seed: u32,
        /// The address of the environment's table of levels, or of the sky's paint and its map.
        sky_levels: u32,
        sky_level_count: u32,
        /// An `OUTPUT_`.
        output: u32,
        fog_up: [f32; 3],
        fog_start: f32,
        fog_tint: [f32; 3],
        fog_least: f32,
        shift: [f32; 2],
        max_walls: u32,
        padding: u32,
    }
}

shared_struct! {
    /// What says how to look a finish up.
    MaterialHead {
        /// A `SHADING_`, a `FRESNEL_`, a `PATTERN_`, `MATERIAL_` bits and the number of its maps.
        flags: u32,
        /// The address of its first map. Before that lie its classic finish and its paint, if any.
        maps: u32,
        opacity: f32,
        alpha_cutoff: f32,
    }
}

shared_struct! {
    /// A finish. A colour that has no number after it is padded to a cell.
    Material {
        head: MaterialHead,
        /// Or the pattern's first colour.
        diffuse: [f32; 3],
        shininess: f32,
        ambient: [f32; 3],
        ior: f32,
        specular: [f32; 3],
        roughness: f32,
        reflection: [f32; 3],
        metallic: f32,
        mirror: [f32; 4],
        transmit: [f32; 4],
        emission: [f32; 4],
        second_color: [f32; 3],
        bump_strength: f32,
    }
}

shared_struct! {
    /// A light.
    Lamp {
        /// For a sun, the unit direction towards it.
        position: [f32; 3],
        radius: f32,
        color: [f32; 3],
        /// `LAMP_` bits.
        flags: u32,
        first_edge: [f32; 3],
        spot_scale: f32,
        second_edge: [f32; 3],
        spot_offset: f32,
        spot_axis: [f32; 3],
        /// 0 for a lamp that reaches any distance.
        inverse_range: f32,
        /// Constant, linear, the factor of the distance under the power, and the power.
        attenuation: [f32; 4],
        /// 0 for a rectangle that is whole.
        grid: [f32; 2],
        spot_exponent: f32,
        /// How far from zero, towards a sun, its shadow rays end.
        shadow_start: f32,
    }
}

shared_struct! {
    /// What one submission is to do. A rectangle is its left, top, width and height.
    Orders {
        /// The pixels that the round may sample.
        wanted: [u32; 4],
        /// Those that have estimates.
        area: [u32; 4],
        /// Those that go on the film.
        band: [u32; 4],
        /// The range of the round's jobs.
        first_job: u32,
        end_job: u32,
        /// Of each job.
        samples: u32,
        first_sample: u32,
        /// `BATCH_` bits.
        flags: u32,
        /// The step from one run of pixels to the next, which has no factor in common with their count.
        scatter: u32,
        /// Loop iterations that each sample may take.
        steps: u32,
        /// Comes back in every sample and in the report, to show who wrote them. 14 bits.
        serial: u32,
        /// Always 2.
        two: u32,
        /// The samples in a job's estimate before the sum, and after it.
        summed: u32,
        total: u32,
        /// 1 / `total`, since a GPU's division need not be exact.
        share: f32,
        /// In levels of 255.
        threshold: f32,
        /// The exposure, as a factor.
        gain: f32,
        /// Of the denoiser, from 1. Before those, 0 readies its memory.
        denoise_pass: u32,
        /// Of each sample.
        texels: u32,
    }
}

shared_struct! {
    /// The orders, and what passes from one submission to the next. The list of jobs follows it.
    Batch {
        orders: Orders,
        listed: u32,
        incomplete: u32,
        padding: [u32; 2],
    }
}

shared_struct! {
    /// The head of what a submission writes for the host. The counters follow it, and then the
    /// list of stragglers.
    Report {
        serial: u32,
        /// The jobs that a selection found.
        listed: u32,
        straggler_count: u32,
        padding: [u32; 13],
    }
}
