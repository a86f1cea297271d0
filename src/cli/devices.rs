//! `whitted devices`.

use super::CommandResult;
use super::console::{json, print};
use super::options::BackendArg;
use crate::{Adapter, DeviceInfo, DeviceKind};

/// List the graphics adapters, and which one `--device auto` picks
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    api: BackendArg,
}

pub(super) fn run(args: &Args) -> CommandResult {
    let adapters = crate::adapters(args.api.backend);
    let picked = adapters.iter().find(|adapter| adapter.auto);
    let why_no_gpu = picked.is_none().then(|| crate::why_no_gpu(args.api.backend)).flatten();
    if args.json {
        let auto = picked.map_or("cpu", |adapter| &adapter.name);
        let facts =
            serde_json::json!({ "adapters": adapters, "auto": auto, "why_no_gpu": why_no_gpu });
        return Ok(print(json(&facts)?)?);
    }
    let mark = |picked: bool| if picked { '*' } else { ' ' };
    let mut lines: Vec<String> = adapters
        .iter()
        .enumerate()
        .map(|(n, adapter)| {
            format!("{} {} (gpu:{n})", mark(adapter.auto), describe_adapter(adapter))
        })
        .collect();
    let threads = super::console::count(rayon::current_num_threads(), "thread");
    lines.push(format!("{} cpu: the CPU tracer, {threads}", mark(picked.is_none())));
    let why = match (picked, why_no_gpu) {
        (Some(_), _) => String::new(),
        (None, Some(reason)) => format!(", since {reason}"),
        (None, None) if adapters.is_empty() => ": no graphics adapter was found".to_owned(),
        (None, None) => {
            ": there is no hardware GPU. --device gpu uses a software adapter".to_owned()
        }
    };
    lines.push(format!("\n* is what --device auto picks{why}"));
    Ok(print(lines.join("\n"))?)
}

pub(super) fn describe_adapter(adapter: &Adapter) -> String {
    let facts = [&adapter.backend.to_string(), &adapter.kind, &adapter.driver].map(String::clone);
    let facts = facts.into_iter().chain(adapter.pci_address.clone());
    let known: Vec<String> = facts.filter(|fact| !fact.is_empty()).collect();
    format!("{}: {}", adapter.name, known.join(", "))
}

/// Completes "rendered on ...".
pub(super) fn describe_device(device: &DeviceInfo) -> String {
    match (device.kind, device.backend) {
        (DeviceKind::Gpu, Some(backend)) => format!("{} through {backend}", device.name),
        (DeviceKind::Gpu, None) => device.name.clone(),
        _ => "the CPU".to_owned(),
    }
}
