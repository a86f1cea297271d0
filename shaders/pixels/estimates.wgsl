// What the samples so far say of each pixel of the area, row by row.

@group(0) @binding(0) var<storage, read_write> batch: Batch;
@group(0) @binding(1) var<storage, read_write> report: Report;
@group(0) @binding(2) var<storage, read_write> sums: array<vec4f>;
// The square of the mean's standard error.
@group(0) @binding(3) var<storage, read_write> uncertainties: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> sample_counts: array<u32>;
@group(0) @binding(5) var samples: texture_2d<u32>;
@group(0) @binding(6) var film: texture_storage_2d<rgba32float, write>;

// Light is clamped to this before it is squared.
const BRIGHTEST_ROOT = 1e15;

fn put_on_film(orders: Orders, pixel: vec2u, color: vec4f) {
    if all(pixel - orders.band.xy < orders.band.zw) {
        textureStore(film, texel_of(index_in(orders.band, pixel)), color);
    }
}

fn index_in(rectangle: vec4u, pixel: vec2u) -> u32 {
    return (pixel.y - rectangle.y) * rectangle.z + (pixel.x - rectangle.x);
}
