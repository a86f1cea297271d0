mod residence;
mod translation;

use naga::TypeInner;

use super::layout::{Batch, Frame, Lamp, Material, Pose, Rules};
use super::source::{self, Paging, Sizes};
use crate::film::Job;

const SMALL: Sizes = Sizes {
    workgroup: 64,
    walk_stack: 16,
    ray_stack: 1,
    media_stack: 1,
    paging: Paging { page_bytes: 1 << 27, heap: 1, texels: 1 },
};

#[test]
fn structs_lie_in_memory_as_their_wgsl_twins_do() {
    let module = source::parse(&source::text(SMALL)).unwrap();
    let job = [
        ("pixel", std::mem::offset_of!(Job, pixel)),
        ("first_sample", std::mem::offset_of!(Job, first_sample)),
    ];
    for (name, size, offsets) in [
        ("Pose", size_of::<Pose>(), Pose::OFFSETS),
        ("Rules", size_of::<Rules>(), Rules::OFFSETS),
        ("Frame", size_of::<Frame>(), Frame::OFFSETS),
        ("Material", size_of::<Material>(), Material::OFFSETS),
        ("Lamp", size_of::<Lamp>(), Lamp::OFFSETS),
        ("Batch", size_of::<Batch>(), Batch::OFFSETS),
        ("Job", size_of::<Job>(), &job),
    ] {
        let (_, twin) = module.types.iter().find(|(_, t)| t.name.as_deref() == Some(name)).unwrap();
        let TypeInner::Struct { members, span } = &twin.inner else {
            panic!("{name} is no struct")
        };
        let mut theirs: Vec<_> =
            members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
        // An array that ends the struct starts where ours ends.
        let array = theirs.pop_if(|(name, _)| ["lamps", "jobs"].contains(name));
        assert_eq!(
            (theirs.as_slice(), array.map_or(*span as usize, |a| a.1)),
            (offsets, size),
            "{name}"
        );
    }
}

#[test]
fn a_mistake_in_the_shader_is_placed_in_its_file() {
    let text = source::text(SMALL).replace("fn eye_ray(", "fn eye_ray((");
    let line = include_str!("../../../shaders/camera.wgsl")
        .lines()
        .position(|l| l.contains("fn eye_ray("));
    let error = source::parse(&text).unwrap_err().to_string();
    assert!(error.starts_with(&format!("shaders/camera.wgsl:{}:", line.unwrap() + 1)), "{error}");
}
