#include "plugin/objects/frame.h"

#include "mesher/base/memory.h"
#include "plugin/objects/names.h"

#define FOOT 0.3048
#define SURVEY_FOOT (1200.0 / 3937)

static const struct {
    double metres;
    const char *spellings[8];
} LENGTHS[] = {
    {1, {"m", "meter", "meters", "metre", "metres"}},
    {1, {"", "none", "unitless", "unknown"}},
    {1000, {"km", "kilometer", "kilometers", "kilometre", "kilometres"}},
    {0.1, {"dm"}},
    {0.01, {"cm"}},
    {0.001, {"mm"}},
    {FOOT, {"ft", "foot", "feet"}},
    {SURVEY_FOOT, {"ftUS", "ft_us", "us_ft", "usft", "us-ft", "foot_us"}},
    {1000 * FOOT, {"kft"}},
    {0.0254, {"in", "inch", "inches"}},
    {0.9144, {"yd", "yard", "yards"}},
    {1609.344, {"mi", "mile", "miles"}},
};

/* 0 for what is not a length. */
static double metres_in(const char *unit)
{
    for (size_t i = 0; i < LM_COUNT(LENGTHS); i++)
        for (const char *const *spelling = LENGTHS[i].spellings; *spelling; spelling++)
            if (lm_same_word(unit, *spelling))
                return LENGTHS[i].metres;
    return 0;
}

lm_status lm_frame_metres(const lm_frame *frame, double metres[3], lm_job *job)
{
    for (int axis = 0; axis < 3; axis++) {
        const char *unit = frame->axis_units[axis];
        metres[axis] = unit ? metres_in(unit) : 1;
        if (metres[axis] == 0)
            return LM_FAIL(job, LM_BAD_INPUT,
                           "the unit of %c, \"%s\", is not a known length; convert the model to m, km or ft",
                           "xyz"[axis], unit ? unit : "");
    }
    return LM_OK;
}

lm_status lm_frame_copy(lm_frame *to, const lm_frame *from, lm_job *job)
{
    to->depth = from->depth;
    for (int axis = 0; axis < 3; axis++) {
        LM_TRY(lm_name_set(&to->axis_names[axis], from->axis_names[axis], job));
        LM_TRY(lm_name_set(&to->axis_units[axis], from->axis_units[axis], job));
    }
    LM_TRY(lm_name_set(&to->name, from->name, job));
    LM_TRY(lm_name_set(&to->projection, from->projection, job));
    return lm_name_set(&to->datum, from->datum, job);
}

void lm_frame_release(lm_frame *frame)
{
    for (int axis = 0; axis < 3; axis++) {
        free(frame->axis_names[axis]);
        free(frame->axis_units[axis]);
    }
    free(frame->name);
    free(frame->projection);
    free(frame->datum);
    *frame = (lm_frame){0};
}
