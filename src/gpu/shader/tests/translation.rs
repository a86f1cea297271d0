//! The shader through naga's back ends, for the platforms that the tests may not be running on.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{BinaryOperator, Expression, Function, Literal, MathFunction, Module, TypeInner};

use super::SMALL;
use crate::gpu::pack::Paging;
use crate::gpu::shader::source::{KernelText, PixelStep, Sizes, Store};
use crate::gpu::shader::specialise::specialise;
use crate::gpu::shader::{Program, ShaderLanguage};

const PIXEL_STEPS: [PixelStep; 4] =
    [PixelStep::Sum, PixelStep::Select, PixelStep::Merge, PixelStep::Denoise];

fn validated(text: &str) -> (Module, ModuleInfo) {
    let module = naga::front::wgsl::parse_str(text).unwrap();
    let info =
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    (module, info)
}

/// The tracing kernel with every feature off, and with every feature on.
fn extremes(store: Store) -> [String; 2] {
    let large = Sizes {
        walk_stack: 16,
        ray_stack: 192,
        many_media: true,
        paging: Paging { heap: 2, texels: 2, ..SMALL.paging },
        ..SMALL
    };
    [(SMALL, 0), (large, 1)].map(|(sizes, on)| {
        let module = KernelText::trace(Sizes { store, ..sizes }).parse().unwrap();
        let names = module
            .overrides
            .iter()
            .filter(|(_, found)| found.init.is_none())
            .map(|(_, found)| found.name.as_deref().unwrap());
        let value = |name| match name {
            "FORMS" => 511 * on,
            // A probe does no shading.
            "PROBE" => 1 - on,
            _ => on,
        };
        let values: Vec<_> = names.map(|name| (name, value(name))).collect();
        specialise(&module, &values).unwrap()
    })
}

fn every_kernel() -> impl Iterator<Item = String> {
    let others = PIXEL_STEPS.map(|step| Program::Pixels(step, 64).wgsl().unwrap().text);
    [Store::Private, Store::Hardware].into_iter().flat_map(extremes).chain(others)
}

#[test]
fn code_that_is_switched_off_is_gone() {
    let [least, most] = extremes(Store::Private);
    for name in [
        "meet_triangles",
        "is_boundary",
        "filtered",
        "noise",
        "save",
        "fog_clarity",
        "classic_terms",
        "classic_light",
        "metal_tint",
        "is_clipped",
        "on_ramp",
        "in_image",
        "layered_terms",
        "layered_share",
        "layers_face",
        "layered_fresnel",
        "add_layer_light",
        "spawn_by_channel",
        "is_backlit",
        "tangent_in_world",
        "unblocked_pair",
    ] {
        let declaration = format!("fn {name}(");
        assert!(!least.contains(&declaration) && most.contains(&declaration), "{name}");
    }
}

#[test]
fn the_hardware_store_has_no_private_array_for_wgsl_to_clear() {
    for text in extremes(Store::Hardware) {
        let (module, _) = validated(&text);
        for (_, global) in module.global_variables.iter() {
            let is_private = global.space == naga::AddressSpace::Private;
            assert!(!(is_private && holds_array(&module, global.ty)), "{:?}", global.name);
        }
    }
}

fn holds_array(module: &Module, ty: naga::Handle<naga::Type>) -> bool {
    match &module.types[ty].inner {
        TypeInner::Struct { members, .. } => members.iter().any(|m| holds_array(module, m.ty)),
        other => matches!(other, TypeInner::Array { .. }),
    }
}

/// `scripts/vendors/` puts the HLSL through Microsoft's compilers.
#[test]
fn every_kernel_translates_to_metal_and_hlsl() {
    for text in every_kernel() {
        let translated = |language: ShaderLanguage| {
            String::from_utf8(language.translate(&text).unwrap()).unwrap()
        };
        let metal = translated(ShaderLanguage::Msl);
        assert!(metal.contains("kernel void main_(") && !metal.contains("user(fake"));
        assert!(translated(ShaderLanguage::Hlsl).contains("[numthreads(64, 1, 1)]\nvoid main("));
    }
}

