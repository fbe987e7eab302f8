#include "plugin/objects/property.h"

#include "plugin/objects/names.h"

#include <string.h>

lm_property *lm_properties_find(const lm_properties *properties, const char *name)
{
    for (size_t i = 0; i < properties->count; i++)
        if (strcmp(properties->items[i].name, name) == 0)
            return &properties->items[i];
    return NULL;
}

static void release_property(lm_property *property)
{
    free(property->name);
    free(property->unit);
    free(property->values);
}

static lm_status fill_property(lm_property *property, const char *name, const char *unit, size_t rows, lm_job *job)
{
    LM_TRY(lm_name_set(&property->name, name, job));
    LM_TRY(lm_name_set(&property->unit, unit, job));
    return LM_NEW_ZEROS(property->values, rows * (size_t)property->components, job);
}

lm_status lm_properties_add(lm_properties *properties, const char *name, const char *unit, int components, size_t rows,
                            double **values, lm_job *job)
{
    LM_TRY(LM_RESERVE(*properties, properties->count + 1, job));
    lm_property property = {.components = components};
    lm_status status = fill_property(&property, name, unit, rows, job);
    if (status != LM_OK) {
        release_property(&property);
        return status;
    }
    lm_property *place = lm_properties_find(properties, name);
    if (place)
        release_property(place);
    else
        place = &properties->items[properties->count++];
    *place = property;
    *values = property.values;
    return LM_OK;
}

lm_status lm_properties_copy(lm_properties *to, const lm_properties *from, const lm_index *order, size_t rows,
                             lm_job *job)
{
    for (size_t i = 0; i < from->count; i++) {
        const lm_property *property = &from->items[i];
        size_t width = (size_t)property->components;
        double *values;
        LM_TRY(lm_properties_add(to, property->name, property->unit, property->components, rows, &values, job));
        for (size_t row = 0, end; row < rows; row = end) {
            for (end = order ? row + 1 : rows; end < rows && order[end] == order[end - 1] + 1;)
                end++;
            memcpy(values + width * row, property->values + width * (order ? order[row] : row),
                   (end - row) * width * sizeof *values);
        }
    }
    return LM_OK;
}

void lm_properties_remove(lm_properties *properties, const char *name)
{
    lm_property *property = lm_properties_find(properties, name);
    if (!property)
        return;
    release_property(property);
    properties->count--;
    memmove(property, property + 1, (size_t)(properties->items + properties->count - property) * sizeof *property);
}

void lm_properties_release(lm_properties *properties)
{
    for (size_t i = 0; i < properties->count; i++)
        release_property(&properties->items[i]);
    free(properties->items);
    *properties = (lm_properties){0};
}
