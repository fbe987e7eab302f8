#include "plugin/objects/shape.h"

#include "plugin/objects/arrays.h"
#include "plugin/objects/names.h"

const char *lm_shape_noun(const lm_shape *shape)
{
    return shape->kind == LM_TSURF ? "surface" : shape->kind == LM_PLINE ? "line" : "point set";
}

lm_status lm_shape_copy(lm_shape *to, const lm_shape *from, lm_job *job)
{
    to->kind = from->kind;
    LM_TRY(lm_name_set(&to->name, from->name, job));
    LM_TRY(lm_name_set(&to->file, from->file, job));
    LM_TRY(lm_name_set(&to->geological_type, from->geological_type, job));
    LM_TRY(lm_frame_copy(&to->frame, &from->frame, job));
    LM_TRY(LM_NEW_COPY(to->xyz, from->xyz, 3 * from->vertex_count, job));
    LM_TRY(LM_NEW_COPY(to->cells, from->cells, from->kind * from->cell_count, job));
    to->vertex_count = from->vertex_count;
    to->cell_count = from->cell_count;
    for (size_t i = 0; i < from->part_starts.count; i++)
        LM_TRY(LM_PUSH(to->part_starts, from->part_starts.items[i], job));
    LM_TRY(lm_properties_copy(&to->vertex_properties, &from->vertex_properties, NULL, from->vertex_count, job));
    return lm_properties_copy(&to->cell_properties, &from->cell_properties, NULL, from->cell_count, job);
}

void lm_shape_release(lm_shape *shape)
{
    free(shape->name);
    free(shape->file);
    free(shape->geological_type);
    lm_frame_release(&shape->frame);
    free(shape->xyz);
    free(shape->cells);
    free(shape->part_starts.items);
    lm_properties_release(&shape->vertex_properties);
    lm_properties_release(&shape->cell_properties);
    *shape = (lm_shape){0};
}
