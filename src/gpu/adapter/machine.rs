//! What the environment and the kernel's files say about GPUs.

use std::collections::HashMap;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Vendor {
    Nvidia,
    Amd,
    Intel,
    Other,
}

impl Vendor {
    pub fn from_pci_id(id: u32) -> Self {
        match id {
            0x10de => Self::Nvidia,
            0x1002 => Self::Amd,
            0x8086 => Self::Intel,
            _ => Self::Other,
        }
    }
}

/// What tells one hardware adapter from another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Card {
    pub vendor: Vendor,
    pub model: u32,
    /// As in `0000:3b:00.0`, which sorts in the order of the bus.
    pub address: Option<String>,
    pub backend: wgpu::Backend,
    pub is_integrated: bool,
}

/// The variables and files of this process, or those that a test has made up.
pub(super) struct Machine {
    pub variables: HashMap<String, String>,
    pub root: PathBuf,
}

impl Machine {
    pub fn this() -> Self {
        let text = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        };
        Self { variables: std::env::vars_os().filter_map(text).collect(), root: "/".into() }
    }

    pub fn variable(&self, name: &str) -> Option<&str> {
        self.variables.get(name).map(|value| value.trim())
    }

    /// Paths here are from the root, with no slash before them.
    pub fn has(&self, path: &str) -> bool {
        self.root.join(path).exists()
    }

    /// Empty if it cannot be read.
    pub fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.root.join(path)).unwrap_or_default()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.root.join(folder)).into_iter().flatten().flatten();
        let mut names: Vec<_> = entries.filter_map(|e| e.file_name().into_string().ok()).collect();
        names.sort();
        names
    }

    /// The address and the UUID of each GPU that NVIDIA's kernel module drives.
    pub fn nvidia_gpus(&self) -> Vec<(String, String)> {
        const FOLDER: &str = "proc/driver/nvidia/gpus";
        let identify = |address: String| {
            let facts = self.read(&format!("{FOLDER}/{address}/information"));
            (address.to_lowercase(), value_of(&facts, "GPU UUID:").unwrap_or_default().to_owned())
        };
        self.list(FOLDER).into_iter().map(identify).collect()
    }

    /// The same of AMD's, in ROCm's order, which is that of the kernel's compute nodes.
    pub fn amd_gpus(&self) -> Vec<(String, String)> {
        const FOLDER: &str = "sys/class/kfd/kfd/topology/nodes";
        let mut nodes: Vec<u32> = self.list(FOLDER).iter().filter_map(|n| n.parse().ok()).collect();
        nodes.sort_unstable();
        let identify = |node: u32| {
            let facts = self.read(&format!("{FOLDER}/{node}/properties"));
            let number = |key: &str| value_of(&facts, key).and_then(|n| n.parse::<u64>().ok());
            // A node with no SIMDs is a CPU.
            number("simd_count ").filter(|&count| count > 0)?;
            let (domain, place) = (number("domain ").unwrap_or(0), number("location_id ")?);
            let (bus, device, function) = (place >> 8 & 0xff, place >> 3 & 0x1f, place & 7);
            let uuid = format!("GPU-{:016x}", number("unique_id ").unwrap_or(0));
            Some((format!("{domain:04x}:{bus:02x}:{device:02x}.{function:x}"), uuid))
        };
        nodes.into_iter().filter_map(identify).collect()
    }
}

/// The rest of the line that starts with `key`.
fn value_of<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(key)).map(str::trim)
}
