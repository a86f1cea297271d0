//! Which adapter to use.

mod absence;
mod allocation;
mod machine;
mod probe;
#[cfg(test)]
mod tests;

pub use probe::{Adapter, Backend};

use crate::{Error, Result};
use machine::Machine;
use probe::{Found, may_have_gl_hardware, probe, rounds};

/// The adapters that can run the shader, best first.
/// `None` allows the back ends in the `WGPU_BACKEND` environment variable, or else all.
pub fn adapters(backend: Option<Backend>) -> Vec<Adapter> {
    let mut found = find(backend, |_, _| false);
    if let Ok(best) = allotted(&found) {
        found[best].adapter.auto = true;
    }
    found.into_iter().map(|found| found.adapter).collect()
}

/// Why [`DeviceChoice::Auto`](crate::DeviceChoice::Auto) would pass over a GPU that this machine
/// has, and what to do about it. `None` if it would use one, or if there seems to be none.
///
/// ```
/// if let Some(reason) = whitted::why_no_gpu(None) {
///     eprintln!("{reason}");
/// }
/// ```
pub fn why_no_gpu(backend: Option<Backend>) -> Option<String> {
    allotted(&find(backend, has_any_hardware)).err().and_then(Refusal::into_reason)
}

/// Which adapters will do.
#[derive(Clone)]
pub(crate) enum Wanted {
    Hardware,
    Any,
    Named(String),
    Numbered(usize),
}

/// The best adapter that will do. Finding none is an error unless only hardware was wanted.
pub(super) fn choose(
    wanted: &Wanted,
    backend: Option<Backend>,
    warnings: &mut Vec<String>,
) -> Result<Option<Found>> {
    let on = backend.map_or_else(String::new, |backend| format!(" on {backend}"));
    let (mut found, problem) = match wanted {
        Wanted::Hardware | Wanted::Any => {
            return choose_best(matches!(wanted, Wanted::Any), backend, &on, warnings);
        }
        &Wanted::Numbered(number) => {
            // OpenGL's hardware is numbered before the others' software.
            let mut found = find(backend, |found, gl_has_hardware| {
                found.get(number).is_some_and(|own| !own.adapter.software || !gl_has_hardware)
            });
            if number < found.len() {
                return Ok(Some(found.swap_remove(number)));
            }
            (found, format!("there is no adapter gpu:{number}{on}"))
        }
        Wanted::Named(part) => {
            let fits = |own: &Found| own.adapter.name.to_lowercase().contains(&part.to_lowercase());
            let mut found = find(backend, |found, _| found.iter().any(fits));
            // Of several with one name, the job's own.
            let own = allotted(&found).ok().filter(|&own| fits(&found[own]));
            if let Some(index) = own.or_else(|| found.iter().position(fits)) {
                return Ok(Some(found.swap_remove(index)));
            }
            (found, format!("no adapter{on} has \"{part}\" in its name"))
        }
    };
    if found.is_empty() {
        return Err(no_adapter(&on));
    }
    let describe = |(own, number): (Found, usize)| {
        format!("gpu:{number}, {} on {}", own.adapter.name, own.adapter.backend)
    };
    let names: Vec<String> = found.drain(..).zip(0..).map(describe).collect();
    Err(Error::device(problem)
        .with_help(format!("the choices are auto, gpu, cpu, and: {}", names.join("; "))))
}

fn choose_best(
    must_be_gpu: bool,
    backend: Option<Backend>,
    on: &str,
    warnings: &mut Vec<String>,
) -> Result<Option<Found>> {
    let mut found = find(backend, has_any_hardware);
    let refusal = match allotted(&found) {
        Ok(best) => return Ok(Some(found.swap_remove(best))),
        Err(refusal) => refusal,
    };
    if !must_be_gpu {
        warnings.extend(refusal.into_reason().map(|why| format!("using the CPU, since {why}")));
        return Ok(None);
    }
    let software = found.iter().position(|own| own.adapter.software);
    match (refusal, software) {
        (Refusal::Allocation(allocation::Denial::Unscheduled), _) => {
            warnings.push("this Slurm job was given no GPU, so gpu:0 may be another job's".into());
            Ok(Some(found.swap_remove(0)))
        }
        (Refusal::Allocation(denial @ allocation::Denial::Uncertain(_)), _)
        | (Refusal::Allocation(denial), None) => Err(Error::device(denial.to_string())),
        (refusal, Some(software)) => {
            let why = refusal.into_reason();
            warnings.extend(why.map(|why| format!("using a software adapter, since {why}")));
            Ok(Some(found.swap_remove(software)))
        }
        (Refusal::NoHardware, None) => Err(no_adapter(on)),
    }
}

fn no_adapter(on: &str) -> Error {
    let help = absence::explain(&Machine::this()).unwrap_or_else(|| {
        "use --device cpu, or install your GPU's Vulkan driver. To try the shader with no GPU, \
         Debian's mesa-vulkan-drivers has a software one"
            .to_owned()
    });
    Error::device(format!("no graphics adapter was found{on}")).with_help(help)
}

/// Why no hardware adapter is used.
enum Refusal {
    NoHardware,
    Allocation(allocation::Denial),
}

impl Refusal {
    fn into_reason(self) -> Option<String> {
        match self {
            Self::NoHardware => absence::explain(&Machine::this()),
            Self::Allocation(denial) => Some(denial.to_string()),
        }
    }
}

/// The place of the best hardware adapter that this job may use.
fn allotted(found: &[Found]) -> std::result::Result<usize, Refusal> {
    let hardware = found.iter().take_while(|own| !own.adapter.software);
    let cards: Vec<_> = hardware.map(|own| own.card.clone()).collect();
    if cards.is_empty() {
        return Err(Refusal::NoHardware);
    }
    allocation::pick(&cards, &Machine::this()).map_err(Refusal::Allocation)
}

fn has_any_hardware(found: &[Found], gl_has_hardware: bool) -> bool {
    found.first().is_some_and(|best| !best.adapter.software || !gl_has_hardware)
}

/// The adapters, with hardware first. Starting OpenGL is slow and noisy, so it is left out if those
/// of the other back ends are `enough`, which is also told whether OpenGL may find hardware.
fn find(backend: Option<Backend>, enough: impl Fn(&[Found], bool) -> bool) -> Vec<Found> {
    let mut found = Vec::new();
    for backends in rounds(backend) {
        if enough(&found, may_have_gl_hardware()) {
            break;
        }
        found.extend(probe(backends));
        found.sort_by_key(|found| found.adapter.software);
    }
    found
}
