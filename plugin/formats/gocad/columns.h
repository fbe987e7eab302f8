/* The properties that an object declares for its vertices or its cells, and their values as they are read. */
#ifndef LM_GOCAD_COLUMNS_H
#define LM_GOCAD_COLUMNS_H

#include "plugin/io/input.h"
#include "plugin/objects/arrays.h"
#include "plugin/objects/property.h"

enum { LM_MAX_VALUES_A_ROW = 4096 };

typedef struct {
    char *name, *unit;
    int components;
    double no_data;
} lm_column;

/* Starts as all zeros. */
typedef struct {
    LM_LIST(lm_column) declared;
    size_t width, row_count;
    lm_reals values;     /* `width` for each row */
    size_t surplus_line; /* the first with more numbers than are declared, or 0 */
} lm_columns;

/* Reads a PROPERTIES, ESIZES, NO_DATA_VALUES or UNITS line, and skips any other. */
lm_status lm_columns_declare(lm_columns *columns, const char *keyword, char *rest, lm_input *input);

/* Adds a row from the rest of a line. Unless values are `required`, the line may have none: the row then repeats the
 * row `like`, or has no data if that is LM_NONE. */
lm_status lm_columns_read_row(lm_columns *columns, char *rest, bool required, lm_index like, lm_input *input);

/* Moves the values into properties, with NaN for no data. */
lm_status lm_columns_to_properties(lm_columns *columns, lm_properties *properties, lm_input *input);

void lm_columns_release(lm_columns *columns);

#endif
