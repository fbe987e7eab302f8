/* Named values on the vertices, triangles or tets of an object. */
#ifndef LM_OBJECTS_PROPERTY_H
#define LM_OBJECTS_PROPERTY_H

#include "mesher/base/memory.h"

typedef struct {
    char *name;
    char *unit; /* NULL when unknown */
    int components;
    double *values; /* `components` for each row; NaN where there is no data */
} lm_property;

/* Starts as all zeros. Its owner knows the number of rows. */
typedef LM_LIST(lm_property) lm_properties;

/* NULL when there is none of that name. The pointer lasts until a property is added or removed. */
lm_property *lm_properties_find(const lm_properties *properties, const char *name);

/* Adds a property filled with zeros, replacing any of that name. *values lasts as long as the property. */
lm_status lm_properties_add(lm_properties *properties, const char *name, const char *unit, int components, size_t rows,
                            double **values, lm_job *job);

/* Adds a copy of each property, with `rows` rows. Row i is row order[i] of the original, or row i if `order` is NULL.
 */
lm_status lm_properties_copy(lm_properties *to, const lm_properties *from, const lm_index *order, size_t rows,
                             lm_job *job);

void lm_properties_remove(lm_properties *properties, const char *name);
void lm_properties_release(lm_properties *properties);

#endif
