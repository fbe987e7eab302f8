/* TSurf, PLine, VSet and Model3d. */
#include "plugin/formats/gocad/gocad.h"
#include "plugin/formats/gocad/writer.h"

enum { FACES_A_LINE = 5 };

static const struct {
    const char *type, *part, *cell, *cell_prefix;
} KEYWORDS[] = {
    [LM_VSET] = {"VSet", "SUBVSET\n", "", ""},
    [LM_PLINE] = {"PLine", "ILINE\n", "SEG", "SEG_"},
    [LM_TSURF] = {"TSurf", "TFACE\n", "TRGL", "TRGL_"},
};

static size_t part_count(const lm_shape *shape)
{
    return shape->part_starts.count ? shape->part_starts.count : 1;
}

/* Also for the part after the last. */
static size_t part_start(const lm_shape *shape, size_t part)
{
    return part == 0 ? 0 : part < shape->part_starts.count ? shape->part_starts.items[part] : shape->cell_count;
}

typedef struct {
    lm_output *output;
    const lm_shape *shape;
    lm_written_columns vertex_columns, cell_columns;
    size_t vertices_written;
} shape_writer;

/* A part brings the vertices up to the last that it uses, and the last part all that remain. */
static lm_status put_part(shape_writer *writer, size_t part)
{
    const lm_shape *shape = writer->shape;
    lm_output *output = writer->output;
    size_t first = part_start(shape, part), end = part_start(shape, part + 1);
    size_t needed = part + 1 == part_count(shape) ? shape->vertex_count : 0,
           total = shape->vertex_count + shape->cell_count;
    for (size_t i = shape->kind * first; i < shape->kind * end; i++)
        needed = shape->cells[i] < needed ? needed : shape->cells[i] + 1;
    lm_put_text(output, KEYWORDS[shape->kind].part);
    for (; writer->vertices_written < needed; writer->vertices_written++) {
        size_t v = writer->vertices_written;
        lm_gocad_start_vertex(output, &writer->vertex_columns, v + 1, &shape->frame, &shape->xyz[3 * v]);
        lm_gocad_end_row(output, &writer->vertex_columns, v, 0);
        if (shape->kind == LM_PLINE && first == end && v + 1 < needed) /* or they would be read as joined */
            lm_put_text(output, KEYWORDS[LM_PLINE].part);
        LM_TRY(lm_output_progress(output, v + first, total));
    }
    for (size_t c = first; c < end; c++) {
        lm_put_text(output, KEYWORDS[shape->kind].cell);
        lm_put_indices(output, &shape->cells[shape->kind * c], shape->kind, 1);
        lm_gocad_end_row(output, &writer->cell_columns, c, 0);
        LM_TRY(lm_output_progress(output, writer->vertices_written + c, total));
    }
    return LM_OK;
}

static lm_status put_shape(shape_writer *writer, lm_job *job)
{
    const lm_shape *shape = writer->shape;
    lm_output *output = writer->output;
    LM_TRY(lm_gocad_add_columns(&writer->vertex_columns, &shape->vertex_properties, NULL, shape->vertex_count, job));
    LM_TRY(lm_gocad_add_columns(&writer->cell_columns, &shape->cell_properties, NULL, shape->cell_count, job));
    lm_gocad_open_header(output, KEYWORDS[shape->kind].type, shape->name);
    lm_gocad_close_header(output, &shape->frame);
    if (shape->geological_type) {
        lm_put_text(output, "GEOLOGICAL_TYPE");
        lm_gocad_put_word(output, shape->geological_type);
        lm_put_char(output, '\n');
    }
    lm_gocad_put_declarations(output, "", &writer->vertex_columns);
    lm_gocad_put_declarations(output, KEYWORDS[shape->kind].cell_prefix, &writer->cell_columns);
    for (size_t part = 0; part < part_count(shape); part++)
        LM_TRY(put_part(writer, part));
    lm_put_text(output, "END\n");
    return LM_OK;
}

static lm_status put_shapes(lm_output *output, const lm_collection *collection, lm_job *job)
{
    for (size_t i = 0; i < collection->shapes.count; i++) {
        shape_writer writer = {.output = output, .shape = &collection->shapes.items[i]};
        lm_status status = put_shape(&writer, job);
        free(writer.vertex_columns.items);
        free(writer.cell_columns.items);
        LM_TRY(status);
    }
    return LM_OK;
}

/* A file must hold an object to be read, so no shapes are written as one empty surface. */
lm_status lm_gocad_write_shapes(lm_output *output, const lm_collection *collection, lm_job *job)
{
    if (!collection->shapes.count) {
        lm_gocad_open_header(output, "TSurf", collection->name);
        lm_put_text(output, "}\nEND\n");
    }
    return put_shapes(output, collection, job);
}

