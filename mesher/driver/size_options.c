/* The options that control size. */
#include "mesher/driver/options.h"

/* Sizes are kept as floats, and distances are squared. */
#define SMALLEST_SIZE 1e-30
#define LARGEST_NUMBER 1e30

static lm_status check_size(double size, lm_job *job)
{
    if (!(size >= SMALLEST_SIZE && size <= LARGEST_NUMBER))
        return LM_FAIL(job, LM_BAD_USAGE, "a size must be a positive number from %g to %g, not %g", SMALLEST_SIZE,
                       LARGEST_NUMBER, size);
    return LM_OK;
}

static lm_status check_slope(const char *what, double slope, lm_job *job)
{
    if (!(slope >= 0.001 && slope <= LM_STEEPEST))
        return LM_FAIL(
            job, LM_BAD_USAGE,
            "the %s must be from 0.001 to %g, not %g; 0.3 lets each element be 1.3 times the size of the last", what,
            LM_STEEPEST, slope);
    return LM_OK;
}

static lm_status check_pattern(double size, double radius, double growth, lm_fade *fade, lm_job *job)
{
    *fade = (lm_fade){radius, growth == 0 ? INFINITY : growth};
    if (!(radius >= 0 && radius <= LARGEST_NUMBER))
        return LM_FAIL(job, LM_BAD_USAGE, "a radius must be from 0 to %g, not %g", LARGEST_NUMBER, radius);
    LM_TRY(check_size(size, job));
    return growth == 0 ? LM_OK : check_slope("growth", growth, job);
}

static lm_status check_count(int64_t count, const void *array, size_t before, lm_job *job)
{
    if (count < 0 || (count > 0 && !array))
        return LM_FAIL(job, LM_BAD_USAGE, "a pattern has a negative count, or no array");
    if ((uint64_t)count > LM_MAX_TRIANGLES || before + (size_t)count > LM_MAX_TRIANGLES)
        return LM_FAIL(job, LM_BAD_INPUT, "the patterns pass the limit of %zu pieces", LM_MAX_TRIANGLES);
    return LM_OK;
}

static lm_status check_points(const double *xyz, size_t count, lm_job *job)
{
    for (size_t k = 0; k < 3 * count; k++)
        if (!(fabs(xyz[k]) <= LARGEST_NUMBER))
            return LM_FAIL(job, LM_BAD_INPUT,
                           "a pattern has a point at " LM_PLACE ": coordinates must be within %g of 0",
                           LM_XYZ(xyz + k - k % 3), LARGEST_NUMBER);
    return LM_OK;
}

lm_status lm_options_set_size(lm_options *options, double size, lm_job *job)
{
    LM_TRY(check_size(size, job));
    options->sizing.size = size;
    return LM_OK;
}

lm_status lm_options_set_region_size(lm_options *options, int64_t region, double size, lm_job *job)
{
    LM_TRY(check_size(size, job));
    if (region < 0 || region >= LM_NONE)
        return LM_FAIL(job, LM_BAD_USAGE, "there is no region %lld", (long long)region);
    return LM_PUSH(options->region_sizes, ((lm_region_size){(lm_index)region, size}), job);
}

lm_status lm_options_set_gradation(lm_options *options, double gradation, lm_job *job)
{
    LM_TRY(check_slope("gradation", gradation, job));
    options->gradation = gradation;
    return LM_OK;
}

lm_status lm_options_set_nodes(lm_options *options, int64_t count, lm_job *job)
{
    if (count < 1)
        return LM_FAIL(job, LM_BAD_USAGE, "the number of nodes must be positive, not %lld", (long long)count);
    options->nodes = (size_t)count;
    return LM_OK;
}

lm_status lm_options_add_pattern(lm_options *options, lm_pattern_kind kind, int64_t count, const double *xyz,
                                 double size, double radius, double growth, lm_job *job)
{
    static const lm_source_kind SOURCES[] = {LM_BALL, LM_ROD, LM_SLAB, LM_BLOCK};
    if (kind < LM_PATTERN_POINTS || kind > LM_PATTERN_BOXES)
        return LM_FAIL(job, LM_BAD_USAGE, "there is no kind of pattern %d", (int)kind);
    lm_source_kind source = SOURCES[kind - LM_PATTERN_POINTS];
    size_t corners = lm_source_corners(source);
    lm_fade fade;
    LM_TRY(check_pattern(size, radius, growth, &fade, job));
    LM_TRY(check_count(count, xyz, options->sources.list.count, job));
    LM_TRY(check_points(xyz, corners * (size_t)count, job));
    for (size_t k = 0; k < (size_t)count; k++)
        LM_TRY(lm_sources_add(&options->sources, source, xyz + 3 * corners * k, size, fade, job));
    return LM_OK;
}

lm_status lm_options_add_front_pattern(lm_options *options, int64_t object, double size, double radius, double growth,
                                       lm_job *job)
{
    lm_front_pattern front = {.object = (lm_index)object, .size = size};
    LM_TRY(check_pattern(size, radius, growth, &front.fade, job));
    if (object < 0 || object >= LM_NONE)
        return LM_FAIL(job, LM_BAD_USAGE, "there is no object %lld", (long long)object);
    return LM_PUSH(options->fronts, front, job);
}

lm_status lm_options_add_size_map(lm_options *options, int64_t vertex_count, const double *xyz, const double *sizes,
                                  int64_t tet_count, const int64_t *corners, lm_job *job)
{
    lm_sources *sources = &options->sources;
    size_t first = sources->points.count;
    LM_TRY(check_count(vertex_count, sizes ? xyz : NULL, first, job));
    LM_TRY(check_count(tet_count, corners, sources->list.count, job));
    LM_TRY(check_points(xyz, (size_t)vertex_count, job));
    for (int64_t k = 0; k < 4 * tet_count; k++) {
        if (corners[k] < 0 || corners[k] >= vertex_count)
            return LM_FAIL(job, LM_BAD_INPUT, "a size map refers to vertex %lld, but has %lld", (long long)corners[k],
                           (long long)vertex_count);
        LM_TRY(check_size(sizes[corners[k]], job));
    }
    for (int64_t k = 0; k < vertex_count; k++)
        LM_TRY(LM_PUSH(sources->points, ((lm_sized_point){{LM_XYZ(xyz + 3 * k)}, sizes[k]}), job));
    for (const int64_t *tet = corners; tet_count-- > 0; tet += 4) {
        lm_source source = {.kind = LM_MAP_TET, .fade = {0, INFINITY}};
        for (int k = 0; k < 4; k++) {
            source.corners[k] = (lm_index)(first + (size_t)tet[k]);
            options->largest_mapped = lm_max(options->largest_mapped, sizes[tet[k]]);
        }
        LM_TRY(LM_PUSH(sources->list, source, job));
    }
    return LM_OK;
}
