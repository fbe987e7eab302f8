/* What the writers of all GOCAD types share. */
#ifndef LM_GOCAD_WRITER_H
#define LM_GOCAD_WRITER_H

#include "plugin/io/output.h"
#include "plugin/objects/frame.h"
#include "plugin/objects/property.h"

/* A property as it is written. It borrows all that it points to. */
typedef struct {
    const char *name, *unit;
    int components;
    const double *values; /* NULL for a column of whole numbers, which the caller gives row by row */
    double no_data;
} lm_written_column;

typedef LM_LIST(lm_written_column) lm_written_columns;

/* Appends a column for each property, named by `words` unless that is NULL. */
lm_status lm_gocad_add_columns(lm_written_columns *columns, const lm_properties *properties, char *const *words,
                               size_t rows, lm_job *job);
lm_status lm_gocad_add_number_column(lm_written_columns *columns, const char *name, lm_job *job);

/* The lines from PROPERTIES to UNITS, each after `prefix`. */
void lm_gocad_put_declarations(lm_output *output, const char *prefix, const lm_written_columns *columns);

/* Ends a line with a row's values. `number` fills a column of whole numbers. */
void lm_gocad_end_row(lm_output *output, const lm_written_columns *columns, size_t row, size_t number);

/* A name that takes the rest of its line, and ends the line. */
void lm_gocad_put_name(lm_output *output, const char *name);

/* A blank and one word, in quotes if it has blanks. */
void lm_gocad_put_word(lm_output *output, const char *word);

/* The GOCAD line and the start of the header; then the header's end and the coordinate system. */
void lm_gocad_open_header(lm_output *output, const char *type, const char *name);
void lm_gocad_close_header(lm_output *output, const lm_frame *frame);

void lm_gocad_put_point(lm_output *output, const lm_frame *frame, const double point[3]);

/* A VRTX or PVRTX line up to its values. */
void lm_gocad_start_vertex(lm_output *output, const lm_written_columns *columns, size_t id, const lm_frame *frame,
                           const double point[3]);

#endif
