use super::*;

impl File {
    /// Adds an animation of one channel, with keyframes at 1 s and 3 s.
    pub(super) fn animate(
        &mut self,
        node: usize,
        path: &str,
        how: &str,
        values: &[f32],
    ) -> &mut Self {
        let kind = match path {
            "rotation" => "VEC4",
            "weights" => "SCALAR",
            _ => "VEC3",
        };
        let sampler = json!({"input": self.floats("SCALAR", &[1.0, 3.0]),
            "output": self.floats(kind, values), "interpolation": how});
        let channel = json!({"sampler": 0, "target": {"node": node, "path": path}});
        let count = self.json["animations"].as_array().map_or(0, Vec::len);
        self.set(
            &format!("animations/{count}"),
            json!({"samplers": [sampler], "channels": [channel]}),
        )
    }

    /// Corner 1 hangs on joint 1 and corner 2 on both. Joint 1, node 2, is 2 above where it was bound.
    pub(super) fn skinned(&mut self) -> &mut Self {
        let joints = self.accessor::<u8>("VEC4", 5121, &[0, 9, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0]);
        self.set_primitive("attributes/JOINTS_0", joints);
        let weights = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.4, 0.4, 0.0, 0.0];
        self.attribute("WEIGHTS_0", "VEC4", &weights);
        let binds =
            [0.0, -1.0].map(|x| glam::Mat4::from_translation(glam::Vec3::X * x).to_cols_array());
        let binds = self.floats("MAT4", binds.as_flattened());
        self.set("skins/0", json!({"joints": [1, 2], "inverseBindMatrices": binds}));
        self.set("nodes/1", json!({"children": [2]})).set("nodes/2/translation", json!([1, 2, 0]));
        self.set("nodes/0/skin", 0)
    }

    /// One target, which lifts corner 2 by 4 along Z.
    pub(super) fn morphed(&mut self) -> &mut Self {
        let offsets = self.floats("VEC3", &[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 4.0]);
        self.set_primitive("targets/0/POSITION", offsets)
    }

    fn at(&self, seconds: f64) -> Model {
        self.asset().model(Some(seconds), 0.0).unwrap()
    }
}

const SLIDE: [f32; 6] = [2.0, 0.0, 0.0, 6.0, 0.0, 0.0];

#[test]
fn linear_and_step_keys_hold_beyond_their_ends() {
    for (how, expected) in [("LINEAR", [2.0, 3.0, 6.0, 6.0]), ("STEP", [2.0, 2.0, 6.0, 6.0])] {
        let mut file = File::triangle();
        file.animate(0, "translation", how, &SLIDE);
        assert_eq!(file.asset().duration(), Some(3.0));
        assert_corners(&file.model(), &TRIANGLE);
        for (seconds, x) in [0.0, 1.5, 3.0, 9.0].into_iter().zip(expected) {
            assert_corners(&file.at(seconds), &moved([x, 0.0, 0.0]));
        }
    }
    assert_eq!(File::triangle().asset().duration(), None);
}

#[test]
fn a_cubic_spline_reproduces_a_cubic() {
    // x = t^3, with slopes 3 and 27. The outer tangents are unused.
    let keys = [99.0, 1.0, 3.0, 27.0, 27.0, 99.0].map(|x| [x, 0.0, 0.0]);
    let mut file = File::triangle();
    file.animate(0, "translation", "CUBICSPLINE", keys.as_flattened());
    assert_corners(&file.at(1.5), &moved([3.375, 0.0, 0.0]));
}

#[test]
fn rotation_takes_the_short_way_at_an_even_rate() {
    let (sin, cos) = 60f32.to_radians().sin_cos();
    let mut file = File::triangle();
    file.animate(0, "rotation", "LINEAR", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -sin, -cos]);
    assert_corners(&file.at(1.5), &[[0.0; 3], [0.866_03, 0.5, 0.0], [-0.5, 0.866_03, 0.0]]);
}

#[test]
fn later_animations_play_only_if_they_move_other_nodes() {
    let mut file = File::triangle();
    file.set("nodes/1/children/0", 0).set("scenes/0/nodes/0", 1);
    file.animate(0, "translation", "STEP", &SLIDE).animate(0, "scale", "STEP", &[9.0; 6]);
    file.animate(1, "translation", "STEP", &[1.0; 6]);
    assert_corners(&file.at(0.0), &moved([3.0, 1.0, 1.0]));
}

