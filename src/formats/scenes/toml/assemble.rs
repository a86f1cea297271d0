//! Tables of shapes into actors: looks up materials, groups and models by name.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::material::{MaterialChoice, MaterialTable};
use super::posing::{Actor, Inside, Stripper};
use super::read::{At, Read};
use super::shapes::{Content, File, Member, ShapeTable};
use super::sharing::Sharer;
use super::side_files::SideFiles;
use super::source::{Checked, Mistake, Node, Origin};
use super::steps::{Path, Step};
use crate::formats::common::exposure::Exposure;
use crate::formats::common::text::quoted;
use crate::formats::models::ModelFile;
use crate::limits;
use crate::scene::preset::MaterialPreset;
use crate::scene::{Material, Object, Shape};

/// The shapes at the top of the file, and the longest animation that a model among them plays.
pub(super) fn assemble(
    file: &File,
    root: &Node,
    files: &mut SideFiles<'_>,
) -> Checked<(Vec<Actor>, Option<f64>)> {
    let presets = MaterialPreset::NAMED.map(|(name, preset)| (name, Arc::new(preset.material())));
    let mut materials = BTreeMap::from(presets);
    for (name, table) in file.material.iter().flatten() {
        // The file's table takes a preset's place. Overrides alone only change it.
        let material = match (materials.get(name.as_str()), table.origin) {
            (Some(preset), Origin::Override(_)) => table.changed(Material::clone(preset), files),
            _ => table.material(files),
        };
        materials.insert(name.as_str(), Arc::new(material?));
    }
    let mut assembler = Assembler {
        file,
        files,
        materials,
        used_materials: HashSet::new(),
        sharer: Sharer::default(),
        groups: HashMap::new(),
        open_groups: Vec::new(),
        models: HashMap::new(),
        depth: 0,
        deepest: 0,
        seconds_played: None,
    };
    let shapes = file.shapes(root);
    let mut actors = Vec::with_capacity(shapes.len());
    for table in shapes {
        actors.push(assembler.actor(table?.0.as_ref())?);
    }
    let seconds_played = assembler.seconds_played;
    assembler.check_unused()?;
    Ok((actors, seconds_played))
}

/// The members of a group or a boolean.
#[derive(Clone)]
struct Members {
    /// At the first frame.
    objects: Arc<[Object]>,
    /// Set if any of them changes.
    actors: Option<Arc<[Actor]>>,
    /// Levels of groups and booleans, this one included.
    levels: usize,
}

struct Assembler<'a, 'b> {
    file: &'a File,
    files: &'a mut SideFiles<'b>,
    materials: BTreeMap<&'a str, Arc<Material>>,
    used_materials: HashSet<&'a str>,
    sharer: Sharer,
    groups: HashMap<&'a str, Members>,
    /// The groups being assembled, outermost first.
    open_groups: Vec<&'a str>,
    /// The objects of each model at rest, with its materials and without.
    models: HashMap<(*const ModelFile, bool), Arc<[Object]>>,
    depth: usize,
    /// The greatest depth reached inside the members being assembled.
    deepest: usize,
    seconds_played: Option<f64>,
}

