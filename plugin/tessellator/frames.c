/* One coordinate system for shapes that may come from several files. */
#include "plugin/objects/names.h"
#include "plugin/tessellator/binding.h"

#include <math.h>

#define SHAPE_FORMAT "\"%s\" in %s"
#define SHAPE_NAMES(shape) (shape)->name, (shape)->file ? (shape)->file : "memory"

static bool is_stated(const lm_frame *frame)
{
    return frame->depth || frame->name || frame->axis_units[0];
}

static const char *unit_name(const lm_frame *frame, int axis)
{
    return frame->axis_units[axis] ? frame->axis_units[axis] : "m";
}

static bool same_units(const lm_frame *a, const lm_frame *b)
{
    double metres[2][3];
    bool lengths = lm_frame_metres(a, metres[0], NULL) == LM_OK && lm_frame_metres(b, metres[1], NULL) == LM_OK;
    for (int axis = 0; axis < 3; axis++)
        if (lengths ? metres[0][axis] != metres[1][axis] : !lm_same_word(unit_name(a, axis), unit_name(b, axis)))
            return false;
    return true;
}

static bool known_to_differ(const char *a, const char *b)
{
    return a && b && *a && *b && !lm_same_word(a, "Unknown") && !lm_same_word(b, "Unknown") && !lm_same_word(a, b);
}

/* Converting units would round the coordinates, and surfaces that touch exactly would no longer do so. */
static lm_status compare_frames(const lm_shape *leader, const lm_shape *shape, bool *warned, lm_job *job)
{
    const lm_frame *own = &shape->frame, *common = &leader->frame;
    if (is_stated(own) && !same_units(own, common))
        return LM_FAIL(job, LM_BAD_INPUT,
                       SHAPE_FORMAT " has the units %s %s %s, but " SHAPE_FORMAT
                                    " has %s %s %s; export both in the same units",
                       SHAPE_NAMES(shape), unit_name(own, 0), unit_name(own, 1), unit_name(own, 2), SHAPE_NAMES(leader),
                       unit_name(common, 0), unit_name(common, 1), unit_name(common, 2));
    bool assumed = !is_stated(own) && (common->depth || !same_units(own, common));
    bool elsewhere = known_to_differ(own->projection, common->projection) || known_to_differ(own->datum, common->datum);
    if (assumed && !*warned)
        lm_warn(job,
                SHAPE_FORMAT
                " states no coordinate system; it is taken to have z up, and the units %s %s %s of " SHAPE_FORMAT,
                SHAPE_NAMES(shape), unit_name(common, 0), unit_name(common, 1), unit_name(common, 2),
                SHAPE_NAMES(leader));
    if (elsewhere && !*warned)
        lm_warn(job,
                SHAPE_FORMAT " has another projection or datum than " SHAPE_FORMAT
                             "; its coordinates are used as they stand",
                SHAPE_NAMES(shape), SHAPE_NAMES(leader));
    *warned = *warned || assumed || elsewhere;
    return LM_OK;
}

/* Tets should be well shaped in space when the axes have different units, as in "km km m". The nearest power of two
 * comes close enough, and changes no bit of a coordinate's digits. */
static void choose_scale(lm_binding *binding)
{
    double metres[3];
    bool lengths = lm_frame_metres(binding->frame, metres, NULL) == LM_OK;
    for (int axis = 0; axis < 3; axis++)
        binding->scale[axis] = lengths ? ldexp(1, (int)lround(log2(metres[axis] / metres[0]))) : 1;
}

/* The first shape that states a coordinate system sets it. Shapes have z up in memory, so depth and elevation mix. */
lm_status lm_binding_choose_frame(lm_binding *binding, lm_job *job)
{
    const lm_shape *shapes = binding->collection->shapes.items, *leader = shapes;
    size_t count = binding->collection->shapes.count;
    for (size_t s = count; s-- > 0;)
        if (is_stated(&shapes[s].frame))
            leader = &shapes[s];
    bool warned = false;
    for (size_t s = 0; s < count; s++)
        LM_TRY(compare_frames(leader, &shapes[s], &warned, job));
    binding->frame = &leader->frame;
    choose_scale(binding);
    return LM_OK;
}
