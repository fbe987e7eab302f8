/* What the readers of all GOCAD types share. An object is a run of records, one a line, from GOCAD to END. */
#ifndef LM_GOCAD_READER_H
#define LM_GOCAD_READER_H

#include "mesher/base/table.h"
#include "plugin/formats/gocad/columns.h"
#include "plugin/objects/collection.h"

typedef struct {
    lm_input *input;
    lm_job *job;
    lm_collection *collection;
    const char *stem;
    char *held_line; /* read ahead, and to be read again */
    int nesting;
} lm_gocad_file;

/* The vertices of an object, ATOMs included, in the order of their lines. */
typedef struct {
    lm_reals xyz;         /* z is as in the file until the object ends, and then up */
    lm_indices originals; /* the vertex that an ATOM repeats; any other is its own */
    lm_columns columns;
    size_t part_start; /* a new TFACE, ILINE or TVOLUME may use the ids before it anew */
    int64_t first_id, highest_id;
    size_t sequence; /* so many vertices have the ids first_id, first_id + 1, and so on */
    lm_table other_ids;
} lm_gocad_vertices;

typedef struct lm_gocad_object lm_gocad_object;
typedef lm_status lm_gocad_record_fn(lm_gocad_object *object, char *rest);

typedef struct {
    const char *keyword;
    lm_gocad_record_fn *read;
} lm_gocad_record;

/* How the records of one type are read, beside the header, coordinate system, properties and vertices. */
typedef struct {
    const lm_gocad_record *records; /* the last has no keyword */
    const char *cell_prefix;        /* of the lines that declare cell properties, or NULL */
    lm_gocad_record_fn *note;       /* reads the value of a lithomesh_N key in the header; may be NULL */
} lm_gocad_grammar;

struct lm_gocad_object {
    lm_gocad_file *file;
    lm_input *input;
    lm_job *job;
    void *reader; /* the state of the type's own records */
    char *name, *geological_type;
    lm_frame frame;
    lm_gocad_vertices vertices;
    lm_columns cell_columns;
    bool has_end;
    size_t sound_line; /* the latest that cannot be a longer line cut short */
};

/* The next line that is neither empty nor a comment, or NULL after the last. "# CTETRA" is data, and loses its #. */
lm_status lm_gocad_next_line(lm_gocad_file *file, char **line);

/* Reads an object whose line GOCAD `type` was just read. It has the frame `inherited` unless it states its own. */
lm_status lm_gocad_read_object(lm_gocad_file *file, char *type, const lm_frame *inherited);

/* Reads the records up to the object's end. */
lm_status lm_gocad_read_records(lm_gocad_object *object, const lm_gocad_grammar *grammar, void *reader);

/* The records VRTX and ATOM, and their kin. */
extern const lm_gocad_record LM_GOCAD_VERTEX_RECORDS[];

/* Reads `count` vertex ids, and appends their vertices to `corners`. */
lm_status lm_gocad_read_corners(lm_gocad_object *object, char **cursor, int count, lm_indices *corners);

void lm_gocad_vertices_release(lm_gocad_vertices *vertices);

/* Each reads an object into the file's collection. */
lm_status lm_gocad_read_tsurf(lm_gocad_object *object);
lm_status lm_gocad_read_pline(lm_gocad_object *object);
lm_status lm_gocad_read_vset(lm_gocad_object *object);
lm_status lm_gocad_read_model(lm_gocad_object *object);
lm_status lm_gocad_read_solid(lm_gocad_object *object);

#endif
