/* Gives each corner of the filling its node in the whole mesh.
 *
 * The model is welded, so one of its points may stand for the several nodes of an old crack, or be split by a new one.
 * Round such a tangled point, the corners that reach each other without crossing a cut are a group. A group takes the
 * old node that its walls had; where a new crack has left several groups with one node, all but the first get copies.
 */
#include "mesher/base/sets.h"
#include "mesher/remesh/surgery.h"

#include <string.h>

typedef struct {
    lm_index node;   /* an old node there; or, once made, the new one */
    lm_index corner; /* of an inserted triangle there */
    bool tangled, cracked;
} spot;

typedef struct {
    lm_surgery *s;
    spot *spots;      /* for each point of the model, then for each node of the filling */
    lm_index *groups; /* sets of corners */
    lm_index *owners; /* for the root of each group, its node */
    lm_table face_at; /* the faces with a tangled point, by their spots */
    lm_table claimed; /* old nodes that a group has taken */
} stitcher;

static lm_index spot_of(const stitcher *st, lm_index corner)
{
    lm_index node = st->s->mesh->tets[corner / 4][corner % 4], point = lm_filling_point(st->s, node);
    return point != LM_NONE ? point : (lm_index)st->s->model->complex.points.count + node;
}

static lm_status find_spots(stitcher *st)
{
    const lm_surgery *s = st->s;
    size_t count = s->model->complex.points.count + s->mesh->node_count;
    LM_TRY(LM_NEW_ZEROS(st->spots, count, s->job));
    for (size_t k = 0; k < count; k++)
        st->spots[k].node = st->spots[k].corner = LM_NONE;
    for (lm_index vertex = 0; vertex < s->vertex_nodes.count; vertex++) {
        if (s->model->vertex_points[vertex] == LM_NONE)
            continue;
        spot *at = &st->spots[s->model->vertex_points[vertex]];
        lm_index node = s->vertex_nodes.items[vertex];
        if (node == LM_NONE) {
            at->corner = vertex;
            at->cracked |= s->request->insertions[lm_vertex_object(s->model, vertex)].crack;
        }
        at->tangled |= at->cracked || (at->node != LM_NONE && at->node != node);
        at->node = node;
    }
    return LM_OK;
}

static void join_across(stitcher *st, lm_index face, lm_index other)
{
    for (int j = 0; j < 3; j++)
        for (int k = 0; k < 3; k++) {
            lm_index a = face / 4 * 4 + LM_FACE[face % 4][j], b = other / 4 * 4 + LM_FACE[other % 4][k];
            if (spot_of(st, a) == spot_of(st, b))
                lm_sets_join(st->groups, a, b);
        }
}

static lm_status visit_face(stitcher *st, lm_index face)
{
    lm_surgery *s = st->s;
    lm_index spots[3], other = face;
    bool tangled = false, given = true;
    for (int k = 0; k < 3; k++) {
        spots[k] = spot_of(st, face / 4 * 4 + LM_FACE[face % 4][k]);
        tangled |= st->spots[spots[k]].tangled;
        given &= spots[k] < s->model->complex.points.count;
    }
    lm_index side = given ? lm_side_before(s, spots) : LM_NONE;
    lm_seam *seam = side == LM_NONE ? NULL : &s->seams[side / 2];
    s->patch->tets.items[face / 4].old_faces[face % 4] = seam ? seam->old_faces[side % 2] : LM_NONE;
    if (seam)
        seam->new_faces[side % 2] = face;
    if (!tangled || (seam && seam->cut))
        return LM_OK;
    LM_TRY(lm_table_intern(&st->face_at, lm_face_key(spots), &other, s->job));
    if (other != face)
        join_across(st, face, other);
    return LM_OK;
}

