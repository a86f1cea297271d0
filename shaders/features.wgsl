// What the scene uses. The code behind each switch that is off is removed before it is compiled.

override TRIANGLES: bool;
// Some triangles are.
override SINGLE_SIDED: bool;
override SPHERES: bool;
// A bit for each FORM_ among the solids.
override FORMS: u32;
override CUBES = (FORMS & (1u << FORM_CUBE)) != 0u;
override CONES = (FORMS & ((1u << FORM_CONE) | (1u << FORM_TUBE))) != 0u;
override DISCS = (FORMS & (1u << FORM_DISC)) != 0u;
override TORI = (FORMS & (1u << FORM_TORUS)) != 0u;
override POLYHEDRA = (FORMS & (1u << FORM_POLYHEDRON)) != 0u;
override QUADRICS = (FORMS & (1u << FORM_QUADRIC)) != 0u;
override BOOLEANS: bool;
override INSTANCES: bool;
override MOTION: bool;
override LENS: bool;

override VERTEX_NORMALS: bool;
override VERTEX_COLORS: bool;
// Some solids in bulk have a colour each.
override SOLID_COLORS: bool;
override TEXTURES: bool;
override HIGHLIGHT_OR_EMISSION_MAPS: bool;
override PATTERNS: bool;
// Marble, wood or bumps.
override NOISE: bool;

override PHYSICAL: bool;
// Some material that is lit and is no catcher has one of the other models.
override CLASSIC: bool;
override REFLECTION: bool;
override REFRACTION: bool;
override ABSORPTION: bool;
// The number of a medium takes more than four bits.
override MANY_MEDIA: bool;
override GLOSS: bool;
// Even the roughest reflections are traced, and keep the light that meets several facets.
override ROUGH_RAYS: bool;
// Some highlight does not turn white at a glance.
override TINTED_GRAZING = ROUGH_RAYS;
// Rays may pass parts of some surface as if it were not there.
override CUTOUTS: bool;
// Some surface lets a share of one ray pass and meets the rest.
override BLENDS: bool;
// A hit may send on more than one ray, so that some must wait.
override BRANCHES: bool;
// Shadow rays may cross some surface.
override FILTERS: bool;
override CATCHERS: bool;

override SOFT_LIGHTS: bool;
override SPOTS: bool;
override RANGES: bool;
override OCCLUSION: bool;
override BOUNCES: bool;
override GRADIENT_SKY: bool;
override ENVIRONMENT: bool;
override FOG: bool;

// The output is depth, normal or object, not colour.
override PROBE: bool;
override COUNT_WORK: bool;
// An invocation that runs out of steps saves its place.
override RESUMABLE: bool;
// The BVHs are deeper than the walk's stack.
override SHORT_WALK_STACK: bool;
// On llvmpipe through OpenGL, a lane that leaves the loop over shadow rays before its neighbours
// can come out a few bits different, and a region would then differ from the whole picture.
override ONE_WALK_A_ROUND: bool;
