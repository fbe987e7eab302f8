#include "plugin/objects/arrays.h"
#include "plugin/objects/names.h"
#include "plugin/tessellator/findings.h"

const char *lm_severity_name(lm_severity severity)
{
    return severity == LM_ERROR ? "error" : severity == LM_WARNING ? "warning" : "note";
}

static lm_status list_regions(const lm_binding *binding, lm_diagnosis *diagnosis, lm_job *job)
{
    for (size_t r = 0; r < binding->region_names.list.count; r++) {
        const lm_region *region = lm_model_region(binding->model, (int64_t)r);
        lm_found_region found = {.volume =
                                     region->volume / (binding->scale[0] * binding->scale[1] * binding->scale[2])};
        lm_binding_to_user(binding, region->low, found.low);
        lm_binding_to_user(binding, region->high, found.high);
        if (found.low[2] > found.high[2]) {
            double deepest = found.low[2];
            found.low[2] = found.high[2];
            found.high[2] = deepest;
        }
        LM_TRY(LM_PUSH(diagnosis->regions, found, job));
        LM_TRY(lm_name_set(&LM_LAST(diagnosis->regions)->name, binding->region_names.list.items[r], job));
    }
    return LM_OK;
}

/* A triangle may cross many others, but is drawn once. */
typedef struct {
    lm_indices corners;
    lm_table drawn;
} drawing;

static lm_status draw_defect(const lm_defect *defect, drawing *cells, lm_job *job)
{
    for (int64_t c = 0; c < defect->cell_count; c++) {
        const int64_t *cell = &defect->vertices[c * defect->cell_size];
        lm_index number = (lm_index)cells->drawn.count, first = number;
        lm_key key = lm_triangle_key((lm_index)cell[0], (lm_index)cell[defect->cell_size / 2],
                                     (lm_index)cell[defect->cell_size - 1]);
        LM_TRY(lm_table_intern(&cells->drawn, key, &first, job));
        for (int k = 0; first == number && k < defect->cell_size; k++)
            LM_TRY(LM_PUSH(cells->corners, (lm_index)cell[k], job));
    }
    return LM_OK;
}

static lm_status draw_kind(const lm_binding *binding, lm_defect_kind kind, lm_shape_kind size, drawing *cells,
                           lm_collection *overlay, lm_job *job)
{
    for (int64_t d = 0; d < lm_model_defect_count(binding->model); d++) {
        const lm_defect *defect = lm_model_defect(binding->model, d);
        if (defect->kind == kind && defect->cell_size == (int)size)
            LM_TRY(draw_defect(defect, cells, job));
    }
    if (!cells->corners.count)
        return LM_OK;
    lm_shape *shape;
    LM_TRY(lm_collection_add_shape(overlay, size, lm_defect_name(kind), &shape, job));
    LM_TRY(lm_frame_copy(&shape->frame, binding->frame, job));
    lm_vertex_source source = {binding->xyz, &(lm_properties){0}};
    return lm_shape_extract(shape, source, cells->corners.items, cells->corners.count / size, job);
}

static lm_status draw_overlay(const lm_binding *binding, lm_collection *overlay, lm_job *job)
{
    for (lm_defect_kind kind = 0; kind < LM_DEFECT_KINDS; kind++) {
        for (lm_shape_kind size = LM_TSURF; size >= LM_VSET; size--) {
            drawing cells = {0};
            lm_status status = draw_kind(binding, kind, size, &cells, overlay, job);
            free(cells.corners.items);
            lm_table_release(&cells.drawn);
            LM_TRY(status);
        }
    }
    return lm_name_set(&overlay->name, "defects", job);
}

static lm_status diagnose(const lm_collection *model, lm_binding *binding, lm_diagnosis *diagnosis, lm_job *job)
{
    LM_TRY(lm_binding_open(binding, model, true, job));
    LM_TRY(lm_find_defects(binding, diagnosis, job));
    LM_TRY(list_regions(binding, diagnosis, job));
    return draw_overlay(binding, &diagnosis->overlay, job);
}

lm_status lm_diagnose(const lm_collection *model, lm_diagnosis *diagnosis, lm_job *job)
{
    lm_binding binding = {0};
    lm_status status = diagnose(model, &binding, diagnosis, job);
    lm_binding_release(&binding);
    return status;
}

void lm_diagnosis_release(lm_diagnosis *diagnosis)
{
    for (size_t i = 0; i < diagnosis->regions.count; i++)
        free(diagnosis->regions.items[i].name);
    for (size_t i = 0; i < diagnosis->findings.count; i++)
        free(diagnosis->findings.items[i].text);
    for (size_t i = 0; i < diagnosis->summary.count; i++)
        free(diagnosis->summary.items[i].text);
    free(diagnosis->regions.items);
    free(diagnosis->findings.items);
    free(diagnosis->summary.items);
    lm_collection_release(&diagnosis->overlay);
    *diagnosis = (lm_diagnosis){0};
}