/* Tells the groups at the corners of a face which old nodes were there. */
static void inherit_nodes(stitcher *st, lm_index face)
{
    lm_index old = st->s->patch->tets.items[face / 4].old_faces[face % 4], nodes[3];
    if (old == LM_NONE)
        return;
    lm_old_face_nodes(st->s, old, nodes);
    for (int j = 0; j < 3; j++) {
        lm_index corner = face / 4 * 4 + LM_FACE[face % 4][j], at = spot_of(st, corner);
        for (int k = 0; k < 3 && st->spots[at].tangled; k++)
            if (lm_node_point(st->s, nodes[k]) == at)
                st->owners[lm_sets_root(st->groups, corner)] = nodes[k];
    }
}

/* Replaces *node, which is LM_NONE or the old node to copy, by a new one. */
static lm_status add_node(stitcher *st, lm_index corner, lm_index *node)
{
    lm_surgery *s = st->s;
    lm_new_node added = {.original = *node, .corner = st->spots[spot_of(st, corner)].corner};
    memcpy(added.xyz, s->mesh->xyz[s->mesh->tets[corner / 4][corner % 4]], sizeof added.xyz);
    *node = (lm_index)(s->request->node_count + s->patch->nodes.count);
    return LM_PUSH(s->patch->nodes, added, s->job);
}

/* A group's root is its first corner, so it is settled before the others ask. */
static lm_status settle_group(stitcher *st, lm_index root, const spot *at)
{
    lm_index *node = &st->owners[root], claimant = root;
    if (*node == LM_NONE)
        *node = at->node;
    if (*node != LM_NONE && at->cracked)
        LM_TRY(lm_table_intern(&st->claimed, lm_id_key(*node), &claimant, st->s->job));
    return *node == LM_NONE || claimant != root ? add_node(st, root, node) : LM_OK;
}

static lm_status settle_corner(stitcher *st, lm_index corner)
{
    spot *at = &st->spots[spot_of(st, corner)];
    lm_index root = lm_sets_root(st->groups, corner);
    if (at->tangled && root == corner)
        LM_TRY(settle_group(st, root, at));
    if (!at->tangled && at->node == LM_NONE)
        LM_TRY(add_node(st, corner, &at->node));
    st->s->patch->tets.items[corner / 4].nodes[corner % 4] = at->tangled ? st->owners[root] : at->node;
    return LM_OK;
}

static lm_status require_whole_walls(const lm_surgery *s)
{
    for (size_t side = 0; side < 2 * s->model->complex.walls.count; side++) {
        lm_index region = s->model->complex.sides[side / 2][side % 2];
        if (region != LM_NONE && s->region_tets[region] != LM_NONE && s->seams[side / 2].new_faces[side % 2] == LM_NONE)
            return LM_FAIL(s->job, LM_INTERNAL, "the hollow round the surface could not be filled with whole faces");
    }
    return LM_OK;
}

static lm_status stitch(stitcher *st)
{
    lm_surgery *s = st->s;
    lm_index count = 4 * (lm_index)s->mesh->tet_count;
    LM_TRY(find_spots(st));
    LM_TRY(lm_sets_new(&st->groups, count, s->job));
    LM_TRY(LM_NEW(st->owners, count, s->job));
    lm_fill_none(st->owners, count);
    LM_TRY(LM_RESERVE(s->patch->tets, s->mesh->tet_count, s->job));
    s->patch->tets.count = s->mesh->tet_count;
    for (lm_index face = 0; face < count; face++)
        LM_TRY(visit_face(st, face));
    LM_TRY(require_whole_walls(s));
    for (lm_index face = 0; face < count; face++)
        inherit_nodes(st, face);
    for (lm_index corner = 0; corner < count; corner++)
        LM_TRY(settle_corner(st, corner));
    for (lm_index node = 0; node < s->request->node_count; node++)
        if (s->marks[node] & LM_IN_HOLLOW && lm_node_point(s, node) == LM_NONE)
            LM_TRY(LM_PUSH(s->patch->dropped, node, s->job));
    return LM_OK;
}

lm_status lm_stitch_nodes(lm_surgery *s)
{
    stitcher st = {.s = s};
    lm_status status = stitch(&st);
    free(st.spots);
    free(st.groups);
    free(st.owners);
    lm_table_release(&st.face_at);
    lm_table_release(&st.claimed);
    return status;
}
