/* Adds the inner nodes: a lattice where the size is uniform, then Delaunay refinement wherever tets are still large. */
#include "mesher/delaunay/delaunay.h"
#include "mesher/delaunay/lattice.h"
#include "mesher/geometry/contact.h"
#include "mesher/tets/insert.h"
#include "mesher/tets/order.h"

/* In units of the size wanted: how near a new node may come to an old one, and to a wall. */
#define CLEARANCE 0.7
#define WALL_GAP 0.35
#define LATTICE_CLEARANCE 0.6
#define LATTICE_WALL_GAP 0.5

/* A coarse wall keeps nodes off by this share of its own size, but by at most this many times the size asked. */
#define COARSE_WALL_GAP 0.25
#define WIDEST_GAP 2.5

/* The lattice is used where the size is at least this share of the cap. */
#define LATTICE_FIT 0.85

/* A tet is split when its circumradius is this many sizes; a regular one has 0.61. If its circumcentre will not do, its
 * centroid is tried, provided that six times its volume is this many cubed sizes. */
#define LARGEST_RADIUS 0.8
#define ROOMY 1.5

static bool crowds_a_wall(const lm_editor *editor, const lm_field *field, const double point[3], double size,
                          double gap)
{
    for (size_t k = 0; k < editor->facets.count; k++) {
        const lm_facet *facet = &editor->facets.items[k];
        if (!facet->wall)
            continue;
        double least =
            lm_max(gap * size, COARSE_WALL_GAP * lm_size_of_normal(lm_normal(LM_PLACES3(editor->mesh, facet->node))));
        double distance2 = lm_triangle_distance2(point, LM_PLACES3(editor->mesh, facet->node));
        if (distance2 < least * least &&
            sqrt(distance2) < WIDEST_GAP * lm_patterns_size(&field->patterns, point,
                                                            field->caps[editor->mesh->tets[facet->inner / 4].region]))
            return true;
    }
    return false;
}

static bool insert_if_clear(lm_editor *editor, const lm_field *field, lm_index node, lm_index t, double clearance,
                            double gap)
{
    const double *point = lm_xyz(editor->mesh, node);
    double size = editor->mesh->sizes[node];
    return lm_cavity_of_conflicts(editor, t, point, clearance * size) &&
           !crowds_a_wall(editor, field, point, size, gap) && lm_cavity_trim(editor, point) &&
           lm_cavity_losses(editor, node) == 0 && lm_cavity_cone(editor, node);
}

static void insert_lattice_node(lm_editor *editor, lm_index node, const void *context)
{
    const lm_field *field = context;
    lm_tets *mesh = editor->mesh;
    lm_index t = lm_locate(editor, editor->hint, lm_xyz(mesh, node), true);
    if (t == LM_NONE || !lm_tet_is_rock(&mesh->tets[t]))
        return;
    double size = lm_size_at(field, lm_xyz(mesh, node), mesh->tets[t].region);
    mesh->sizes[node] = (float)size;
    if (size >= LATTICE_FIT * field->caps[mesh->tets[t].region])
        insert_if_clear(editor, field, node, t, LATTICE_CLEARANCE, LATTICE_WALL_GAP);
}

/* ---- Refinement ---- */

static lm_vec circumcentre_offset(const double a[3], const double b[3], const double c[3], const double d[3])
{
    lm_vec u = lm_between(a, b), v = lm_between(a, c), w = lm_between(a, d), vw = lm_cross(v, w);
    lm_vec sum =
        lm_step(lm_step(lm_scale(lm_dot(u, u), vw), lm_dot(v, v), lm_cross(w, u)), lm_dot(w, w), lm_cross(u, v));
    return lm_scale(0.5 / lm_dot(u, vw), sum);
}

static bool refine_at(lm_editor *editor, const lm_field *field, lm_index start, lm_vec place)
{
    double point[3];
    lm_store(point, place);
    lm_index t = lm_box_distance2(&field->complex->box, point) == 0 ? lm_locate(editor, start, point, false) : LM_NONE;
    if (t == LM_NONE)
        return false;
    lm_index node = lm_editor_new_node(editor, place, lm_size_at(field, point, editor->mesh->tets[t].region));
    if (node == LM_NONE)
        return false;
    if (insert_if_clear(editor, field, node, t, CLEARANCE, WALL_GAP))
        return true;
    lm_editor_drop_node(editor, node);
    return false;
}

static double size_of(const lm_tets *mesh, const lm_tet *tet)
{
    const lm_index *n = tet->node;
    return (mesh->sizes[n[0]] + mesh->sizes[n[1]] + mesh->sizes[n[2]] + mesh->sizes[n[3]]) / 4;
}

static bool is_too_large(const lm_tets *mesh, const lm_tet *tet)
{
    lm_vec offset = circumcentre_offset(LM_PLACES4(mesh, tet->node));
    double limit = LARGEST_RADIUS * size_of(mesh, tet);
    return lm_dot(offset, offset) > limit * limit;
}

