mod translation;

use naga::TypeInner;

use super::source::{KernelText, Sizes, Store};
use crate::film::Job;
use crate::gpu::layout::{Batch, Frame, Lamp, Material, MaterialHead, Orders, Pose, Report, Rules};
use crate::gpu::pack::Paging;

const SMALL: Sizes = Sizes {
    store: Store::Private,
    workgroup: 64,
    walk_stack: 16,
    ray_stack: 1,
    many_media: false,
    layered: false,
    denoises: false,
    paging: Paging { page_bytes: 1 << 27, heap: 1, texels: 1 },
};

#[test]
fn structs_lie_in_memory_as_their_wgsl_twins_do() {
    let module = KernelText::trace(SMALL).parse().unwrap();
    let job = [
        ("pixel", std::mem::offset_of!(Job, pixel)),
        ("first_sample", std::mem::offset_of!(Job, first_sample)),
    ];
    for (name, size, offsets) in [
        ("Pose", size_of::<Pose>(), Pose::OFFSETS),
        ("Rules", size_of::<Rules>(), Rules::OFFSETS),
        ("Frame", size_of::<Frame>(), Frame::OFFSETS),
        ("Material", size_of::<Material>(), Material::OFFSETS),
        ("MaterialHead", size_of::<MaterialHead>(), MaterialHead::OFFSETS),
        ("Lamp", size_of::<Lamp>(), Lamp::OFFSETS),
        ("Batch", size_of::<Batch>(), Batch::OFFSETS),
        ("Orders", size_of::<Orders>(), Orders::OFFSETS),
        ("Report", size_of::<Report>(), Report::OFFSETS),
        ("Job", size_of::<Job>(), &job),
    ] {
        let (_, twin) = module.types.iter().find(|(_, t)| t.name.as_deref() == Some(name)).unwrap();
        let TypeInner::Struct { members, span } = &twin.inner else {
            panic!("{name} is no struct")
        };
        let mut theirs: Vec<_> =
            members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
        // Arrays that end the struct start where ours ends.
        theirs.pop_if(|(name, _)| *name == "stragglers");
        let array = theirs.pop_if(|(name, _)| ["lamps", "jobs", "counters"].contains(name));
        assert_eq!(
            (theirs.as_slice(), array.map_or(*span as usize, |a| a.1)),
            (offsets, size),
            "{name}"
        );
    }
}

#[test]
fn a_mistake_in_the_shader_is_placed_in_its_file() {
    let mut source = KernelText::trace(SMALL);
    source.text = source.text.replace("fn eye_ray(", "fn eye_ray((");
    let line = include_str!("../../../../shaders/camera.wgsl")
        .lines()
        .position(|l| l.contains("fn eye_ray("));
    let error = source.parse().unwrap_err().to_string();
    assert!(error.starts_with(&format!("shaders/camera.wgsl:{}:", line.unwrap() + 1)), "{error}");
}
