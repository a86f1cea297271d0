//! The heap's records other than BVHs.
//!
//! | Record | Cells |
//! |---|---|
//! | Part | finish, object, address of its two pattern maps or 0, medium and `PART_` bits |
//! | Clip | address of its boolean, the first step. It lies just before its part's pattern maps |
//! | Medium | absorption, ior; what is left of a ray that never comes out; the colour and power of a fade |
//! | Step of a boolean | low corner, the next step if yes and above it if no; high corner, address of a solid or 0 |
//! | Polyhedron | a plane each |
//! | Quadric | squares and constant; mixed terms; linear terms |

use glam::{DAffine3, DVec3};

use super::heap::{Cell, Heap, floats, rows, with_word};
use super::records::tag;
use crate::gpu::codes::*;
use crate::scene::form::Form;
use crate::world::{Next, Sides, Solid, World};

pub(in crate::gpu) fn form_code(form: &Form) -> u32 {
    match form {
        Form::Sphere => FORM_SPHERE,
        Form::HalfSpace => FORM_HALF_SPACE,
        Form::Cube => FORM_CUBE,
        Form::Cone { open: false, .. } => FORM_CONE,
        Form::Cone { open: true, .. } => FORM_TUBE,
        Form::Disc { .. } => FORM_DISC,
        Form::Torus { .. } => FORM_TORUS,
        Form::Polyhedron(_) => FORM_POLYHEDRON,
        Form::Quadric(_) => FORM_QUADRIC,
    }
}

/// Writes the booleans and the solids' data, and returns the solids' records for the BVHs, and the
/// address of each boolean.
pub(super) fn write_solids(world: &World, heap: &mut Heap) -> (Vec<[Cell; 4]>, Vec<u32>) {
    // Steps refer to copies of the records, which follow them.
    let step_count: usize = world.booleans.iter().map(|boolean| boolean.steps.len()).sum();
    let copies = heap.end() + 2 * step_count as u32;
    let corner = |p: DVec3, word: u32| {
        with_word(p.clamp(DVec3::splat(-1e30), DVec3::splat(1e30)).as_vec3(), word)
    };
    let programs: Vec<u32> = (world.booleans.iter())
        .map(|boolean| {
            heap.add(boolean.steps.iter().flat_map(|step| {
                let jumps = step_code(step.yes) | step_code(step.no) << 16;
                [
                    corner(step.bounds.min, jumps),
                    corner(step.bounds.max, step.solid.map_or(0, |s| copies + 4 * s)),
                ]
            }))
        })
        .collect();
    let first_copy = heap.cells.len();
    let copied = if programs.is_empty() { 0 } else { 4 * world.solids.len() };
    heap.add(std::iter::repeat_n([0; 4], copied));

    let record = |solid: &Solid| {
        let (parameter, faces) = write_form(&solid.form, heap);
        let (start, program) = solid.boolean.map_or((0, 0), |number| {
            (step_code(world.booleans[number as usize].start), programs[number as usize])
        });
        let tag = tag(world, solid.part)
            | form_code(&solid.form) << TAG_FORM_SHIFT
            | flags([(TAG_INSIDE_OUT, solid.inside_out)]);
        let [x, y, z] = rows(&solid.to_form);
        // Solids with a colour have neither faces nor steps.
        let source = &world.parts[solid.part as usize].source;
        let color = (source.colors_solids())
            .then(|| heap.add([with_word(source.point_color(solid.index), 0)]));
        [[tag, parameter, color.unwrap_or(faces | start << 16), program], x, y, z]
    };
    let records: Vec<[Cell; 4]> = world.solids.iter().map(record).collect();
    heap.cells[first_copy..][..copied].copy_from_slice(&records.as_flattened()[..copied]);
    (records, programs)
}

fn step_code(next: Next) -> u32 {
    match next {
        Next::Step(index) => index.into(),
        Next::Inside => STEP_INSIDE,
        Next::Outside => STEP_OUTSIDE,
    }
}

/// Returns the form's parameter or the address of its data, and its count of planes.
fn write_form(form: &Form, heap: &mut Heap) -> (u32, u32) {
    match form {
        Form::Sphere | Form::HalfSpace | Form::Cube => (0, 0),
        &Form::Cone { slope: number, .. }
        | &Form::Disc { inner_radius: number }
        | &Form::Torus { minor_radius: number } => ((number as f32).to_bits(), 0),
        Form::Polyhedron(planes) => {
            (heap.add(planes.iter().map(|p| floats(p.as_vec4()))), planes.len() as u32)
        }
        Form::Quadric(quadric) => {
            let square = quadric.square;
            let mixed = DVec3::new(square.x_axis.y, square.x_axis.z, square.y_axis.z);
            let cells = [
                square.diagonal().extend(quadric.constant),
                mixed.extend(0.0),
                quadric.linear.extend(0.0),
            ];
            (heap.add(cells.map(|cell| floats(cell.as_vec4()))), 0)
        }
    }
}

/// Writes the keys of moving instances, and returns all the instances' records.
pub(super) fn write_instances(world: &World, roots: &[u32], heap: &mut Heap) -> Vec<[Cell; 4]> {
    let instances = world.instances.iter().map(|instance| {
        let tag =
            instance.part.map_or(0, |part| tag(world, part)) | FORM_INSTANCE << TAG_FORM_SHIFT;
        let moves = instance.keys.len() > 1;
        let keys = heap.add(instance.keys.iter().filter(|_| moves).flat_map(rows));
        let [x, y, z] = rows(&instance.to_local);
        [[tag, roots[instance.bvh as usize], keys, instance.keys.len() as u32], x, y, z]
    });
    instances.collect()
}

pub(super) fn write_parts(world: &World, programs: &[u32], heap: &mut Heap) -> u32 {
    let parts = world.parts.iter().map(|part| {
        let clip = part.clip.map(|number| {
            [programs[number as usize], step_code(world.booleans[number as usize].start), 0, 0]
        });
        heap.add(clip);
        let frames = part.frames.as_deref().or(clip.map(|_| &[DAffine3::IDENTITY; 2]));
        let frames = frames.map_or(0, |frames| heap.add(frames.iter().flat_map(rows)));
        let finish = &world.finishes[part.finish as usize];
        let medium = u32::from(finish.medium);
        let bits = flags([
            (PART_MEMBER, part.member),
            (PART_SHELL, part.sides == Sides::Shell),
            (PART_COLORED, part.source.colors_solids()),
            (PART_CLIPPED, clip.is_some()),
            (PART_UNSEEN, !part.visibility.camera),
            (PART_UNREFLECTED, !part.visibility.reflections),
            (PART_SHADOWLESS, !part.visibility.shadows),
            (PART_SIGNED_NORMALS, finish.classic().is_some_and(|own| own.signed_normals)),
        ]);
        [part.finish, part.object, frames, medium | bits]
    });
    let parts: Vec<Cell> = parts.collect();
    heap.add(parts)
}

pub(super) fn write_media(world: &World, heap: &mut Heap) -> u32 {
    heap.add(world.media.iter().flat_map(|medium| {
        let (color, power) = medium.fade.unwrap_or_default();
        [medium.absorption.extend(medium.ior), medium.escape.extend(0.0), color.extend(power)]
            .map(|cell| floats(cell.as_vec4()))
    }))
}
