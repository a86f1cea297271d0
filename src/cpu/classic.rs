//! The terms of a classic finish.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::light::{Arrival, Highlight, Reflector};
use super::optics::{reflectance, refract};
use super::response::Response;
use super::terms::Terms;
use crate::scene::{Classic, Fresnel, Highlights};
use crate::world::{Finish, Lamp};

/// The reflector's `specular` is the surface colour C.
#[inline(always)]
pub(super) fn terms(classic: &Classic, finish: &Finish, response: &Response, view: DVec3) -> Terms {
    let &Response { normal, diffuse: color, clear: DVec2 { x: filter, y: transmit }, .. } =
        response;
    let n_v = normal.dot(view);
    let filtered = if classic.dims_by_peak { filter * color.max_element() } else { filter };
    let body = color * (1.0 - filtered - transmit).max(0.0);
    let mut outlined = body;
    if classic.outline != 0.0 {
        outlined *= 1.0 - classic.outline * power(1.0 - n_v * n_v, classic.outline_exponent);
    }
    Terms {
        emission: response.emission + body * DVec3::from(classic.emission),
        ambient: outlined * DVec3::from(classic.ambient),
        reflector: Reflector {
            normal,
            view,
            diffuse: outlined * classic.diffuse,
            specular: color,
            grazing: DVec3::ONE,
            highlight: Highlight::None,
            layered: None,
        },
        reflect: reflection(classic, finish, color, n_v),
        sheen: DVec3::ZERO,
        clear: if finish.transmits {
            transmission(classic, finish, response, view)
        } else {
            DVec3::ZERO
        },
        tint: DVec3::ONE,
    }
}

/// `f C + t`.
pub(super) fn tint(response: &Response) -> DVec3 {
    (response.diffuse * response.clear.x + response.clear.y).max(DVec3::ZERO)
}

/// The coefficient of what lies behind.
pub(super) fn transmission(
    classic: &Classic,
    finish: &Finish,
    response: &Response,
    view: DVec3,
) -> DVec3 {
    if !classic.conserve_energy {
        return tint(response);
    }
    let reflected = reflection(classic, finish, response.diffuse, response.normal.dot(view));
    tint(response) * (1.0 - reflected).max(DVec3::ZERO)
}

/// R.
#[inline(always)]
fn reflection(classic: &Classic, finish: &Finish, color: DVec3, n_v: f64) -> DVec3 {
    let (mut reflect, n_v) = (DVec3::from(classic.reflect), n_v.abs().min(1.0));
    if let Some(grazing) = classic.reflect_grazing {
        let share = if classic.reflect_fresnel {
            let iors = [1.0, finish.material.ior];
            let arriving = DVec3::new((1.0 - n_v * n_v).sqrt(), -n_v, 0.0);
            let bent = refract(arriving, DVec3::Y, iors);
            bent.map_or(1.0, |(_, cos_out)| reflectance(Fresnel::Exact, iors, n_v, cos_out))
        } else {
            power(1.0 - n_v, classic.reflect_falloff)
        };
        reflect = reflect.lerp(grazing.into(), share);
    }
    reflect * metal_tint(classic.reflect_metallic, color, n_v)
}

/// What a lamp adds, of whose light `visibility` arrives. n.l is above 0.
#[inline(always)]
pub(super) fn lit(
    classic: &Classic,
    reflector: &Reflector,
    lamp: &Lamp,
    light: &Arrival,
    visibility: DVec3,
) -> DVec3 {
    let (n, v, l, color) = (reflector.normal, reflector.view, light.direction, reflector.specular);
    let (n_l, arriving) = (n.dot(l), visibility * light.color);
    let diffuse = arriving * reflector.diffuse * power(n_l, classic.brilliance);
    let mut shine = 0.0;
    if classic.blinn != 0.0 {
        let (n_h, p) = (n.dot(v + l) / (v + l).length().max(1e-150), classic.blinn_exponent);
        let fraction = || if n_h > 0.0 { n_h / (p - p * n_h + n_h) } else { 0.0 };
        shine += classic.blinn * if classic.fast_blinn { fraction() } else { lobe(n_h, p) };
    }
    if classic.phong != 0.0 {
        shine += classic.phong * lobe((2.0 * n_l * n - l).dot(v), classic.phong_exponent);
    }
    if shine == 0.0 || !lamp.highlights {
        return diffuse;
    }
    let shown = match classic.highlights {
        Highlights::Shaded => arriving,
        Highlights::Full => lamp.color,
        Highlights::Surface => color,
    };
    diffuse + shown * shine * metal_tint(classic.metallic, color, n_l)
}

/// M: towards C head on, and white at a glance.
#[inline(always)]
fn metal_tint(metallic: f64, color: DVec3, cosine: f64) -> DVec3 {
    if metallic == 0.0 {
        return DVec3::ONE;
    }
    let slant = cosine.min(1.0).acos() / FRAC_PI_2;
    let glancing = (0.014_567 / (slant - 1.12).powi(2) - 0.011_613).clamp(0.0, 1.0);
    DVec3::ONE.lerp(color, metallic * (1.0 - glancing))
}

/// A power of a cosine. It is at most exp(-exponent (1 - cosine)), so most points need no more.
#[inline(always)]
fn lobe(cosine: f64, exponent: f64) -> f64 {
    if cosine <= 0.0 || exponent * (1.0 - cosine) > 16.0 {
        0.0
    } else {
        cosine.min(1.0).powf(exponent)
    }
}

#[inline(always)]
fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 1.0 { base } else { base.max(0.0).powf(exponent) }
}
