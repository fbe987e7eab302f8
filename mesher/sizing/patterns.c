#include "mesher/sizing/patterns.h"

#include "mesher/geometry/contact.h"
#include "mesher/geometry/shape.h"

/* Cells that could lower the answer by less than this share are not opened. */
#define TOLERANCE 0.05

lm_status lm_sources_add(lm_sources *sources, lm_source_kind kind, const double *xyz, double size, lm_fade fade,
                         lm_job *job)
{
    lm_source source = {.kind = kind, .fade = fade};
    for (size_t k = 0; k < lm_source_corners(kind); k++, xyz += 3) {
        source.corners[k] = (lm_index)sources->points.count;
        LM_TRY(LM_PUSH(sources->points, ((lm_sized_point){{xyz[0], xyz[1], xyz[2]}, size}), job));
    }
    return LM_PUSH(sources->list, source, job);
}

void lm_sources_release(lm_sources *sources)
{
    free(sources->points.items);
    free(sources->list.items);
    *sources = (lm_sources){0};
}

/* Also gives the points that the source's corners index. */
static const lm_source *source_at(const lm_patterns *patterns, lm_index item, const lm_sized_point **points)
{
    size_t before = patterns->sets[0]->list.count;
    const lm_sources *set = patterns->sets[item >= before];
    *points = set->points.items;
    return &set->list.items[item >= before ? item - before : item];
}

static lm_box source_box(const void *context, lm_index item)
{
    const lm_sized_point *points;
    const lm_source *source = source_at(context, item, &points);
    lm_box box = lm_box_empty();
    for (size_t k = 0; k < lm_source_corners(source->kind); k++)
        lm_box_add(&box, points[source->corners[k]].xyz);
    return box;
}

static lm_wish source_wish(const lm_patterns *patterns, lm_index item)
{
    const lm_sized_point *points;
    const lm_source *source = source_at(patterns, item, &points);
    lm_wish wish = {INFINITY, source->fade};
    for (size_t k = 0; k < lm_source_corners(source->kind); k++)
        wish.size = lm_min(wish.size, points[source->corners[k]].size);
    return wish;
}

static lm_wish finer(lm_wish a, lm_wish b)
{
    return (lm_wish){lm_min(a.size, b.size),
                     {lm_max(a.fade.radius, b.fade.radius), lm_min(a.fade.growth, b.fade.growth)}};
}

lm_status lm_patterns_build(lm_patterns *patterns, const lm_sources *first, const lm_sources *second, lm_job *job)
{
    patterns->sets[0] = first;
    patterns->sets[1] = second;
    LM_TRY(lm_bvh_build(&patterns->bvh, first->list.count + second->list.count, source_box, patterns, job));
    LM_TRY(LM_NEW_ZEROS(patterns->wishes, patterns->bvh.count, job));
    for (size_t at = patterns->bvh.count; at-- > 0;) {
        const lm_bvh_node *cell = &patterns->bvh.nodes[at];
        patterns->wishes[at] = cell->second == LM_NONE
                                   ? source_wish(patterns, cell->item)
                                   : finer(patterns->wishes[at + 1], patterns->wishes[cell->second]);
    }
    return LM_OK;
}

void lm_patterns_release(lm_patterns *patterns)
{
    lm_bvh_release(&patterns->bvh);
    free(patterns->wishes);
    *patterns = (lm_patterns){0};
}

/* ---- Queries ---- */

static double faded(const lm_patterns *patterns, double size, lm_fade fade, double distance2)
{
    double growth = lm_min(patterns->scale * lm_min(fade.growth, patterns->gradation), patterns->steepest);
    return patterns->scale * size + growth * lm_max(sqrt(distance2) - fade.radius, 0);
}

/* Linear inside the tet. Outside, it fades from the point of the tet that has the same positive weights. Each corner
 * asks for its own size as well, which holds a steep map to the gradation. */
static double size_from_tet(const lm_patterns *patterns, const lm_source *source, const lm_sized_point *points,
                            const double point[3])
{
    const lm_sized_point *c[4];
    for (int k = 0; k < 4; k++)
        c[k] = &points[source->corners[k]];
    double weights[4], total = 0, size = 0, least = INFINITY;
    lm_tet_weights((const double *[]){c[0]->xyz, c[1]->xyz, c[2]->xyz, c[3]->xyz}, point, weights);
    lm_vec offset = {0};
    for (int k = 0; k < 4; k++) {
        double weight = lm_max(weights[k], 0);
        total += weight;
        size += weight * c[k]->size;
        offset = lm_step(offset, weight, lm_between(point, c[k]->xyz));
        least = lm_min(least, faded(patterns, c[k]->size, source->fade, lm_distance2(point, c[k]->xyz)));
    }
    if (!(total > 0 && isfinite(total)))
        return least;
    offset = lm_scale(1 / total, offset);
    return lm_min(faded(patterns, size / total, source->fade, lm_dot(offset, offset)), least);
}

/* `bound` is that of the source's cell, which is exact for a point and a box. */
static double size_from(const lm_patterns *patterns, lm_index item, const double point[3], double bound)
{
    const lm_sized_point *points;
    const lm_source *source = source_at(patterns, item, &points);
    if (source->kind == LM_BALL || source->kind == LM_BLOCK)
        return bound;
    if (source->kind == LM_MAP_TET)
        return size_from_tet(patterns, source, points, point);
    const double *a = points[source->corners[0]].xyz, *b = points[source->corners[1]].xyz;
    double distance2 = source->kind == LM_ROD ? lm_segment_distance2(point, a, b)
                                              : lm_triangle_distance2(point, a, b, points[source->corners[2]].xyz);
    return faded(patterns, points[source->corners[0]].size, source->fade, distance2);
}

typedef struct {
    lm_index cell;
    double bound;
} candidate;

static candidate weigh(const lm_patterns *patterns, lm_index cell, const double point[3])
{
    const lm_wish *wish = &patterns->wishes[cell];
    return (candidate){
        cell, faded(patterns, wish->size, wish->fade, lm_box_distance2(&patterns->bvh.nodes[cell].box, point))};
}

double lm_patterns_size(const lm_patterns *patterns, const double point[3], double most)
{
    if (patterns->bvh.count == 0)
        return most;
    candidate stack[LM_BVH_DEPTH + 1];
    stack[0] = weigh(patterns, 0, point);
    for (int depth = 1; depth-- > 0;) {
        candidate next = stack[depth];
        const lm_bvh_node *cell = &patterns->bvh.nodes[next.cell];
        if (next.bound >= (1 - TOLERANCE) * most)
            continue;
        if (cell->second == LM_NONE) {
            most = lm_min(size_from(patterns, cell->item, point, next.bound), most);
            continue;
        }
        candidate first = weigh(patterns, next.cell + 1, point), second = weigh(patterns, cell->second, point);
        stack[depth++] = first.bound <= second.bound ? second : first;
        stack[depth++] = first.bound <= second.bound ? first : second;
    }
    return most;
}
