#include "plugin/formats/polygons/ears.h"

#include "mesher/geometry/predicates.h"
#include "plugin/objects/arrays.h"

/* What is left of the polygon, seen down the axis on which it is largest. */
typedef struct {
    const double *xyz;
    lm_index *corners;
    size_t count;
    int axis, sense;
} outline;

static const double *corner(const outline *polygon, size_t i)
{
    return &polygon->xyz[3 * (size_t)polygon->corners[i % polygon->count]];
}

static void choose_view(outline *polygon)
{
    lm_vec sum = {0, 0, 0};
    for (size_t i = 2; i < polygon->count; i++)
        sum = lm_add(sum, lm_normal(corner(polygon, 0), corner(polygon, i - 1), corner(polygon, i)));
    double normal[3];
    lm_store(normal, sum);
    for (int axis = 1; axis < 3; axis++)
        if (fabs(normal[axis]) > fabs(normal[polygon->axis]))
            polygon->axis = axis;
    polygon->sense = normal[polygon->axis] < 0 ? -1 : 1;
}

static int turn(const outline *polygon, const double *a, const double *b, const double *c)
{
    return polygon->sense * lm_turn(a, b, c, polygon->axis);
}

/* A polygon with a hole visits the ends of the bridge to it twice, so corners at the ear's own places do not count. */
static bool is_ear(const outline *polygon, size_t first)
{
    const double *a = corner(polygon, first), *b = corner(polygon, first + 1), *c = corner(polygon, first + 2);
    if (turn(polygon, a, b, c) <= 0)
        return false;
    for (size_t i = 3; i < polygon->count; i++) {
        const double *p = corner(polygon, first + i);
        bool repeats = lm_distance2(p, a) == 0 || lm_distance2(p, b) == 0 || lm_distance2(p, c) == 0;
        if (!repeats && turn(polygon, c, a, p) >= 0 && turn(polygon, a, b, p) >= 0 && turn(polygon, b, c, p) >= 0)
            return false;
    }
    return true;
}

static void clip(outline *polygon, size_t first, lm_indices *triangles)
{
    for (size_t i = 0; i < 3; i++)
        triangles->items[triangles->count++] = polygon->corners[(first + i) % polygon->count];
    size_t tip = (first + 1) % polygon->count;
    polygon->count--;
    memmove(&polygon->corners[tip], &polygon->corners[tip + 1], (polygon->count - tip) * sizeof(lm_index));
}

lm_status lm_clip_ears(const double *xyz, const lm_index *corners, size_t count, lm_indices *triangles, lm_job *job)
{
    outline polygon = {.xyz = xyz, .count = count};
    LM_TRY(LM_RESERVE(*triangles, triangles->count + 3 * count, job));
    LM_TRY(LM_NEW_COPY(polygon.corners, corners, count, job));
    choose_view(&polygon);
    for (size_t first = 0, misses = 0; polygon.count > 3 && misses < polygon.count;) {
        if (is_ear(&polygon, first)) {
            clip(&polygon, first, triangles);
            misses = 0;
        } else {
            first++;
            misses++;
        }
    }
    /* A polygon that crosses itself runs out of ears. It ends as a fan, whose defects the survey reports. */
    while (polygon.count >= 3)
        clip(&polygon, 0, triangles);
    free(polygon.corners);
    return LM_OK;
}
