/* Makes a model of the insertions, and of all that stays in and round the hollow. */
#include "mesher/base/sort.h"
#include "mesher/remesh/surgery.h"

typedef struct {
    lm_surgery *s;
    LM_LIST(lm_keyed) walls; /* old faces, by their set */
    lm_table candidates;     /* kept edges with both ends in the hollow */
    size_t first;            /* in vertex_nodes, of the object being gathered */
    LM_LIST(double) xyz;
    LM_LIST(int64_t) cells;
} modeller;

/* Adds cells whose vertices are all their own. */
static lm_status add_soup(modeller *m, const char *name, int cell_size, size_t vertex_count, const double *xyz)
{
    lm_surgery *s = m->s;
    while (m->cells.count < vertex_count)
        LM_TRY(LM_PUSH(m->cells, (int64_t)m->cells.count, s->job));
    int64_t count = (int64_t)vertex_count;
    m->first = s->vertex_nodes.count;
    if (cell_size == 3)
        return lm_model_add_surface(s->model, name, count, xyz, count / 3, m->cells.items, s->job);
    if (cell_size == 2)
        return lm_model_add_line(s->model, name, count, xyz, count / 2, m->cells.items, s->job);
    return lm_model_add_points(s->model, name, count, xyz, s->job);
}

/* Makes an object of the nodes listed since the last, if there are any. */
static lm_status add_listed(modeller *m, const char *name, int cell_size)
{
    lm_surgery *s = m->s;
    size_t count = s->vertex_nodes.count - m->first;
    if (count == 0)
        return LM_OK;
    m->xyz.count = 0;
    for (size_t k = 0; k < 3 * count; k++)
        LM_TRY(LM_PUSH(m->xyz, lm_old_xyz(s, s->vertex_nodes.items[m->first + k / 3])[k % 3], s->job));
    return add_soup(m, name, cell_size, count, m->xyz.items);
}

static lm_status list_nodes(lm_surgery *s, const lm_index *nodes, int count)
{
    for (int k = 0; k < count; k++)
        LM_TRY(LM_PUSH(s->vertex_nodes, nodes[k], s->job));
    return LM_OK;
}

static lm_status add_insertions(modeller *m)
{
    lm_surgery *s = m->s;
    for (size_t k = 0; k < s->request->insertion_count; k++) {
        const lm_insertion *insertion = &s->request->insertions[k];
        for (size_t vertex = 0; vertex < 3 * insertion->count; vertex++)
            LM_TRY(LM_PUSH(s->vertex_nodes, LM_NONE, s->job));
        LM_TRY(add_soup(m, insertion->name, 3, 3 * insertion->count, insertion->xyz));
        if (insertion->crack)
            LM_TRY(lm_options_add_crack(s->options, (int64_t)k, s->job));
    }
    return LM_OK;
}

/* ---- Faces ---- */

static lm_status pair_old_faces(lm_surgery *s)
{
    const lm_indices *removed = &s->patch->removed;
    LM_TRY(lm_table_reserve(&s->old_face_at, 5 * removed->count / 2, s->job));
    for (size_t k = 0; k < 4 * removed->count; k++) {
        lm_index face = 4 * removed->items[k / 4] + k % 4, nodes[3], at = (lm_index)s->old_faces.count;
        lm_old_face_nodes(s, face, nodes);
        LM_TRY(lm_table_intern(&s->old_face_at, lm_face_key(nodes), &at, s->job));
        if (at < s->old_faces.count)
            s->old_faces.items[at].faces[1] = face;
        else
            LM_TRY(LM_PUSH(s->old_faces, ((lm_old_face){{face, LM_NONE}, LM_NONE}), s->job));
    }
    return LM_OK;
}

/* A crack has the last word, since its faces part the tets even where they share all three nodes. */
static void claim_faces(lm_surgery *s, lm_index index)
{
    const lm_kept_set *set = &s->request->sets[index];
    for (const lm_index *n = set->nodes; n < set->nodes + 3 * set->count; n += 3) {
        if (!(s->marks[n[0]] & LM_IN_HOLLOW))
            continue;
        lm_index at = lm_table_get(&s->old_face_at, lm_face_key(n));
        if (at != LM_NONE && (s->old_faces.items[at].set == LM_NONE || set->side != LM_NO_SIDE))
            s->old_faces.items[at].set = index;
    }
}

