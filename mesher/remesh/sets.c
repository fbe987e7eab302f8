/* Finds the kept faces and edges, and the inserted triangles, among the new tets. */
#include "mesher/remesh/surgery.h"
#include "mesher/surface/turning.h"
#include "mesher/tets/cavity.h"

#include <string.h>

/* The nodes of the new face on a side of a wall, at three points. */
static void nodes_on(const lm_surgery *s, lm_index side, const lm_index points[3], lm_index nodes[3])
{
    lm_index tet = s->seams[side / 2].new_faces[side % 2] / 4;
    for (int j = 0; j < 3; j++)
        for (int k = 0; k < 4; k++)
            if (lm_filling_point(s, s->mesh->tets[tet][k]) == points[j])
                nodes[j] = s->patch->tets.items[tet].nodes[k];
}

/* ---- Kept cells. Only core nodes can have been split. ---- */

static bool old_face_has(const lm_surgery *s, lm_index side, const lm_index nodes[3])
{
    lm_index face = s->seams[side / 2].old_faces[side % 2], own[3];
    if (face == LM_NONE)
        return false;
    lm_old_face_nodes(s, face, own);
    return lm_facet_has(own, nodes[0]) && lm_facet_has(own, nodes[1]) && lm_facet_has(own, nodes[2]);
}

static lm_status move_faces(lm_surgery *s, lm_index index)
{
    const lm_kept_set *set = &s->request->sets[index];
    for (lm_index cell = 0; cell < set->count; cell++) {
        const lm_index *n = set->nodes + 3 * (size_t)cell;
        if (!((s->marks[n[0]] | s->marks[n[1]] | s->marks[n[2]]) & LM_CORE))
            continue;
        lm_index points[3] = {lm_node_point(s, n[0]), lm_node_point(s, n[1]), lm_node_point(s, n[2])};
        lm_index before = lm_side_before(s, points);
        if (before == LM_NONE)
            continue;
        lm_index side = before ^ (set->side != 1);
        side ^= !old_face_has(s, side, n);
        lm_moved_cell moved = {index, cell, {n[0], n[1], n[2]}};
        if (old_face_has(s, side, n))
            nodes_on(s, side, points, moved.nodes);
        if (memcmp(moved.nodes, n, sizeof moved.nodes) != 0)
            LM_TRY(LM_PUSH(s->patch->moved, moved, s->job));
    }
    return LM_OK;
}

static lm_index original_of(const lm_surgery *s, lm_index node)
{
    return node < s->request->node_count ? node : s->patch->nodes.items[node - s->request->node_count].original;
}

/* Leaves each line's entry holding a new tet that has it. */
static lm_status locate_lines(lm_surgery *s)
{
    for (size_t k = 0; s->lines.count > 0 && k < 6 * s->patch->tets.count; k++) {
        const lm_index *tet = s->patch->tets.items[k / 6].nodes;
        lm_key key = lm_edge_key(original_of(s, tet[LM_EDGE[k % 6][0]]), original_of(s, tet[LM_EDGE[k % 6][1]]));
        if (lm_table_get(&s->lines, key) != LM_NONE)
            LM_TRY(lm_table_put(&s->lines, key, (lm_index)(k / 6), s->job));
    }
    return LM_OK;
}

static lm_status move_edges(lm_surgery *s, lm_index index)
{
    const lm_kept_set *set = &s->request->sets[index];
    for (lm_index cell = 0; cell < set->count; cell++) {
        const lm_index *n = set->nodes + 2 * (size_t)cell;
        lm_index tet = lm_table_get(&s->lines, lm_edge_key(n[0], n[1]));
        if (tet == LM_NONE)
            continue;
        lm_moved_cell moved = {index, cell, {n[0], n[1]}};
        for (int k = 0; k < 8; k++)
            if (original_of(s, s->patch->tets.items[tet].nodes[k / 2]) == n[k % 2])
                moved.nodes[k % 2] = s->patch->tets.items[tet].nodes[k / 2];
        LM_TRY(LM_PUSH(s->patch->moved, moved, s->job));
    }
    return LM_OK;
}

/* ---- Inserted triangles ---- */

typedef struct {
    lm_surgery *s;
    bool *reversed;          /* for each triangle of the model */
    lm_index *own_triangles; /* for each wall, the triangle of the insertion at hand that is not yet reached */
    lm_index *joints;        /* for each inserted triangle, the side before the nearest face that it continues */
    lm_indices queue;
} turner;

static void triangle_points(const turner *t, lm_index triangle, lm_index points[3])
{
    for (int k = 0; k < 3; k++)
        points[k] = t->s->model->vertex_points[3 * triangle + (t->reversed[triangle] ? (3 - k) % 3 : k)];
}

/* Turns the unreached triangles on the edges of a face so that they run against it there, as neighbours do. */
static lm_status spread(turner *t, const lm_index points[3], lm_index joint)
{
    const lm_complex *complex = &t->s->model->complex;
    lm_index side = lm_side_before(t->s, points);
    for (lm_index k = 0; side != LM_NONE && k < 3; k++) {
        lm_index member = side / 2 * 3 + k, edge = complex->wall_edges[member];
        lm_index from = lm_fan_point(complex, member, !(side % 2)), to = lm_fan_point(complex, member, side % 2);
        for (lm_index at = complex->fan_starts[edge]; at < complex->fan_starts[edge + 1]; at++) {
            lm_index other = complex->fans[at], triangle = t->own_triangles[other / 3], own[3];
            if (triangle == LM_NONE || other == member)
                continue;
            triangle_points(t, triangle, own);
            t->reversed[triangle] ^= lm_same_turn(own, (lm_index[]){from, to, lm_fan_point(complex, other, 2)});
            t->own_triangles[other / 3] = LM_NONE;
            t->joints[triangle] = joint;
            LM_TRY(LM_PUSH(t->queue, triangle, t->s->job));
        }
    }
    return LM_OK;
}