impl<'a> Assembler<'a, '_> {
    fn actor(&mut self, table: &dyn ShapeTable) -> Checked<Actor> {
        let placement = table.placement();
        let mut material = placement.material.map(|choice| self.material(choice)).transpose()?;
        let (shape, inside) = match table.content()? {
            Content::Shape(shape) => (shape, None),
            Content::Boolean(operation, members) => {
                let Members { objects, actors, .. } = self.members(members, placement.origin)?;
                (Shape::Boolean(operation, objects), actors.map(Inside::Members))
            }
            Content::Instance(name) => {
                let Members { objects, actors, .. } = self.group(&name.value, name.origin)?;
                (Shape::Group(objects), actors.map(Inside::Members))
            }
            Content::Model { file, play } => match self.files.shape(file) {
                Some(shape) => {
                    if let Some(material) = material.as_mut().filter(|_| shape.has_colors()) {
                        Arc::make_mut(material).diffuse = [1.0; 3];
                    }
                    (shape, None)
                }
                None => self.model(file, play, material.is_some())?,
            },
        };
        let clip = placement.clip.map(|clip| self.clip(clip)).transpose()?;
        self.placed(table, shape, material, clip, inside)
    }

    /// Apart from `actor`, whose frame is on the stack once for each level of nesting.
    #[inline(never)]
    fn placed(
        &mut self,
        table: &dyn ShapeTable,
        shape: Shape,
        mut material: Option<Arc<Material>>,
        clip: Option<Arc<Object>>,
        inside: Option<Inside>,
    ) -> Checked<Actor> {
        let placement = table.placement();
        let is_inline = matches!(placement.material, Some(MaterialChoice::Inline(_)));
        // Any group may be placed in a boolean.
        let takes_tint = self.depth == 0 && shape.takes_tint();
        let inline = material.as_mut().filter(|_| is_inline);
        let tint = inline.and_then(|material| self.sharer.share(material, takes_tint));
        let path =
            Path { transform: placement.transform.to_vec(), motion: motion(placement.motion)? };
        let object = Object {
            shape,
            material,
            tint,
            transform: path.transform(Exposure::FIRST, 0.0),
            motion: path.motion_keys(Exposure::FIRST),
            clip,
            visibility: placement.visibility,
            place: self.files.source.place(placement.origin),
        };
        Ok(Actor { object, path: path.changes().then(|| path.into()), inside })
    }

    fn clip(&mut self, solid: &Member) -> Checked<Arc<Object>> {
        let origin = solid.0.placement().origin;
        let members = self.members(std::slice::from_ref(solid), origin)?;
        match members.actors {
            Some(_) => Err(origin.mistake("a clip cannot have keyframes of its own")),
            None => Ok(Arc::new(members.objects[0].clone())),
        }
    }

    /// A material takes kilobytes of stack, which must not be in each level of `actor`.
    #[inline(never)]
    fn material(&mut self, choice: &MaterialChoice) -> Checked<Arc<Material>> {
        match choice {
            MaterialChoice::Inline(node) => {
                Ok(Arc::new(MaterialTable::read(node, "material")?.material(self.files)?))
            }
            MaterialChoice::Named(name) => {
                let found = self.materials.get_key_value(name.value.as_str());
                self.used_materials.extend(found.map(|(name, _)| name));
                let found = found.map(|(_, material)| material.clone());
                let known = self.materials.keys().copied();
                found.ok_or_else(|| unknown("material", &name.value, name.origin, known))
            }
        }
    }

    /// Notes that there are `levels` more below the present depth.
    fn descend(&mut self, levels: usize, origin: Origin) -> Checked<()> {
        self.deepest = self.deepest.max(self.depth + levels);
        if self.deepest > limits::NESTING {
            let limit = limits::NESTING;
            return Err(origin.mistake(format!("nesting is past the limit of {limit} levels")));
        }
        Ok(())
    }

    fn members(&mut self, members: &[Member], origin: Origin) -> Checked<Members> {
        let deepest_outside = std::mem::take(&mut self.deepest);
        self.descend(1, origin)?;
        self.depth += 1;
        // `collect` would add frames of its own to each level.
        let mut actors = Vec::with_capacity(members.len());
        for member in members {
            actors.push(self.actor(member.0.as_ref())?);
        }
        self.depth -= 1;
        let levels = self.deepest - self.depth;
        self.deepest = self.deepest.max(deepest_outside);
        let objects = actors.iter().map(|actor| actor.object.clone()).collect();
        Ok(Members {
            objects,
            actors: actors.iter().any(Actor::changes).then(|| actors.into()),
            levels,
        })
    }

    fn group(&mut self, name: &str, origin: Origin) -> Checked<Members> {
        if let Some(members) = self.groups.get(name).cloned() {
            self.descend(members.levels, origin)?;
            return Ok(members);
        }
        if let Some(start) = self.open_groups.iter().position(|&open| open == name) {
            let cycle = self.open_groups[start..].join(" -> ");
            let cause =
                format!("the group `{name}` contains itself, in a cycle: {cycle} -> {name}");
            return Err(origin.mistake(cause));
        }
        let Some((name, table)) = self.file.group.as_ref().and_then(|all| all.get_key_value(name))
        else {
            let known = self.file.group.iter().flatten().map(|(name, _)| name.as_str());
            return Err(unknown("group", name, origin, known));
        };
        self.open_groups.push(name);
        let members = self.members(&table.shapes, origin)?;
        self.open_groups.pop();
        self.groups.insert(name, members.clone());
        Ok(members)
    }

    #[inline(never)]
    fn model(
        &mut self,
        file: &At<String>,
        play: bool,
        bare: bool,
    ) -> Checked<(Shape, Option<Inside>)> {
        let model = self.files.model(file)?;
        let at_rest = self.models.entry((Arc::as_ptr(&model), bare)).or_insert_with(|| {
            let objects = &model.rest.objects[..];
            if bare { Stripper::default().objects(objects) } else { objects.into() }
        });
        let shape = Shape::Group(at_rest.clone());
        let seconds = model.duration().filter(|_| play);
        if play && seconds.is_none() {
            self.files.warn(file.origin, &format!("{} has no animation to play", file.value));
        }
        self.seconds_played = self.seconds_played.into_iter().chain(seconds).reduce(f64::max);
        let inside = seconds.map(|_| Inside::Playing { model, bare });
        Ok((shape, inside))
    }

    /// Finds wrong names in groups that nothing places, and overrides that misspell a name, which
    /// would otherwise make a new table and change nothing.
    fn check_unused(&mut self) -> Checked<()> {
        let is_new = |origin: Origin| matches!(origin, Origin::Override(_));
        let groups = || self.file.group.iter().flatten();
        let unused: Vec<_> =
            groups().filter(|(name, _)| !self.groups.contains_key(name.as_str())).collect();
        if let Some((name, table)) = unused.iter().find(|(_, table)| is_new(table.origin)) {
            let known = groups().filter(|(_, table)| !is_new(table.origin));
            return Err(unknown("group", name, table.origin, known.map(|(name, _)| name.as_str())));
        }
        for (name, table) in unused {
            self.group(name, table.origin)?;
        }
        let materials = || self.file.material.iter().flatten();
        let mut unused =
            materials().filter(|(name, _)| !self.used_materials.contains(name.as_str()));
        unused.find(|(_, table)| is_new(table.origin)).map_or(Ok(()), |(name, table)| {
            let known = materials().filter(|(_, table)| !is_new(table.origin));
            Err(unknown("material", name, table.origin, known.map(|(name, _)| name.as_str())))
        })
    }
}

fn unknown<'a>(
    kind: &str,
    name: &str,
    origin: Origin,
    known: impl Iterator<Item = &'a str>,
) -> Mistake {
    origin
        .mistake(format!("there is no {kind} named {}", quoted(name)))
        .help(format!("define it under [{kind}.{name}]"))
        .suggest(name, known)
}

fn motion(steps: Option<&At<Vec<Step>>>) -> Checked<Vec<Step>> {
    let Some(steps) = steps else { return Ok(Vec::new()) };
    if !steps.value.iter().all(Step::can_be_gradual) {
        return Err(steps.origin.mistake("`motion` cannot hold a matrix or a negative scale"));
    }
    Ok(steps.value.clone())
}