static bool stays(const lm_surgery *s, const lm_old_face *face)
{
    const lm_remesh_request *request = s->request;
    return face->set != LM_NONE || face->faces[1] == LM_NONE ||
           request->zone_of(request->context, face->faces[0] / 4) !=
               request->zone_of(request->context, face->faces[1] / 4);
}

static lm_status add_faces(modeller *m)
{
    lm_surgery *s = m->s;
    LM_TRY(pair_old_faces(s));
    for (lm_index index = 0; index < s->request->set_count; index++)
        if (s->request->sets[index].cell_size == 3)
            claim_faces(s, index);
    for (lm_index at = 0; at < s->old_faces.count; at++)
        if (stays(s, &s->old_faces.items[at]))
            LM_TRY(LM_PUSH(m->walls, ((lm_keyed){s->old_faces.items[at].set, at}), s->job));
    LM_TRY(lm_sort_keyed(m->walls.items, m->walls.count, s->job));
    for (size_t first = 0, end; first < m->walls.count; first = end) {
        end = lm_keyed_run_end(m->walls.items, first, m->walls.count);
        for (size_t k = first; k < end; k++) {
            lm_index nodes[3];
            lm_old_face_nodes(s, s->old_faces.items[m->walls.items[k].item].faces[0], nodes);
            LM_TRY(list_nodes(s, nodes, 3));
        }
        uint64_t index = m->walls.items[first].key;
        LM_TRY(add_listed(m, index == LM_NONE ? "the boundary of a region" : s->request->sets[index].name, 3));
        if (index != LM_NONE && s->request->sets[index].side != LM_NO_SIDE)
            LM_TRY(lm_options_add_crack(s->options, (int64_t)s->model->objects.count - 1, s->job));
    }
    return LM_OK;
}

/* ---- Lines and points ---- */

static lm_status find_lines(modeller *m)
{
    lm_surgery *s = m->s;
    for (const lm_kept_set *set = s->request->sets; set < s->request->sets + s->request->set_count; set++)
        for (const lm_index *n = set->nodes; set->cell_size == 2 && n < set->nodes + 2 * set->count; n += 2)
            if (s->marks[n[0]] & s->marks[n[1]] & LM_IN_HOLLOW)
                LM_TRY(lm_table_put(&m->candidates, lm_edge_key(n[0], n[1]), 0, s->job));
    for (size_t k = 0; m->candidates.count > 0 && k < 6 * s->patch->removed.count; k++) {
        const lm_index *tet = lm_old_tet(s, s->patch->removed.items[k / 6]);
        lm_key key = lm_edge_key(tet[LM_EDGE[k % 6][0]], tet[LM_EDGE[k % 6][1]]);
        if (lm_table_get(&m->candidates, key) != LM_NONE)
            LM_TRY(lm_table_put(&s->lines, key, 0, s->job));
    }
    return LM_OK;
}

static lm_status add_lines_and_points(modeller *m)
{
    lm_surgery *s = m->s;
    const lm_remesh_request *request = s->request;
    LM_TRY(find_lines(m));
    for (const lm_kept_set *set = request->sets; set < request->sets + request->set_count; set++) {
        for (const lm_index *n = set->nodes; set->cell_size == 2 && n < set->nodes + 2 * set->count; n += 2)
            if (lm_table_get(&s->lines, lm_edge_key(n[0], n[1])) != LM_NONE)
                LM_TRY(list_nodes(s, n, 2));
        LM_TRY(add_listed(m, set->name, 2));
    }
    for (lm_index node = 0; request->pinned && node < request->node_count; node++)
        if (request->pinned[node] && s->marks[node] & LM_IN_HOLLOW)
            LM_TRY(list_nodes(s, &node, 1));
    return add_listed(m, "a node with a support or a load", 1);
}

lm_status lm_model_hollow(lm_surgery *s)
{
    s->model = lm_model_new();
    s->options = lm_options_new();
    if (!s->model || !s->options)
        return LM_OUT_OF_MEMORY(s->job);
    modeller m = {.s = s};
    lm_status status = add_insertions(&m);
    if (status == LM_OK)
        status = add_faces(&m);
    if (status == LM_OK)
        status = add_lines_and_points(&m);
    free(m.walls.items);
    lm_table_release(&m.candidates);
    free(m.xyz.items);
    free(m.cells.items);
    return status;
}
