//! Why a Linux machine that has a GPU offers no adapter for it.

use std::io::ErrorKind;

use super::machine::{Machine, Vendor};

/// Completes "since ...". `None` if there is no sign of a GPU.
pub(super) fn explain(machine: &Machine) -> Option<String> {
    nvidia(machine).or_else(|| render_nodes(machine)).or_else(|| windows_subsystem(machine))
}

fn nvidia(machine: &Machine) -> Option<String> {
    let has_device = machine.has("dev/nvidiactl");
    let is_asked_for = machine
        .variable("NVIDIA_VISIBLE_DEVICES")
        .is_some_and(|devices| !["", "none", "void"].contains(&devices));
    if !has_device && !is_asked_for {
        return None;
    }
    let capabilities = machine.variable("NVIDIA_DRIVER_CAPABILITIES");
    let has_graphics = capabilities
        .is_some_and(|list| list.split(',').any(|one| ["all", "graphics"].contains(&one.trim())));
    let in_container = is_asked_for
        || capabilities.is_some()
        || [".dockerenv", "run/.containerenv"].iter().any(|mark| machine.has(mark));
    let reason = if in_container && !has_graphics {
        "this container was started without NVIDIA's `graphics` capability, which brings in \
         Vulkan; start it with --gpus all -e NVIDIA_DRIVER_CAPABILITIES=graphics,compute,utility"
    } else if !has_device {
        "this container has no NVIDIA device; start it with --gpus all"
    } else if !has_loader(machine) {
        NO_LOADER
    } else if !has_manifest(machine, "nvidia") {
        "NVIDIA's driver is here without its Vulkan part (nvidia_icd.json), which compute-only \
         installations leave out; Debian has it in nvidia-vulkan-icd, and Ubuntu in libnvidia-gl"
    } else {
        "NVIDIA's Vulkan driver offers no GPU; it needs libEGL.so.1 and libXext.so.6 even with no \
         display, and VK_LOADER_DEBUG=error shows what else is wrong"
    };
    Some(reason.to_owned())
}

const NO_LOADER: &str =
    "there is a GPU but no Vulkan loader; install libvulkan1 (Debian, Ubuntu) or vulkan-loader";

/// AMD's and Intel's GPUs.
fn render_nodes(machine: &Machine) -> Option<String> {
    let nodes = machine.list("dev/dri");
    nodes.iter().filter(|node| node.starts_with("renderD")).find_map(|node| {
        let id = machine.read(&format!("sys/class/drm/{node}/device/vendor"));
        let id = u32::from_str_radix(id.trim().trim_start_matches("0x"), 16).ok()?;
        let (vendor, driver) = match Vendor::from_pci_id(id) {
            Vendor::Amd => ("AMD", "radeon"),
            Vendor::Intel => ("Intel", "intel"),
            Vendor::Nvidia | Vendor::Other => return None,
        };
        let opened = std::fs::File::open(machine.root.join("dev/dri").join(node));
        if opened.is_err_and(|cause| cause.kind() == ErrorKind::PermissionDenied) {
            Some(format!(
                "this user may not open the {vendor} GPU at /dev/dri/{node}; that usually takes \
                 being in the `render` group, or in a job that was given the GPU"
            ))
        } else if !has_loader(machine) {
            Some(NO_LOADER.to_owned())
        } else {
            let advice = "install mesa-vulkan-drivers";
            (!has_manifest(machine, driver))
                .then(|| format!("there is an {vendor} GPU but no Vulkan driver for it; {advice}"))
        }
    })
}

fn windows_subsystem(machine: &Machine) -> Option<String> {
    let reason = "WSL gives Linux programs no Vulkan driver for the GPU; run whitted for Windows";
    machine.has("dev/dxg").then(|| reason.to_owned())
}

fn has_loader(machine: &Machine) -> bool {
    let usual = ["usr/lib", "usr/lib64", "usr/lib/x86_64-linux-gnu", "usr/lib/aarch64-linux-gnu"];
    let own = machine.variable("LD_LIBRARY_PATH").unwrap_or_default().split(':');
    usual.into_iter().chain(own).any(|folder| machine.has(&format!("{folder}/libvulkan.so.1")))
}

fn has_manifest(machine: &Machine, driver: &str) -> bool {
    let folders = ["etc", "usr/share", "usr/local/share"];
    let mut names =
        folders.iter().flat_map(|folder| machine.list(&format!("{folder}/vulkan/icd.d")));
    names.any(|name| name.starts_with(driver))
}
