//! Both tracers, against answers that neither produced and against each other.
//! `docs/verification.md` has the overview.

mod agreement;
mod bulk;
mod classic;
mod clips;
mod daylight;
mod denoise;
mod edges;
mod effects;
mod equation;
mod layer_maps;
mod layers;
mod media;
mod meshes;
mod numerics;
mod outputs;
mod paints;
mod physical;
mod povray;
mod shortcuts;
mod sides;
mod solids;
mod spd;
mod surroundings;
mod tachyon;
mod textures;
mod views;
mod workload;
