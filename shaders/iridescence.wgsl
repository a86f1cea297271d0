// The colours of a thin film (Belcour and Barla, 2017), as glTF simplifies them.

// What a film in air reflects, over a surface that alone would reflect `below` head on.
// `thickness` is in nanometres.
fn film_reflectance(ior: f32, thickness: f32, below: vec3f, cos_view: f32) -> vec3f {
    let cos_inside = sqrt(max(1.0 - (1.0 - square(cos_view)) / square(ior), 0.0));
    let top = mix(square((ior - 1.0) / (ior + 1.0)), 1.0, fifth_power(1.0 - cos_view));
    let root = sqrt(min(below, vec3f(0.9999)));
    // The amplitude at the film's lower face, whose sign is the jump of phase there.
    let amplitude = ((1.0 + root) - ior * (1.0 - root)) / ((1.0 + root) + ior * (1.0 - root));
    let bottom = mix(amplitude * amplitude, WHITE, fifth_power(1.0 - cos_inside));

    let round_trip = clamp(top * bottom, BLACK, vec3f(0.9999));
    let echo = sqrt(round_trip) * select(-WHITE, WHITE, amplitude < BLACK);
    let returned = square(1.0 - top) * bottom / (1.0 - round_trip);
    let detour = 2.0 * ior * thickness * cos_inside;
    let beats = echo * (fringes(detour) + echo * fringes(2.0 * detour));
    return saturate(top + returned + 2.0 * (returned - (1.0 - top)) * beats);
}

// The colour of a spectrum that is the cosine of the phase that each wavelength gains over a
// detour. The eye's three responses are four Gaussians in frequency, two of them for X.
fn fringes(detour: f32) -> vec3f {
    const HEIGHTS = vec4f(0.84659, 1.00022, 1.00112, 0.15387);
    const CENTERS = vec4f(0.010562, 0.0112802, 0.0138758, 0.0140737);
    const WIDTHS = vec4f(1.70855e-7, 3.67331e-7, 2.61035e-7, 1.78766e-7);
    const XYZ_TO_RGB = mat3x3f(3.24045, -0.96927, 0.05564, -1.53714, 1.87601, -0.20403, -0.49853, 0.04156, 1.05723);
    // The angles stay within a half turn of 0, where drivers' cosines are accurate.
    let turns = CENTERS * (detour / TAU);
    let parts = HEIGHTS * cos(TAU * (turns - round(turns))) * exp(-min(WIDTHS * square(detour), vec4f(80.0)));
    return XYZ_TO_RGB * vec3f(parts.x + parts.w, parts.yz);
}
