// Fog along a ray.

// The share of its colour that a ray keeps over `distance`: exp of minus the integrated density.
fn fog_clarity(origin: vec3f, direction: vec3f, distance: f32) -> f32 {
    let rise = frame.fog_thinning * direction.y * distance;
    // Measured from the ray's lower end, where the fog is thickest, so that nothing overflows.
    let lowest = frame.fog_thinning * (origin.y - frame.fog_base) + min(rise, 0.0);
    let climb = abs(rise);
    // The series takes over where the difference would cancel.
    let series = 1.0 - min(climb, 1.0) * (0.5 - min(climb, 1.0) / 6.0);
    let mean = select((1.0 - exp(-min(climb, 80.0))) / max(climb, 0.01), series, climb < 0.02);
    let depth = min(frame.fog_density * (distance * mean), 1e18) * exp(clamp(-lowest, -80.0, 40.0));
    return exp(-min(depth, 80.0));
}