/* A surface without triangles has no key triangle, and so no face in the model. */
static size_t face_count(const lm_shape *shape)
{
    return shape->kind == LM_TSURF && shape->cell_count ? part_count(shape) : 0;
}

static void put_faces(lm_output *output, const lm_shape *shape, size_t first_id)
{
    for (size_t part = 0; part < face_count(shape); part++) {
        size_t key = part_start(shape, part) < shape->cell_count ? part_start(shape, part) : 0;
        lm_put_format(output, "TFACE %zu", first_id + part);
        lm_gocad_put_word(output, shape->geological_type ? shape->geological_type : "none");
        lm_put_char(output, ' ');
        lm_gocad_put_name(output, shape->name);
        for (int corner = 0; corner < 3; corner++) {
            lm_put_char(output, ' ');
            lm_gocad_put_point(output, &shape->frame, &shape->xyz[3 * (size_t)shape->cells[3 * key + corner]]);
            lm_put_char(output, '\n');
        }
    }
}

typedef struct {
    size_t *first_ids; /* of each shape's faces, and one past the last */
    int *signs;        /* for each face id, the sum of its signs in the regions */
    size_t listed;     /* in the current region */
} model_writer;

static void put_signed_face(lm_output *output, model_writer *writer, size_t id, bool before)
{
    lm_put_format(output, "  %c%zu%s", before ? '+' : '-', id, ++writer->listed % FACES_A_LINE ? "" : "\n");
}

/* Without an output, only sums the signs. */
static void list_walls(lm_output *output, const lm_collection *collection, const lm_declared_region *region,
                       model_writer *writer)
{
    writer->listed = 0;
    for (size_t w = 0; w < region->walls.count; w++) {
        const lm_wall *wall = &region->walls.items[w];
        const lm_shape *shape = &collection->shapes.items[wall->shape];
        for (size_t part = 0; part < face_count(shape); part++) {
            size_t start = part_start(shape, part), id = writer->first_ids[wall->shape] + part;
            if (start < wall->first_triangle || start >= wall->first_triangle + wall->triangle_count)
                continue;
            if (output)
                put_signed_face(output, writer, id, wall->before);
            else
                writer->signs[id] += wall->before ? 1 : -1;
        }
    }
}

/* The Universe lies on the other side of each face that has a region on one side only. */
static lm_status put_regions(lm_output *output, const lm_collection *collection, model_writer *writer, lm_job *job)
{
    size_t universe = writer->first_ids[collection->shapes.count];
    LM_TRY(LM_NEW_ZEROS(writer->signs, universe, job));
    for (size_t r = 0; r < collection->regions.count; r++)
        list_walls(NULL, collection, &collection->regions.items[r], writer);
    lm_put_format(output, "REGION %zu Universe\n", universe);
    for (size_t id = 1; id < universe; id++)
        if (abs(writer->signs[id]) == 1)
            put_signed_face(output, writer, id, writer->signs[id] < 0);
    lm_put_text(output, "  0\n");
    for (size_t r = 0; r < collection->regions.count; r++) {
        lm_put_format(output, "REGION %zu ", universe + 1 + r);
        lm_gocad_put_name(output, collection->regions.items[r].name);
        list_walls(output, collection, &collection->regions.items[r], writer);
        lm_put_text(output, "  0\n");
    }
    return LM_OK;
}

static lm_status put_model(lm_output *output, const lm_collection *collection, model_writer *writer, lm_job *job)
{
    const lm_shape *shapes = collection->shapes.items;
    lm_gocad_open_header(output, "Model3d", collection->name);
    lm_gocad_close_header(output, &shapes[0].frame);
    LM_TRY(LM_NEW_ZEROS(writer->first_ids, collection->shapes.count + 1, job));
    writer->first_ids[0] = 1;
    for (size_t s = 0; s < collection->shapes.count; s++) {
        writer->first_ids[s + 1] = writer->first_ids[s] + face_count(&shapes[s]);
        if (shapes[s].kind == LM_TSURF) {
            lm_put_text(output, "TSURF ");
            lm_gocad_put_name(output, shapes[s].name);
        }
    }
    for (size_t s = 0; s < collection->shapes.count; s++)
        put_faces(output, &shapes[s], writer->first_ids[s]);
    LM_TRY(put_regions(output, collection, writer, job));
    lm_put_text(output, "END\n");
    return put_shapes(output, collection, job);
}

lm_status lm_gocad_write_model(lm_output *output, const lm_collection *collection, lm_job *job)
{
    if (!collection->shapes.count)
        return lm_gocad_write_shapes(output, collection, job);
    model_writer writer = {0};
    lm_status status = put_model(output, collection, &writer, job);
    free(writer.first_ids);
    free(writer.signs);
    return status;
}
