//! Which GPU is this job's. Graphics drivers ignore the variables by which schedulers allot GPUs,
//! and number them in an order of their own. `docs/devices.md` has the rules.

use std::fmt;

use super::machine::{Card, Machine, Vendor};

const CUDA: &str = "CUDA_VISIBLE_DEVICES";
const ROCR: &str = "ROCR_VISIBLE_DEVICES";
const HIP: &str = "HIP_VISIBLE_DEVICES";
const LEVEL_ZERO: &str = "ZE_AFFINITY_MASK";
/// These count all the GPUs of the node, whatever the job can see. The narrower is first.
const SLURM: [&str; 2] = ["SLURM_STEP_GPUS", "SLURM_JOB_GPUS"];

/// Why no card is used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Denial {
    /// This variable, with its value, allots none.
    Excluded(String),
    /// It cannot be told which card this variable, with its value, means.
    Uncertain(String),
    /// The job is Slurm's, and no variable speaks of a GPU.
    Unscheduled,
}

impl fmt::Display for Denial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Excluded(setting) => write!(f, "{setting} allots this process no GPU"),
            Self::Uncertain(setting) => write!(
                f,
                "it is not certain which adapter {setting} means; see `whitted devices`, and name \
                 one with --device gpu:N"
            ),
            Self::Unscheduled => f.write_str(
                "this Slurm job was given no GPU; ask for one with --gpus=1, or if the cluster does \
                 not schedule GPUs use --device gpu",
            ),
        }
    }
}

/// The place of the card to use, among some that are sorted best first.
pub(super) fn pick(cards: &[Card], machine: &Machine) -> Result<usize, Denial> {
    let mut first_denial = None;
    for (index, card) in cards.iter().enumerate() {
        // Of a vendor's cards, only the best back end's are counted. The others' are the same again.
        if cards[..index].iter().any(|earlier| earlier.vendor == card.vendor) {
            continue;
        }
        match allotted(&Family::of(cards, index), cards, machine) {
            Ok(own) => return Ok(own),
            // Something lesser might be used while the job's own GPU idles.
            Err(denial @ Denial::Uncertain(_)) => return Err(denial),
            Err(denial) => _ = first_denial.get_or_insert(denial),
        }
    }
    Err(first_denial.unwrap_or(Denial::Unscheduled))
}

/// The distinct cards of one vendor and back end, in the order of the bus if that is known.
struct Family<'a> {
    vendor: Vendor,
    best: usize,
    /// Each with its place among all cards.
    members: Vec<(usize, &'a Card)>,
}

impl<'a> Family<'a> {
    fn of(cards: &'a [Card], best: usize) -> Self {
        let Card { vendor, backend, .. } = cards[best];
        let is_kin = |(_, card): &(usize, &Card)| card.vendor == vendor && card.backend == backend;
        let mut members: Vec<_> = cards.iter().enumerate().filter(is_kin).collect();
        members.sort_by_key(|(_, card)| &card.address);
        // Two drivers may offer one card.
        members.dedup_by(|a, b| a.1.address.is_some() && a.1.address == b.1.address);
        Self { vendor, best, members }
    }

    /// Whether the order of the bus is known, or makes no difference.
    fn is_ordered(&self) -> bool {
        self.members.len() == 1 || self.members.iter().all(|(_, card)| card.address.is_some())
    }

    fn at_address(&self, address: &str) -> Option<usize> {
        let is_there = |(_, card): &&(usize, &Card)| card.address.as_deref() == Some(address);
        self.members.iter().find(is_there).map(|member| member.0)
    }

    fn in_bus_order(&self, entry: &str) -> Option<usize> {
        let member = self.members.get(entry.parse::<usize>().ok()?);
        member.filter(|_| self.is_ordered()).map(|member| member.0)
    }

    /// `gpus` are addresses and UUIDs. The entry may be only the start of one.
    fn with_uuid(&self, entry: &str, gpus: &[(String, String)]) -> Option<usize> {
        let start = entry.to_lowercase();
        let mut named = gpus.iter().filter(|gpu| gpu.1.to_lowercase().starts_with(&start));
        self.at_address(&named.next().filter(|_| named.next().is_none())?.0)
    }
}

