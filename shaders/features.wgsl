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
// Some solids have a colour of their own.
override SOLID_COLORS: bool;
override TEXTURES: bool;
// Surfaces need their texture coordinates.
override MAPPED = TEXTURES || ANISOTROPY;
override SECOND_UVS: bool;
override TANGENTS: bool;
override HIGHLIGHT_OR_EMISSION_MAPS: bool;
override PATTERNS: bool;
// Marble, wood or bumps.
override NOISE: bool;

override PHYSICAL: bool;
// Some material that is lit and is no catcher has Phong's, Blinn's or Whitted's model.
override PHONG: bool;
override REFLECTION: bool;
override REFRACTION: bool;
override ABSORPTION: bool;
// The number of a medium takes more than four bits.
override MANY_MEDIA: bool;
override GLOSS: bool;
// Even the roughest reflections are traced, and keep the light that meets several facets.
override ROUGH_RAYS: bool;
// Some highlight does not turn white at a glance.
override TINTED_GRAZING = ROUGH_RAYS || LAYERED;
// Rays may pass parts of some surface as if it were not there.
override CUTOUTS: bool;
// Some surface lets a share of one ray pass and meets the rest.
override BLENDS: bool;
// A hit may send on more than one ray, so that some must wait.
override BRANCHES: bool;
// Shadow rays may cross some surface.
override FILTERS: bool;
override CATCHERS: bool;

// Some physical material has layers, of these kinds.
override LAYERED: bool;
override COAT: bool;
override SHEEN: bool;
override REFLECTANCE: bool;
override IRIDESCENCE: bool;
override ANISOTROPY: bool;
override TRANSLUCENCY: bool;
override DISPERSION: bool;

override SOFT_LIGHTS: bool;
override SPOTS: bool;
override RANGES: bool;
override OCCLUSION: bool;
// Objects block the sky's light.
override SKY_SHADOWS: bool;
// Noisy light is kept apart, and faint rays are left to chance.
override DENOISE: bool;
// Under DENOISE, some lamp's samples come from different sides.
override WANDERING_LAMPS: bool;
override ROUGH_METAL: bool;
override BOUNCES: bool;
override GRADIENT_SKY: bool;
override ENVIRONMENT: bool;
override FOG: bool;

// Some material has a classic finish...
override CLASSIC: bool;
// ...that reflects...
override CLASSIC_MIRRORS: bool;
// ...or is thin and transmits, or has an opacity that is more than coverage.
override CLASSIC_WALLS: bool;
override OUTLINES: bool;
override METAL_TINTS: bool;
// Some highlight is not dimmed with the light.
override GLINTS: bool;
override SIGNED_NORMALS: bool;
override RAMPS: bool;
override PROJECTED_IMAGES: bool;
override POWER_FADES: bool;
override CLIPS: bool;
// Some object hides from the camera or from reflections.
override HIDDEN: bool;
override SHADOWLESS: bool;
override WALL_LIMIT: bool;
override WALLS_ADD_DEPTH: bool;
override BACKGROUND_AT_MAX_DEPTH: bool;
override TRANSPARENT_GLASS: bool;
// Attenuation, a spot's other edges, a grid, a centre that shades, a start of shadows, or no highlights.
override LAMP_OPTIONS: bool;
override PANORAMIC: bool;
override FISHEYE: bool;
override PATTERN_SKY: bool;
override BACKDROP: bool;
// A FOG_.
override FOG_KIND: u32;
override FOG_OPTIONS: bool;
// The fog on the two sides of a cut-out is not that of their sum.
override LEAD_INS = CUTOUTS && (FOG_OPTIONS || FOG_KIND == FOG_SQUARED || FOG_KIND == FOG_LINEAR);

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