#[test]
#[ignore = "needs spirv-val"]
fn every_kernel_translates_to_valid_spir_v() {
    for text in every_kernel() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, ShaderLanguage::Spirv.translate(&text).unwrap()).unwrap();
        let mut validator = std::process::Command::new("spirv-val");
        let output =
            validator.args(["--target-env", "vulkan1.1"]).arg(file.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

/// What FXC refuses, and what Metal's fast math may get wrong.
fn hazards(text: &str) -> Vec<String> {
    let (module, info) = validated(text);
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entry_points =
        module.entry_points.iter().enumerate().map(|(i, e)| (&e.function, info.get_entry_point(i)));
    let mut found = Vec::new();
    for (_, global) in module.global_variables.iter() {
        let is_struct = matches!(module.types[global.ty].inner, TypeInner::Struct { .. });
        if global.space == naga::AddressSpace::Private
            && is_struct
            && holds_array(&module, global.ty)
        {
            found.push(format!("{:?} is a private struct with an array", global.name));
        }
    }
    for (function, types) in functions.chain(entry_points) {
        let number = |handle| literal(&module, function, handle);
        for (_, expression) in function.expressions.iter() {
            let hazard = match *expression {
                Expression::Access { base, .. } => {
                    let indexed = match *types[base].ty.inner_with(&module.types) {
                        TypeInner::Pointer { base, .. } => &module.types[base].inner,
                        ref value => value,
                    };
                    (!matches!(indexed, TypeInner::Array { .. }))
                        .then_some("indexes a vector or matrix at run time")
                }
                Expression::Literal(Literal::F32(value)) if value.abs() > 1e37 => {
                    Some("has a number near infinity")
                }
                Expression::Binary { op: BinaryOperator::Divide, right, .. }
                    if number(right) == Some(0.0) =>
                {
                    Some("makes an infinity or a NaN")
                }
                Expression::Binary {
                    op: BinaryOperator::NotEqual | BinaryOperator::Equal,
                    left,
                    right,
                } if left == right => Some("tests for NaN"),
                Expression::Math { fun: MathFunction::Pow, arg, .. } => {
                    let floor = match function.expressions[arg] {
                        Expression::Math {
                            fun: MathFunction::Max | MathFunction::Clamp,
                            arg1,
                            ..
                        } => arg1.and_then(number),
                        _ => None,
                    };
                    (!floor.is_some_and(|least| least > 0.0))
                        .then_some("raises a base that may not be above 0")
                }
                _ => None,
            };
            found.extend(
                hazard.map(|what| format!("{} {what}", function.name.as_deref().unwrap_or("?"))),
            );
        }
    }
    found
}

fn literal(module: &Module, function: &Function, handle: naga::Handle<Expression>) -> Option<f32> {
    let expression = match function.expressions[handle] {
        Expression::Constant(constant) => {
            &module.global_expressions[module.constants[constant].init]
        }
        Expression::Splat { value, .. } => return literal(module, function, value),
        ref other => other,
    };
    if let &Expression::Literal(Literal::F32(value)) = expression { Some(value) } else { None }
}

#[test]
fn the_shader_avoids_what_fxc_and_metal_get_wrong() {
    let hardware = KernelText::trace(Sizes { store: Store::Hardware, ..SMALL });
    let others = PIXEL_STEPS.map(|step| KernelText::of_pixels(step, 64));
    for source in [KernelText::trace(SMALL), hardware].into_iter().chain(others) {
        assert_eq!(hazards(&source.text), [""; 0]);
    }
}

#[test]
fn each_hazard_is_noticed() {
    for (body, expected) in [
        ("var v = vec3f(); v[i] = x; return v.x;", "indexes a vector"),
        ("var m = mat2x2f(); m[i] = vec2f(x); return m[0].x;", "indexes a vector"),
        ("return min(x, 3e38);", "near infinity"),
        ("return x / 0.0;", "makes an infinity"),
        ("return f32(x != x);", "tests for NaN"),
        ("return pow(max(x, 0.0), x);", "raises a base"),
    ] {
        let found = hazards(&format!("fn f(x: f32, i: u32) -> f32 {{ {body} }}"));
        assert!(found.len() == 1 && found[0].contains(expected), "{body}: {found:?}");
    }
    assert_eq!(hazards("struct S { a: array<u32, 2> } var<private> s: S;").len(), 1);
}
