/* What a solver found in one step, as its file tells it: by the ids of a deck's nodes and elements. */
#ifndef LM_RESULTS_RESULTS_H
#define LM_RESULTS_RESULTS_H

#include "neutralfile/deck/deck.h"

/* The rows of values of one node or element. */
typedef struct {
    lm_index id, row_count;
    size_t first_row;
} lm_record;

/* Starts as all zeros. */
typedef struct {
    LM_LIST(char *) columns; /* their names */
    LM_LIST(lm_record) records;
    LM_LIST(double) values; /* row by row */
} lm_field;

typedef enum {
    LM_DISPLACEMENTS, /* a row of x, y, z for a node */
    LM_REACTIONS,     /* likewise */
    LM_AT_GAUSS,      /* a row for each Gauss point of an element, in the order of FAST */
    LM_AT_TET_NODES,  /* a row for each node of an element, in the deck's order */
    LM_AT_NODES,      /* a row for a node */
    LM_FIELD_KINDS
} lm_field_kind;

/* Starts as all zeros. */
typedef struct {
    lm_field fields[LM_FIELD_KINDS];
    size_t step_count; /* how many its file holds; the fields are those of the last */
} lm_results;

static inline const double *lm_field_row(const lm_field *field, const lm_record *record, size_t row)
{
    return field->values.items + (record->first_row + row) * field->columns.count;
}

lm_status lm_field_add_column(lm_field *field, const char *name, lm_job *job);

/* Empties the field, and gives it the columns of a vector. */
lm_status lm_field_start_vectors(lm_field *field, lm_job *job);

/* Appends a record, whose rows the caller then fills. *rows lasts until the next record is added. */
lm_status lm_field_add_record(lm_field *field, lm_index id, size_t row_count, double **rows, lm_job *job);
void lm_results_field_release(lm_field *field);

bool lm_results_are_empty(const lm_results *results);
void lm_results_release(lm_results *results);

/* Makes the results properties of the solid, in place of any earlier ones. `deck` is what their file holds of the
 * model, which may be nothing. Results of another mesh are refused, and leave the solid as it was. */
lm_status lm_results_import(const lm_results *results, const lm_deck *deck, lm_msolid *solid, lm_job *job);

#endif
