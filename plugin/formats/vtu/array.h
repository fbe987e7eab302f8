/* One DataArray element: blocks that are compressed in parallel, then written in base64. */
#ifndef LM_FORMATS_VTU_ARRAY_H
#define LM_FORMATS_VTU_ARRAY_H

#include "plugin/io/output.h"

typedef enum { LM_VTU_UINT8, LM_VTU_INT32, LM_VTU_INT64, LM_VTU_FLOAT64 } lm_vtu_type;

/* Computes values first .. first + count - 1 of an array that is not in memory. It runs on any thread. */
typedef void lm_vtu_fill_fn(const void *source, size_t first, size_t count, void *values);

typedef struct {
    const char *prefix, *name; /* the prefix may be NULL */
    lm_vtu_type type;
    size_t rows;
    int components;
    const void *source; /* the values themselves when `fill` is NULL */
    lm_vtu_fill_fn *fill;
} lm_vtu_array;

lm_status lm_vtu_put_array(lm_output *output, lm_vtu_array array, lm_job *job);

#endif
