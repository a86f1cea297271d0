// Eye rays.

fn eye_ray(pixel: u32) -> Ray {
    var within = vec2f(0.5);
    if !has(rules().flags, FRAME_CENTERED) {
        within = sample_pair(0u, FOR_PIXEL);
    }
    let corner = vec2f(vec2u(pixel & 0xffffu, pixel >> 16u));
    let screen = ((2.0 * corner - frame.size) + 2.0 * within) / frame.size * frame.half_extent + frame.shift;

    var pose = frame.poses[0];
    if MOTION {
        let close = frame.poses[1];
        pose.eye += (close.eye - pose.eye) * time;
        pose.right += (close.right - pose.right) * time;
        pose.up += (close.up - pose.up) * time;
        pose.forward += (close.forward - pose.forward) * time;
    }
    let sideways = pose.right.xyz * screen.x - pose.up.xyz * screen.y;
    let orthographic = has(rules().flags, FRAME_ORTHOGRAPHIC);
    var origin = pose.eye.xyz + select(vec3f(0.0), sideways, orthographic);
    // One unit long along the view axis, so that focus and near distances are planes.
    var ahead = pose.forward.xyz + select(sideways, vec3f(0.0), orthographic);
    if PANORAMIC {
        let level = pose.forward.xyz * cos(screen.x) + pose.right.xyz * sin(screen.x);
        ahead = level * cos(screen.y) - pose.up.xyz * sin(screen.y);
    }
    if FISHEYE {
        ahead = pose.forward.xyz * cos(length(screen)) + unit_or(sideways, BLACK) * sin(length(screen));
    }

    if LENS {
        let on_lens = on_disc(sample_pair(0u, FOR_LENS)) * frame.lens_radius;
        let shift = pose.right.xyz * on_lens.x + pose.up.xyz * on_lens.y;
        origin += shift;
        ahead -= shift / frame.focus_distance;
    }
    let direction = unit_or(ahead, frame.poses[0].forward.xyz);
    let width = rules().cone.x + rules().cone.y * frame.near;
    let lineage = 1u | UNREFLECTED;
    return Ray(Start(origin + ahead * frame.near, MISSED), direction, lineage, WHITE, width, frame.camera_media, 0.0, 0.0);
}
