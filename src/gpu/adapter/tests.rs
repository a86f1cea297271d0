//! Made-up machines: their variables, their kernel's files and their cards.

use super::absence::explain;
use super::allocation::{Denial, pick};
use super::machine::{Card, Machine, Vendor};

/// `settings` are `NAME=value`, with spaces between.
fn on_machine<T>(settings: &str, files: &[(&str, &str)], ask: impl FnOnce(&Machine) -> T) -> T {
    let root = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let path = root.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let pairs = settings.split_whitespace().map(|setting| setting.split_once('=').unwrap());
    let variables = pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    ask(&Machine { variables, root: root.path().to_owned() })
}

fn card(vendor: Vendor, bus: u8) -> Card {
    let address = Some(format!("0000:{bus:02x}:00.0"));
    Card { vendor, model: 1, address, backend: wgpu::Backend::Vulkan, is_integrated: false }
}

/// Vulkan lists them out of the order of the bus.
fn four(vendor: Vendor) -> Vec<Card> {
    [0xc1, 0x01, 0x81, 0x41].map(|bus| card(vendor, bus)).into()
}

/// The bus of the chosen card, or the kind of denial.
fn chosen(cards: &[Card], settings: &str, files: &[(&str, &str)]) -> String {
    match on_machine(settings, files, |machine| pick(cards, machine)) {
        Ok(index) => cards[index].address.as_ref().map_or("unknown", |a| &a[5..7]).to_owned(),
        Err(Denial::Excluded(_)) => "excluded".to_owned(),
        Err(Denial::Uncertain(_)) => "uncertain".to_owned(),
        Err(Denial::Unscheduled) => "unscheduled".to_owned(),
    }
}

#[test]
fn equal_nvidia_gpus_are_numbered_along_the_bus() {
    for (settings, expected) in [
        ("", "c1"),
        ("CUDA_VISIBLE_DEVICES=0", "01"),
        ("CUDA_VISIBLE_DEVICES=2,0", "81"),
        ("CUDA_VISIBLE_DEVICES=", "excluded"),
        ("CUDA_VISIBLE_DEVICES=-1,2", "excluded"),
        ("CUDA_VISIBLE_DEVICES=4", "uncertain"),
        ("CUDA_VISIBLE_DEVICES=MIG-1234", "uncertain"),
        ("ROCR_VISIBLE_DEVICES=1", "c1"),
        ("SLURM_JOB_ID=7", "unscheduled"),
        ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=NoDevFiles", "excluded"),
        ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=1 SLURM_JOB_GPUS=1,2", "41"),
        ("SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=1,2 SLURM_LOCALID=3", "81"),
        ("SLURM_JOB_ID=7 SLURM_JOB_GPUS=1,3 SLURM_STEP_GPUS=3", "c1"),
    ] {
        assert_eq!(chosen(&four(Vendor::Nvidia), settings, &[]), expected, "{settings}");
    }
}

#[test]
fn mixed_nvidia_gpus_need_a_uuid_or_the_order_of_the_bus() {
    let mut cards = four(Vendor::Nvidia);
    cards[2].model = 2;
    let files = [
        (
            "proc/driver/nvidia/gpus/0000:41:00.0/information",
            "Model: A\nGPU UUID: \t GPU-ab12-00\n",
        ),
        (
            "proc/driver/nvidia/gpus/0000:81:00.0/information",
            "Model: B\nGPU UUID: \t GPU-ab34-00\n",
        ),
    ];
    for (settings, expected) in [
        ("CUDA_VISIBLE_DEVICES=1", "uncertain"),
        ("CUDA_VISIBLE_DEVICES=1 CUDA_DEVICE_ORDER=PCI_BUS_ID", "41"),
        ("CUDA_VISIBLE_DEVICES=GPU-ab34", "81"),
        ("CUDA_VISIBLE_DEVICES=GPU-ab", "uncertain"),
        ("CUDA_VISIBLE_DEVICES=GPU-ff", "uncertain"),
    ] {
        assert_eq!(chosen(&cards, settings, &files), expected, "{settings}");
    }
}

