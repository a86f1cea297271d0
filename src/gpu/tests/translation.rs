//! The shader through naga's back ends, for the platforms that the tests may not be running on.

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{BinaryOperator, Expression, Function, Literal, MathFunction, Module, TypeInner};

use super::SMALL;
use crate::gpu::source::{self, Paging, Sizes};
use crate::gpu::specialise::specialise;

fn validated(module: Module) -> (Module, ModuleInfo) {
    // No optional capability is allowed.
    let info =
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    (module, info)
}

/// The shader with every feature off, and with every feature on.
fn extremes() -> [(Module, ModuleInfo); 2] {
    let large = Sizes {
        workgroup: 256,
        walk_stack: 80,
        ray_stack: 192,
        media_stack: 192,
        paging: Paging { heap: 2, texels: 2, ..SMALL.paging },
    };
    [(SMALL, 0), (large, 1)].map(|(sizes, on)| {
        let module = source::parse(&source::text(sizes)).unwrap();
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
        validated(source::parse(&specialise(&module, &values).unwrap()).unwrap())
    })
}

#[test]
fn code_that_is_switched_off_is_gone() {
    let [least, most] = extremes().map(|(module, _)| module);
    for name in ["meet_triangles", "is_boundary", "filtered", "noise", "save", "fog_clarity"] {
        let has =
            |module: &Module| module.functions.iter().any(|(_, f)| f.name.as_deref() == Some(name));
        assert!(!has(&least) && has(&most), "{name}");
    }
}

#[test]
fn the_shader_translates_to_metal_and_hlsl() {
    for (module, info) in extremes() {
        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let (text, metal) =
            msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(text.contains("kernel void") && metal.entry_point_names[0].is_ok());

        let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
        let (mut text, pipeline) = (String::new(), Default::default());
        let direct3d =
            hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(text.contains("[numthreads(") && direct3d.entry_point_names[0].is_ok());
    }
}

#[test]
#[ignore = "needs spirv-val"]
fn the_shader_translates_to_valid_spir_v() {
    for (module, info) in extremes() {
        let words = spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap();
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytemuck::cast_slice(&words)).unwrap();
        let mut validator = std::process::Command::new("spirv-val");
        let output =
            validator.args(["--target-env", "vulkan1.1"]).arg(file.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

/// What FXC refuses, and what Metal's fast math may get wrong.
fn hazards(text: &str) -> Vec<String> {
    let (module, info) = validated(source::parse(text).unwrap());
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entry_points =
        module.entry_points.iter().enumerate().map(|(i, e)| (&e.function, info.get_entry_point(i)));
    let mut found = Vec::new();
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
    assert_eq!(hazards(&source::text(SMALL)), [""; 0]);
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
}
