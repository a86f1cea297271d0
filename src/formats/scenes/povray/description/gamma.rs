//! How values stand for light.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gamma {
    Power(f64),
    Srgb,
}

impl Gamma {
    /// The value in `target` that stands for the same light. `None` changes nothing.
    pub fn convert(self, value: f64, target: Option<Self>) -> f64 {
        let Some(target) = target.filter(|&target| target != self) else { return value };
        let light = match self {
            Self::Power(power) => value.abs().powf(power),
            Self::Srgb => crate::srgb::decode(value.abs()),
        };
        match target {
            Self::Power(power) => light.powf(1.0 / power),
            Self::Srgb => crate::srgb::encode(light),
        }
        .copysign(value)
    }
}