#[test]
fn amd_gpus_are_numbered_as_the_kernels_compute_nodes() {
    let node =
        |bus: u32, id: u32| format!("simd_count 416\nlocation_id {}\nunique_id {id}\n", bus << 8);
    let nodes =
        [(1, "simd_count 0\nlocation_id 0\n".into()), (8, node(0x81, 1)), (9, node(0xc1, 2))];
    let nodes = nodes.into_iter().chain([(10, node(0x01, 255)), (11, node(0x41, 4))]);
    let path = |number| format!("sys/class/kfd/kfd/topology/nodes/{number}/properties");
    let nodes: Vec<(String, String)> = nodes.map(|(number, text)| (path(number), text)).collect();
    let files: Vec<_> = nodes.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect();
    for (settings, expected) in [
        ("ROCR_VISIBLE_DEVICES=0", "81"),
        ("ROCR_VISIBLE_DEVICES=3 CUDA_VISIBLE_DEVICES=3", "41"),
        ("CUDA_VISIBLE_DEVICES=2", "01"),
        ("ROCR_VISIBLE_DEVICES=0,3 HIP_VISIBLE_DEVICES=1", "41"),
        ("ROCR_VISIBLE_DEVICES=GPU-00000000000000ff", "01"),
    ] {
        assert_eq!(chosen(&four(Vendor::Amd), settings, &files), expected, "{settings}");
    }
    assert_eq!(chosen(&four(Vendor::Amd), "ROCR_VISIBLE_DEVICES=0", &[]), "uncertain");
}

#[test]
fn a_job_that_sees_only_its_own_gpu_takes_it_under_any_number() {
    let own = [card(Vendor::Nvidia, 0x81)];
    for settings in ["CUDA_VISIBLE_DEVICES=0", "CUDA_VISIBLE_DEVICES=2", "SLURM_JOB_GPUS=2"] {
        assert_eq!(chosen(&own, &format!("SLURM_JOB_ID=7 {settings}"), &[]), "81");
    }
    assert_eq!(chosen(&own, "CUDA_VISIBLE_DEVICES=2", &[]), "uncertain");
}

#[test]
fn a_card_counts_once_and_cards_with_no_address_are_not_guessed_at() {
    let nvidia = |bus| card(Vendor::Nvidia, bus);
    let direct3d = Card { address: None, backend: wgpu::Backend::Dx12, ..nvidia(0) };
    let cards = [nvidia(1), nvidia(1), nvidia(2), direct3d.clone(), direct3d];
    assert_eq!(chosen(&cards, "CUDA_VISIBLE_DEVICES=1", &[]), "02");
    assert_eq!(chosen(&cards[3..], "CUDA_VISIBLE_DEVICES=1", &[]), "uncertain");
    assert_eq!(chosen(&cards[4..], "CUDA_VISIBLE_DEVICES=0", &[]), "unknown");
}

#[test]
fn a_laptop_that_is_kept_off_its_nvidia_gpu_uses_its_other_one() {
    let cards = [card(Vendor::Nvidia, 1), Card { is_integrated: true, ..card(Vendor::Intel, 0) }];
    assert_eq!(chosen(&cards, "CUDA_VISIBLE_DEVICES=", &[]), "00");
    assert_eq!(chosen(&cards, "CUDA_VISIBLE_DEVICES=0", &[]), "01");
}

#[test]
fn a_gpu_with_no_adapter_is_explained() {
    let (nvidia, loader) = (("dev/nvidiactl", ""), ("usr/lib64/libvulkan.so.1", ""));
    let amd = [("dev/dri/renderD128", ""), ("sys/class/drm/renderD128/device/vendor", "0x1002\n")];
    let graphics = "NVIDIA_VISIBLE_DEVICES=all NVIDIA_DRIVER_CAPABILITIES=compute,graphics";
    for (settings, files, expected) in [
        ("NVIDIA_DRIVER_CAPABILITIES=compute,utility", &[nvidia, loader][..], "`graphics`"),
        ("", &[nvidia, (".dockerenv", "")], "`graphics`"),
        (graphics, &[], "no NVIDIA device"),
        (graphics, &[nvidia], "no Vulkan loader"),
        ("", &[nvidia, loader], "nvidia_icd.json"),
        (graphics, &[nvidia, loader, ("etc/vulkan/icd.d/nvidia_icd.json", "")], "libEGL"),
        ("", &amd, "no Vulkan loader"),
        ("", &[amd[0], amd[1], loader], "AMD GPU but no Vulkan driver"),
        ("", &[("dev/dxg", "")], "WSL"),
    ] {
        let reason = on_machine(settings, files, explain).unwrap();
        assert!(reason.contains(expected), "{settings} {files:?}: {reason}");
    }
    assert_eq!(on_machine("NVIDIA_VISIBLE_DEVICES=void", &[loader], explain), None);
}
