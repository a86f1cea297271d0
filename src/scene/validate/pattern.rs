//! Checks of a pattern.

use super::{Check, check_transform, color, image_size, not_negative, number, require, within};
use crate::limits;
use crate::scene::{ColorStop, ImageProjection, Pattern, ProjectedImage};

pub(crate) fn check_pattern(pattern: &Pattern) -> Check {
    pattern.colors.into_iter().try_for_each(|each| color("the pattern's colors", each))?;
    check_transform(&pattern.transform)?;
    require(!pattern.transform.is_singular(), || "the pattern's transform is singular".into())?;
    pattern.ramp.as_deref().map_or(Ok(()), check_ramp)?;
    pattern.image.as_deref().map_or(Ok(()), check_image)
}

fn check_ramp(stops: &[ColorStop]) -> Check {
    within("the number of stops", stops.len() as f64, 1.0..=limits::RAMP_STOPS as f64)?;
    for stop in stops {
        number("a stop's position", stop.position)?;
        color("a stop's color", stop.color)?;
        number("a stop's filter", stop.filter)?;
        number("a stop's transmit", stop.transmit)?;
    }
    require(stops.is_sorted_by_key(|stop| stop.position), || {
        "the ramp's stops are not in the order of their positions".into()
    })
}

fn check_image(projected: &ProjectedImage) -> Check {
    let &ProjectedImage { ref image, layers, tiles, offset, .. } = projected;
    let [width, height] = image.size;
    require(layers == 1 || projected.projection == ImageProjection::Volume, || {
        "only a volume has layers".into()
    })?;
    require(layers > 0 && height.is_multiple_of(layers), || {
        format!("an image that is {height} high cannot hold {layers} layers")
    })?;
    within("layers", layers.into(), 1.0..=limits::TEXTURE_SIDE.into())?;
    require(image.texels.len().is_multiple_of(layers as usize), || {
        format!("{} texels do not make {layers} layers", image.texels.len())
    })?;
    let slice = image.texels.len() / layers as usize;
    image_size("the pattern's image", [width, height / layers], slice)?;
    not_negative("blur", projected.blur)?;
    tiles.into_iter().try_for_each(|count| number("tiles", count))?;
    offset.into_iter().try_for_each(|shift| number("offset", shift))
}
