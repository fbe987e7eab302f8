#include "mesher/geometry/vector.h"
#include "plugin/formats/polygons/polygons.h"

typedef struct {
    size_t vertices, triangles;
} totals;

/* What is written on a line before its numbers, and the number of the first vertex. */
typedef struct {
    const char *vertex, *triangle, *group;
    int64_t base;
} spelling;

static totals count_surfaces(const lm_collection *collection, lm_job *job)
{
    totals total = {0, 0};
    for (size_t i = 0; i < collection->shapes.count; i++) {
        const lm_shape *shape = &collection->shapes.items[i];
        if (shape->kind == LM_TSURF) {
            total.vertices += shape->vertex_count;
            total.triangles += shape->cell_count;
        } else {
            lm_warn(job, "%s \"%s\" is left out, since the format holds only surfaces", lm_shape_noun(shape),
                    shape->name);
        }
    }
    return total;
}

static void put_point(lm_output *output, const char *keyword, const double point[3])
{
    lm_put_text(output, keyword);
    lm_put_double(output, point[0]);
    lm_put_doubles(output, point + 1, 2);
    lm_put_char(output, '\n');
}

static void put_named_line(lm_output *output, const char *keyword, const char *name)
{
    lm_put_text(output, keyword);
    for (; *name; name++)
        lm_put_char(output, (unsigned char)*name < ' ' || *name == '#' || *name == '\\' ? '_' : *name);
    lm_put_char(output, '\n');
}

/* All vertices, then all triangles. */
static lm_status put_indexed(lm_output *output, const lm_collection *collection, totals total, spelling words)
{
    size_t done = 0, rows = total.vertices + total.triangles;
    for (size_t s = 0; s < collection->shapes.count; s++) {
        const lm_shape *shape = &collection->shapes.items[s];
        for (size_t v = 0; shape->kind == LM_TSURF && v < shape->vertex_count; v++) {
            put_point(output, words.vertex, &shape->xyz[3 * v]);
            LM_TRY(lm_output_progress(output, done++, rows));
        }
    }
    for (size_t s = 0; s < collection->shapes.count; s++) {
        const lm_shape *shape = &collection->shapes.items[s];
        if (shape->kind != LM_TSURF)
            continue;
        if (words.group)
            put_named_line(output, words.group, shape->name);
        for (size_t t = 0; t < shape->cell_count; t++) {
            lm_put_text(output, words.triangle);
            lm_put_indices(output, &shape->cells[3 * t], 3, words.base);
            lm_put_char(output, '\n');
            LM_TRY(lm_output_progress(output, done++, rows));
        }
        words.base += (int64_t)shape->vertex_count;
    }
    return LM_OK;
}

lm_status lm_off_write(lm_output *output, const lm_collection *collection, lm_job *job)
{
    totals total = count_surfaces(collection, job);
    lm_put_format(output, "OFF\n%zu %zu 0\n", total.vertices, total.triangles);
    return put_indexed(output, collection, total, (spelling){"", "3", NULL, 0});
}

lm_status lm_obj_write(lm_output *output, const lm_collection *collection, lm_job *job)
{
    return put_indexed(output, collection, count_surfaces(collection, job), (spelling){"v ", "f", "o ", 1});
}

lm_status lm_ply_write(lm_output *output, const lm_collection *collection, lm_job *job)
{
    totals total = count_surfaces(collection, job);
    lm_put_format(output,
                  "ply\nformat ascii 1.0\n"
                  "element vertex %zu\nproperty double x\nproperty double y\nproperty double z\n"
                  "element face %zu\nproperty list uchar int vertex_indices\nend_header\n",
                  total.vertices, total.triangles);
    return put_indexed(output, collection, total, (spelling){"", "3", NULL, 0});
}

static void put_facet(lm_output *output, const double *xyz, const lm_index triangle[3])
{
    const double *a = &xyz[3 * triangle[0]], *b = &xyz[3 * triangle[1]], *c = &xyz[3 * triangle[2]];
    double normal[3];
    lm_store(normal, lm_unit(lm_normal(a, b, c)));
    put_point(output, "facet normal ", normal);
    lm_put_text(output, " outer loop\n");
    put_point(output, "  vertex ", a);
    put_point(output, "  vertex ", b);
    put_point(output, "  vertex ", c);
    lm_put_text(output, " endloop\nendfacet\n");
}

lm_status lm_stl_write(lm_output *output, const lm_collection *collection, lm_job *job)
{
    size_t done = 0, total = count_surfaces(collection, job).triangles;
    for (size_t s = 0; s < collection->shapes.count; s++) {
        const lm_shape *shape = &collection->shapes.items[s];
        if (shape->kind != LM_TSURF)
            continue;
        put_named_line(output, "solid ", shape->name);
        for (size_t t = 0; t < shape->cell_count; t++) {
            put_facet(output, shape->xyz, &shape->cells[3 * t]);
            LM_TRY(lm_output_progress(output, done++, total));
        }
        put_named_line(output, "endsolid ", shape->name);
    }
    return LM_OK;
}