fn allotted(family: &Family, cards: &[Card], machine: &Machine) -> Result<usize, Denial> {
    let in_slurm = machine.variable("SLURM_JOB_ID").is_some();
    let has_nvidia = cards.iter().any(|card| card.vendor == Vendor::Nvidia);
    let own_variables: &[&str] = match family.vendor {
        Vendor::Nvidia => &[CUDA],
        // HIP reads CUDA's variable too.
        Vendor::Amd if !has_nvidia => &[ROCR, HIP, CUDA],
        Vendor::Amd => &[ROCR, HIP],
        Vendor::Intel => &[LEVEL_ZERO],
        Vendor::Other => &[],
    };
    let mut names = own_variables.iter().chain(SLURM.iter().filter(|_| in_slurm));
    let Some((name, value)) = names.find_map(|&name| Some((name, machine.variable(name)?))) else {
        return if in_slurm { Err(Denial::Unscheduled) } else { Ok(family.best) };
    };
    let setting = || format!("{name}={value}");
    let mut entries = entries(value);
    if name == ROCR
        && let Some(narrower) = machine.variable(HIP).filter(|&narrower| narrower != value)
    {
        // HIP counts among those that ROCr leaves.
        let among = |entry: &str| entries.get(entry.parse::<usize>().ok()?).copied();
        entries = self::entries(narrower).into_iter().map_while(among).collect();
    }
    if entries.is_empty() {
        return Err(Denial::Excluded(setting()));
    }
    // Tasks that share several GPUs spread over them.
    let task: usize = machine.variable("SLURM_LOCALID").and_then(|id| id.parse().ok()).unwrap_or(0);
    let turn = task % entries.len();
    let entry = entries[turn];

    let is_number = entry.parse::<usize>().is_ok();
    let found = match (name, family.vendor) {
        // Slurm has hidden the other jobs' GPUs, and may or may not have numbered these from 0.
        _ if in_slurm && is_number && entries.len() == family.members.len() => {
            Some(family.members[turn].0)
        }
        (_, Vendor::Nvidia) if !is_number => family.with_uuid(entry, &machine.nvidia_gpus()),
        (_, Vendor::Amd) if !is_number => family.with_uuid(entry, &machine.amd_gpus()),
        // CUDA puts the fastest first unless it is told otherwise, and equals in the order of the bus.
        (CUDA, Vendor::Nvidia) => {
            let are_equal = family.members.windows(2).all(|two| two[0].1.model == two[1].1.model);
            let by_bus = machine.variable("CUDA_DEVICE_ORDER") == Some("PCI_BUS_ID");
            family.in_bus_order(entry).filter(|_| are_equal || by_bus)
        }
        (CUDA | ROCR | HIP, _) if family.members.len() > 1 => {
            let gpus = machine.amd_gpus();
            let mut seen = gpus.iter().filter_map(|gpu| family.at_address(&gpu.0));
            entry.parse().ok().and_then(|number| seen.nth(number))
        }
        // Level Zero puts discrete GPUs before integrated ones, and a scheduler leaves those out.
        _ => {
            let [first, rest @ ..] = &family.members[..] else { return Err(Denial::Unscheduled) };
            let are_alike = rest.iter().all(|other| other.1.is_integrated == first.1.is_integrated);
            family.in_bus_order(entry).filter(|_| are_alike)
        }
    };
    found.ok_or_else(|| Denial::Uncertain(setting()))
}

/// Numbers and UUIDs. As in CUDA, the list ends at anything else, such as `-1` or `NoDevFiles`.
fn entries(list: &str) -> Vec<&str> {
    let is_valid = |entry: &&str| {
        entry.starts_with(|c: char| c.is_ascii_digit())
            || ["GPU-", "MIG-"].iter().any(|start| entry.starts_with(start))
    };
    list.split(',').map(str::trim).take_while(is_valid).collect()
}