/* Triangles that are shut would hold a crack's front shut too, which is seldom what their author meant. */
static void warn_if_on_front(const lm_surgery *s, const lm_object *object)
{
    const lm_complex *complex = &s->model->complex;
    for (size_t k = 3 * object->first_cell; k < 3 * (object->first_cell + object->cell_count); k++) {
        lm_index wall = s->model->triangle_walls[k / 3];
        lm_index edge = wall == LM_NONE ? LM_NONE : complex->wall_edges[3 * (size_t)wall + k % 3];
        if (edge == LM_NONE || lm_fan_size(complex, edge) != 2)
            continue;
        const lm_index *fan = complex->fans + complex->fan_starts[edge];
        lm_index face = s->seams[fan[fan[0] / 3 == wall] / 3].old_faces[0], nodes[3];
        if (face == LM_NONE)
            continue;
        lm_old_face_nodes(s, face, nodes);
        lm_index set = s->old_faces.items[lm_table_get(&s->old_face_at, lm_face_key(nodes))].set;
        if (set != LM_NONE && s->request->sets[set].side != LM_NO_SIDE) {
            const char *crack = s->request->sets[set].name;
            lm_warn(s->job,
                    "surface \"%s\" joins the front of crack \"%s\" but stays shut; to open it, add --crack \"%s\"",
                    object->name, crack, crack);
            return;
        }
    }
}

static lm_status turn_like_set(turner *t, const lm_object *object, const lm_kept_set *set)
{
    const lm_surgery *s = t->s;
    lm_fill_none(t->own_triangles, s->model->complex.walls.count);
    for (size_t triangle = object->first_cell; triangle < object->first_cell + object->cell_count; triangle++)
        if (s->model->triangle_walls[triangle] != LM_NONE)
            t->own_triangles[s->model->triangle_walls[triangle]] = (lm_index)triangle;
    t->queue.count = 0;
    for (const lm_index *n = set->nodes; n < set->nodes + 3 * set->count; n += 3)
        if ((s->marks[n[0]] | s->marks[n[1]] | s->marks[n[2]]) & LM_CORE) {
            lm_index points[3] = {lm_node_point(s, n[0]), lm_node_point(s, n[1]), lm_node_point(s, n[2])};
            LM_TRY(spread(t, points, lm_side_before(s, points)));
        }
    for (size_t k = 0; k < t->queue.count; k++) {
        lm_index points[3];
        triangle_points(t, t->queue.items[k], points);
        LM_TRY(spread(t, points, t->joints[t->queue.items[k]]));
    }
    return LM_OK;
}

static lm_status add_face(const turner *t, lm_index insertion, lm_index triangle)
{
    lm_surgery *s = t->s;
    lm_index points[3], joint = t->joints[triangle];
    triangle_points(t, triangle, points);
    lm_index behind = lm_side_before(s, points) ^ 1;
    const lm_index *faces = s->seams[behind / 2].new_faces;
    lm_new_face face = {.insertion = insertion};
    face.open = s->request->insertions[insertion].crack && faces[0] != LM_NONE && faces[1] != LM_NONE;
    for (lm_index k = 0; k < 2; k++) {
        lm_index side = behind ^ k, own = faces[side % 2];
        nodes_on(s, own != LM_NONE ? side : side ^ 1, points, face.nodes[k]);
        if (face.open && joint != LM_NONE)
            s->patch->tets.items[own / 4].old_faces[own % 4] = s->seams[joint / 2].old_faces[(joint ^ k ^ 1) % 2];
    }
    return LM_PUSH(s->patch->faces, face, s->job);
}

static lm_status add_insertions(turner *t)
{
    const lm_surgery *s = t->s;
    LM_TRY(LM_NEW_ZEROS(t->reversed, s->model->triangles.count, s->job));
    LM_TRY(LM_NEW(t->own_triangles, s->model->complex.walls.count, s->job));
    LM_TRY(LM_NEW(t->joints, s->triangles.count, s->job));
    lm_fill_none(t->joints, s->triangles.count);
    for (lm_index k = 0; k < s->request->insertion_count; k++) {
        const lm_insertion *insertion = &s->request->insertions[k];
        const lm_object *object = &s->model->objects.items[k];
        LM_TRY(lm_turn_surface(s->model, k, insertion->crack, t->reversed, s->job));
        if (!insertion->crack)
            warn_if_on_front(s, object);
        if (insertion->joins != LM_NONE)
            LM_TRY(turn_like_set(t, object, &s->request->sets[insertion->joins]));
        for (size_t triangle = object->first_cell; triangle < object->first_cell + object->cell_count; triangle++)
            if (s->model->triangle_walls[triangle] != LM_NONE)
                LM_TRY(add_face(t, k, (lm_index)triangle));
    }
    return LM_OK;
}

lm_status lm_stitch_sets(lm_surgery *s)
{
    LM_TRY(locate_lines(s));
    for (lm_index index = 0; index < s->request->set_count; index++)
        LM_TRY(s->request->sets[index].cell_size == 3 ? move_faces(s, index) : move_edges(s, index));
    turner t = {.s = s};
    lm_status status = add_insertions(&t);
    free(t.reversed);
    free(t.own_triangles);
    free(t.joints);
    free(t.queue.items);
    return status;
}
