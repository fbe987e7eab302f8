#include "tests/mesher/scene.h"

#include <assert.h>

void open_scene(scene *s, lm_engine engine)
{
    *s = (scene){lm_job_new(), lm_model_new(), lm_options_new(), .void_region = -1};
    OK(lm_options_set_engine(s->options, engine, s->job));
}

void close_scene(scene *s)
{
    lm_mesh_destroy(s->mesh);
    lm_options_destroy(s->options);
    lm_model_destroy(s->model);
    lm_job_destroy(s->job);
}

/* ---- Models ---- */

const grid UNIT = {.cell = {1, 1, 1}};

void grid_place(const grid *g, const int at[3], double xyz[3])
{
    uint64_t dice = 3 * (((g->seed * 64 + at[0]) * 64 + at[1]) * 64 + at[2]);
    for (int axis = 0; axis < 3; axis++)
        xyz[axis] = g->cell[axis] * (at[axis] + g->shake * lm_noise(dice + axis));
    if (!g->turned)
        return;
    lm_vec p = lm_load(xyz), u = lm_unit((lm_vec){lm_noise(g->seed), lm_noise(g->seed + 1), lm_noise(g->seed + 2)});
    lm_vec v = lm_unit(lm_cross(u, (lm_vec){lm_noise(g->seed + 3), lm_noise(g->seed + 4), lm_noise(g->seed + 5)}));
    lm_store(xyz, (lm_vec){lm_dot(p, u) + 512345.67, lm_dot(p, v) + 7123456.78, lm_dot(p, lm_cross(u, v)) - 2000});
}

void add_sheet(scene *s, const grid *g, int axis, const int low[3], const int high[3])
{
    enum { MOST = 17 * 17 };
    int u = (axis + 1) % 3, v = (axis + 2) % 3, columns = high[u] - low[u] + 1, rows = high[v] - low[v] + 1, count = 0;
    assert(columns > 1 && rows > 1 && rows * columns <= MOST);
    double xyz[MOST][3];
    int64_t corners[2 * MOST][3];
    for (int k = 0; k < rows * columns; k++) {
        int at[3] = {low[0], low[1], low[2]};
        at[u] += k % columns;
        at[v] += k / columns;
        grid_place(g, at, xyz[k]);
        if (at[u] == high[u] || at[v] == high[v])
            continue;
        const int64_t quad[4] = {k, k + 1, k + 1 + columns, k + columns};
        uint64_t first = lm_scramble(g->seed + k) % 2;
        for (int j = 0; j < 6; j++)
            corners[count + j / 3][j % 3] = quad[(first + j - j / 3) % 4];
        count += 2;
    }
    OK(lm_model_add_surface(s->model, "sheet", rows * columns, *xyz, count, *corners, s->job));
}

void add_cube(scene *s, const grid *g, int from, int to)
{
    for (int side = 0; side < 6; side++) {
        int low[3] = {from, from, from}, high[3] = {to, to, to};
        low[side / 2] = high[side / 2] = side % 2 ? to : from;
        add_sheet(s, g, side / 2, low, high);
    }
}

void add_twisted_prism(scene *s, int sides, double degrees)
{
    enum { MOST = 24 };
    double xyz[2 * MOST][3];
    int64_t corners[4 * MOST][3], count = 0;
    for (int k = 0; k < 2 * sides; k++) {
        double angle = (360.0 * k / sides + degrees * (k >= sides)) * LM_DEGREE;
        lm_store(xyz[k], (lm_vec){cos(angle), sin(angle), k >= sides});
    }
    for (int64_t i = 0; i < sides; i++) {
        int64_t j = (i + 1) % sides;
        const int64_t triangles[4][3] = {
            {i, j, sides + j}, {i, sides + j, sides + i}, {0, j, i}, {sides, sides + i, sides + j}};
        int wanted = i > 0 && j > 0 ? 4 : 2;
        memcpy(corners[count], triangles, wanted * sizeof *triangles);
        count += wanted;
    }
    OK(lm_model_add_surface(s->model, "prism", 2 * sides, *xyz, count, *corners, s->job));
}

/* ---- Checks ---- */

double figure(const scene *s, const char *wanted)
{
    double value = NAN;
    const char *name;
    for (int64_t k = 0; (name = lm_mesh_figure(s->mesh, k, &value)) && strcmp(name, wanted) != 0;)
        k++;
    assert_non_null(name);
    return value;
}

void mesh_validly(scene *s)
{
    lm_mesh_destroy(s->mesh);
    OK(lm_mesh_new(s->model, s->options, &s->mesh, s->job));
    const lm_mesh *mesh = s->mesh;
    OK(lm_audit_validity(*mesh->xyz, mesh->node_count, *mesh->tets, mesh->tet_count, &s->validity, s->job));
    lm_audit_quality(*mesh->xyz, *mesh->tets, mesh->tet_count, &s->quality, s->job);
    assert_int_equal(s->validity.not_positive + s->validity.overlapping_faces, 0);
    assert_int_equal(mesh->faces.count, s->model->triangles.count);
    size_t open_faces = 0;
    for (size_t k = 0; k < mesh->faces.count; k++) {
        const lm_face *face = &mesh->faces.items[k];
        open_faces += face->tets[0] < 0 || face->tets[1] < 0
                          ? 1
                          : 2 * (memcmp(face->nodes[0], face->nodes[1], sizeof *face->nodes) != 0);
    }
    assert_int_equal(s->validity.boundary_faces, open_faces);
    double volume = 0;
    for (int64_t region = 0; region < lm_model_region_count(s->model); region++)
        volume += region == s->void_region ? 0 : lm_model_region(s->model, region)->volume;
    assert_true(fabs(s->validity.volume - volume) < 1e-9 * volume);
}