#[test]
fn a_broken_animation_does_not_cost_the_still() {
    let mut file = File::triangle();
    file.animate(0, "translation", "LINEAR", &[1.0; 9]).warns("3 values for 2 times");
}

#[test]
fn an_open_shutter_blurs_objects_and_cameras_of_an_unchanged_mesh() {
    let mut file = File::triangle();
    file.set("cameras/0/perspective/yfov", 1).set("nodes/0/camera", 0);
    let asset = file.animate(0, "translation", "LINEAR", &SLIDE).asset();
    let [moving, stopped] = [1.0, 5.0].map(|seconds| asset.model(Some(seconds), 0.5).unwrap());
    assert_near(moving.objects[0].motion.last().unwrap().apply([0.0; 3]), [3.0, 0.0, 0.0]);
    assert_near(moving.cameras[0].1.motion.unwrap().position, [3.0, 0.0, 0.0]);
    assert!(stopped.objects[0].motion.is_empty() && stopped.cameras[0].1.motion.is_none());
    assert!(Arc::ptr_eq(mesh(&moving.objects[0]), mesh(&stopped.objects[0])));
}

#[test]
fn morph_weights_come_from_the_mesh_the_node_or_the_animation() {
    let lifted = |z: f64| [TRIANGLE[0], TRIANGLE[1], [0.0, 1.0, z]];
    let mut file = File::triangle();
    assert_corners(&file.morphed().model(), &TRIANGLE);
    assert_corners(&file.set("meshes/0/weights/0", 0.5).model(), &lifted(2.0));
    assert_corners(&file.set("nodes/0/weights/0", 0.25).model(), &lifted(1.0));
    assert_corners(&file.animate(0, "weights", "LINEAR", &[0.0, 1.0]).at(2.5), &lifted(3.0));
}

#[test]
fn morphed_colours_and_texture_coordinates_are_skipped_with_a_warning() {
    let mut file = File::with_material(json!({"normalTexture": {"index": 0}}));
    file.texture([0; 4]).attribute("COLOR_0", "VEC3", &[1.0; 9]);
    for (name, accessor) in [("COLOR_0", 0), ("TEXCOORD_0", 1)] {
        // The second set is not in use, so nothing is lost with it.
        file.set_primitive("targets/0", json!({name: accessor, "TEXCOORD_1": 1}));
        assert_corners(&file.warns(&format!("morphing of {name}")), &TRIANGLE);
    }
}

#[test]
fn indices_and_joints_that_claim_to_be_normalised_stay_whole() {
    let mut file = File::triangle();
    file.indices(&[0, 1, 2]).skinned();
    file.set("accessors/1/normalized", true).set("accessors/2/normalized", true);
    assert_corners(&file.model(), &[[0.0; 3], [1.0, 2.0, 0.0], [0.0, 2.0, 0.0]]);
}

#[test]
fn a_skin_follows_its_joints_and_not_its_node() {
    let mut file = File::triangle();
    file.skinned().set("nodes/0/translation", json!([50, 0, 0]));
    assert_corners(&file.model(), &[[0.0; 3], [1.0, 2.0, 0.0], [0.0, 2.0, 0.0]]);
    let asset = file.asset();
    let [early, late] = [0.0, 1.0].map(|seconds| asset.model(Some(seconds), 0.0).unwrap());
    assert!(Arc::ptr_eq(mesh(&early.objects[0]), mesh(&late.objects[0])));
    file.animate(2, "translation", "LINEAR", &SLIDE);
    assert_corners(&file.at(2.0), &[[0.0; 3], [4.0, 0.0, 0.0], [1.5, 1.0, 0.0]]);
    file.set("skins/0/joints", json!([1])).fails("joint 1 is out of range");
}

#[test]
fn a_mirrored_skin_keeps_its_outside_out() {
    let mut file = File::triangle();
    file.skinned().attribute("NORMAL", "VEC3", &[0.0, 0.0, 1.0].repeat(3));
    let model = file.set("nodes/1/scale", json!([1, 1, -1])).model();
    let mesh = mesh(&model.objects[0]);
    assert_eq!((mesh.normals[0], mesh.triangles[0]), ([0.0, 0.0, -1.0], [0, 2, 1]));
}