/* A tet that joins a pattern to a coarse wall has its circumcentre and its centroid too near that wall. */
static void refine_towards_pattern(lm_editor *editor, const lm_field *field, lm_index t, lm_vec centroid)
{
    const lm_tets *mesh = editor->mesh;
    const lm_index *n = mesh->tets[t].node;
    lm_index finest = n[0];
    for (int k = 1; k < 4; k++)
        finest = mesh->sizes[n[k]] < mesh->sizes[finest] ? n[k] : finest;
    double size = size_of(mesh, &mesh->tets[t]);
    if (lm_patterns_size(&field->patterns, lm_xyz(mesh, finest), size) < 0.8 * size)
        refine_at(editor, field, t, lm_scale(0.5, lm_add(centroid, lm_load(lm_xyz(mesh, finest)))));
}

static void refine_tet(lm_editor *editor, lm_index t, const void *context)
{
    const lm_tets *mesh = editor->mesh;
    const lm_tet *tet = &mesh->tets[t];
    if (tet->queued || !lm_tet_is_rock(tet))
        return;
    const lm_index *n = tet->node;
    lm_vec centroid = lm_tet_centroid(mesh, tet);
    lm_vec centre = lm_add(lm_load(lm_xyz(mesh, n[0])), circumcentre_offset(LM_PLACES4(mesh, n)));
    double size = size_of(mesh, tet);
    bool roomy = lm_volume6(LM_PLACES4(mesh, n)) > ROOMY * size * size * size;
    if ((isfinite(centre.x + centre.y + centre.z) && refine_at(editor, context, t, centre)) || editor->blocked ||
        (roomy && refine_at(editor, context, t, centroid)) || editor->blocked)
        return;
    refine_towards_pattern(editor, context, t, centroid);
}

static lm_status refine_all(const lm_field *field, lm_crew *crew, lm_indices *items, lm_job *job)
{
    const lm_tets *mesh = crew->whole->mesh;
    lm_task refine = {"refining", LM_EACH_TET, refine_tet, field, .new_tets = 1, .new_nodes = 0.15, .effort = 1};
    crew->whole->tracking = true;
    LM_TRY(lm_select_tets(mesh, NULL, is_too_large, items, job));
    while (items->count > 0) {
        LM_TRY(lm_sweep(crew, &refine, items->items, items->count, job));
        lm_crew_take_changed(crew, items);
        LM_TRY(lm_select_tets(mesh, items, is_too_large, items, job));
    }
    return LM_OK;
}

lm_status lm_refine(const lm_field *field, lm_crew *crew, lm_job *job)
{
    lm_indices items = {0};
    lm_status status = refine_all(field, crew, &items, job);
    crew->whole->tracking = false;
    free(items.items);
    return status;
}

/* Nodes of the surfaces take the mean size of their walls. */
static lm_status size_surface_nodes(const lm_field *field, lm_tets *mesh, lm_job *job)
{
    const lm_complex *complex = field->complex;
    float *counts;
    LM_TRY(LM_NEW_ZEROS(counts, mesh->node_count, job));
    for (size_t at = 0; at < complex->bvh.count; at++)
        for (int k = 0; k < 3 && complex->bvh.nodes[at].second == LM_NONE; k++) {
            lm_index wall = complex->bvh.nodes[at].item, node = complex->walls.items[wall][k];
            const lm_index *sides = complex->sides[wall];
            double cap = lm_min(field->caps[sides[sides[0] == LM_NONE]], field->caps[sides[sides[1] != LM_NONE]]);
            mesh->sizes[node] += (float)lm_min(field->least[at], cap);
            counts[node]++;
        }
    for (lm_index node = 0; node < mesh->node_count; node++) {
        lm_index t = mesh->nodes[node].tet;
        if (counts[node] > 0)
            mesh->sizes[node] =
                (float)lm_patterns_size(&field->patterns, lm_xyz(mesh, node), mesh->sizes[node] / counts[node]);
        else if (t != LM_NONE && lm_tet_is_rock(&mesh->tets[t]))
            mesh->sizes[node] = (float)lm_size_at(field, lm_xyz(mesh, node), mesh->tets[t].region);
    }
    free(counts);
    return LM_OK;
}

static lm_status fill(const lm_field *field, const bool *voids, lm_crew *crew, lm_indices *items, lm_job *job)
{
    lm_tets *mesh = crew->whole->mesh;
    LM_TRY(size_surface_nodes(field, mesh, job));
    LM_TRY(lm_lay_lattice(field, voids, false, mesh, items, job));
    lm_task lattice = {"inserting nodes", LM_EACH_NEW_NODE, insert_lattice_node, field, .new_tets = 6.4, .effort = 3};
    LM_TRY(lm_renumber_by_place(mesh, items, job));
    LM_TRY(lm_sweep_in_rounds(crew, &lattice, items, 0, job));
    return lm_refine(field, crew, job);
}

lm_status lm_fill_regions(const lm_field *field, const bool *voids, lm_crew *crew, lm_job *job)
{
    lm_indices items = {0};
    lm_status status = fill(field, voids, crew, &items, job);
    free(items.items);
    return status;
}
