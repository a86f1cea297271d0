// What the samples so far say of each pixel of the area, row by row.

@group(0) @binding(0) var<storage, read_write> batch: Batch;
@group(0) @binding(1) var<storage, read_write> report: Report;
@group(0) @binding(2) var<storage, read_write> sums: array<vec4f>;
// The square of the mean's standard error.
@group(0) @binding(3) var<storage, read_write> uncertainties: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> sample_counts: array<u32>;

fn index_in(rectangle: vec4u, pixel: vec2u) -> u32 {
    return (pixel.y - rectangle.y) * rectangle.z + (pixel.x - rectangle.x);
}
