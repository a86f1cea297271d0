//! Model formats that are not read, and how to convert them.

use std::path::Path;

use memchr::memmem;

use crate::Error;
use crate::formats::common::names;

/// A free program, and its command for a file called `IN`.
type Converter = (&'static str, &'static str);

const MAYO: Converter = ("Mayo", "mayo-conv IN --export model.glb");
const ASSIMP: Converter = ("Assimp", "assimp export IN model.glb -fglb2");
const BLENDER: Converter = (
    "Blender",
    "blender -b IN --python-expr \"import bpy; bpy.ops.export_scene.gltf(filepath='model.glb')\"",
);
const BLENDER_USD: Converter = (
    "Blender",
    "blender -b --python-expr \"import bpy; bpy.ops.wm.read_factory_settings(use_empty=True); \
     bpy.ops.wm.usd_import(filepath='IN'); bpy.ops.export_scene.gltf(filepath='model.glb')\"",
);

struct Foreign {
    name: &'static str,
    extensions: &'static [&'static str],
    /// One of them is among a file's first bytes.
    marks: &'static [&'static str],
    converter: Converter,
}

const fn foreign(
    name: &'static str,
    extensions: &'static [&'static str],
    marks: &'static [&'static str],
    converter: Converter,
) -> Foreign {
    Foreign { name, extensions, marks, converter }
}

const CONVERTIBLE: [Foreign; 9] = [
    foreign("STEP", &["step", "stp"], &["ISO-10303-21;"], MAYO),
    foreign("IGES", &["iges", "igs"], &[], MAYO),
    foreign("FBX", &["fbx"], &["Kaydara FBX", "; FBX "], ASSIMP),
    foreign("COLLADA", &["dae"], &["<COLLADA"], ASSIMP),
    foreign("3D Studio", &["3ds"], &[], ASSIMP),
    foreign("X3D", &["x3d"], &["<X3D"], ASSIMP),
    foreign("AMF", &["amf"], &["<amf"], ASSIMP),
    foreign("USD", &["usd", "usda", "usdc", "usdz"], &["#usda", "PXR-USDC"], BLENDER_USD),
    foreign("Blender", &["blend"], &["BLENDER"], BLENDER),
];

/// The extensions of other models, which are best exported by the program that made them.
const OTHERS: &str = "3dm c4d drc dwg dxf e57 f3d fcstd ifc ipt ksplat las laz lwo off pcd scad skp \
    sldasm sldprt splat spz vox vrml vtk vtp vtu wrl";

/// The refusal of a model that has such an extension.
pub(super) fn by_name(path: &Path) -> Option<Error> {
    let extension = names::extension(path)?.to_str()?.to_ascii_lowercase();
    let known = CONVERTIBLE.iter().find(|format| format.extensions.contains(&extension.as_str()));
    known.map(|format| format.refusal(&extension)).or_else(|| {
        OTHERS.split(' ').any(|other| other == extension).then(|| {
            Error::input(format!("cannot read .{extension} files"))
                .with_help("export the model as glTF, OBJ, STL, PLY or 3MF")
        })
    })
}

pub(super) fn by_contents(bytes: &[u8]) -> Option<Error> {
    let start = &bytes[..bytes.len().min(512)];
    let has = |mark: &&str| memmem::find(start, mark.as_bytes()).is_some();
    let format = CONVERTIBLE.iter().find(|format| format.marks.iter().any(has))?;
    Some(format.refusal(format.extensions[0]))
}

impl Foreign {
    /// The command has a stand-in for the user's file, whose name a shell might obey.
    fn refusal(&self, extension: &str) -> Error {
        let (program, command) = self.converter;
        let command = command.replace("IN", &format!("model.{extension}"));
        Error::input(format!("cannot read {} (.{extension}) files", self.name))
            .with_help(format!("{program}, which is free, converts one to glTF: {command}"))
    }
}
