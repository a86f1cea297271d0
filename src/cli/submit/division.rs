//! How a render splits into tasks, and which of them are still to do.

use std::path::PathBuf;

use crate::Result;
use crate::cli::console::Console;
use crate::cli::files::folder_of;
use crate::cli::options::values::word_for;
use crate::cli::render::args::{Args, CONTAINERS, Container, Shard};
use crate::cli::render::plan::{Plan, Request};
use crate::cli::render::targets::{Loaded, Target, TargetKind};
use crate::cli::{CommandResult, files, render, usage};
use crate::film::PictureFormat;

pub(super) struct Division {
    pub tasks: u32,
    /// The numbers, from 1, of the tasks whose files are not all there.
    pub missing: Vec<u32>,
    pub merge: Option<Merge>,
}

/// One picture that is rendered in bands.
pub(super) struct Merge {
    pub output: PathBuf,
    /// Holds the parts until they are merged.
    pub folder: PathBuf,
    /// Of the parts: their extension, and the word for `--format`.
    pub format: &'static str,
    pub frame: Option<u32>,
}

impl Merge {
    /// What stands before and after a task's number in the name of its part.
    pub fn part_name(&self, tasks: u32) -> (PathBuf, String) {
        (self.folder.join("part-"), format!("-of-{tasks}.{}", self.format))
    }

    pub fn part(&self, Shard { number, count }: Shard) -> PathBuf {
        let (before, after) = self.part_name(count);
        let mut path = before.into_os_string();
        path.push(format!("{number}{after}"));
        path.into()
    }
}

impl Division {
    /// Also makes the mistakes known that would otherwise fail every task after its wait.
    pub fn find(args: &Args, most_tasks: u32, console: &Console) -> CommandResult<Self> {
        let plan = Plan::new(args)?;
        if plan.batch {
            // A bad input counts as missing: its task reports it, and renders the others.
            let is_done = |request: &Request| {
                let several_files = args.frames.is_some() || args.scene.turntable.is_some();
                Ok(match several_files {
                    true => all_files_exist(args, &plan, request).unwrap_or(false),
                    false => render::is_plainly_done(args, request),
                })
            };
            return Ok(Self::shared_out(&plan.requests, most_tasks, is_done)?);
        }
        let loaded = Loaded::open(args, &plan.requests[0])?;
        console.warn_of_each(loaded.document.warnings());
        let targets = loaded.targets(plan.container, None)?;
        for target in &targets {
            loaded.keep_inputs(&target.path)?;
            if !target.makes_folder || folder_of(&target.path).exists() {
                files::create(&target.path)?;
            }
        }
        match &targets[..] {
            [Target { kind: TargetKind::Animation(..), .. }] => {
                usage("tasks cannot share one animated file; number the frames with ####")
            }
            [whole @ Target { kind: TargetKind::Picture(format, frame), .. }]
                if !loaded.is_done(whole)? =>
            {
                Ok(Self::in_bands(args, &loaded, whole, (*format, *frame), most_tasks)?)
            }
            _ => Ok(Self::shared_out(&targets, most_tasks, |target| loaded.is_done(target))?),
        }
    }

    pub fn is_done(&self) -> bool {
        self.missing.is_empty() && self.merge.is_none()
    }

    fn shared_out<T>(items: &[T], most: u32, is_done: impl Fn(&T) -> Result<bool>) -> Result<Self> {
        let count = most.min(items.len().try_into().unwrap_or(u32::MAX));
        let mut missing = Vec::new();
        for number in 1..=count {
            let done: Result<Vec<bool>> =
                Shard { number, count }.share(items).map(&is_done).collect();
            missing.extend(done?.contains(&false).then_some(number));
        }
        Ok(Self { tasks: count, missing, merge: None })
    }

    fn in_bands(
        args: &Args,
        loaded: &Loaded,
        whole: &Target,
        (format, frame): (PictureFormat, Option<u32>),
        most: u32,
    ) -> Result<Self> {
        let scene = loaded.scene(frame)?;
        args.depth(Container::Still(format), scene.image.transparent)?;
        format.check_size(scene.image.size).map_err(|error| error.in_file(&whole.path))?;
        // Only PNG and EXR parts record where they belong.
        let format = if format == PictureFormat::Exr { format } else { PictureFormat::Png };
        let merge = Merge {
            output: whole.path.clone(),
            folder: whole.path.with_added_extension("parts"),
            format: word_for(CONTAINERS, &Container::Still(format)),
            frame,
        };
        let count = most.min(scene.image.size[1]);
        let part = |number| {
            let shard = Shard { number, count };
            let kind = TargetKind::Picture(format, frame);
            Target { path: merge.part(shard), kind, band: Some(shard), makes_folder: true }
        };
        let parts: Vec<Target> = (1..=count).map(part).collect();
        loaded.region(&parts[0], &scene)?;
        let division = Self::shared_out(&parts, count, |part| loaded.is_done(part))?;
        Ok(Self { merge: Some(merge), ..division })
    }
}

fn all_files_exist(args: &Args, plan: &Plan, request: &Request) -> CommandResult<bool> {
    let targets = Loaded::open(args, request)?.targets(plan.container, None)?;
    Ok(targets.iter().all(|target| render::targets::exists(&target.path)))
}
