#include "mesher/front/front.h"

#include "mesher/front/queue.h"
#include "mesher/geometry/hilbert.h"

enum { RANK_BITS = 24 };

bool lm_front_begin(lm_front *front, const lm_box *box)
{
    front->box = *box;
    return lm_front_check(front, lm_octree_begin(&front->octree, box, front->job)) &&
           lm_front_check(front, LM_NEW_ZEROS(front->queue, 1, front->job)) &&
           lm_front_check(front, LM_NEW(front->near, 1, front->job));
}

void lm_front_retire(lm_front *front)
{
    free(front->faces.items);
    free(front->spare_faces.items);
    free(front->obstacles.items);
    lm_octree_release(&front->octree);
    for (size_t k = 0; front->queue && k < LM_COUNT(front->queue->classes); k++) {
        free(front->queue->classes[k].current.items);
        free(front->queue->classes[k].next.items);
    }
    free(front->queue);
    free(front->near);
    free(front->shell.items);
    free(front->rim.items);
    *front = (lm_front){.status = front->status, .mesh = front->mesh, .phases = front->phases, .nodes = front->nodes};
}

void lm_front_release(lm_front *front)
{
    lm_front_retire(front);
    lm_tets_release(&front->mesh);
    free(front->phases.items);
    free(front->nodes.items);
    *front = (lm_front){0};
}

/* ---- Nodes ---- */

lm_index lm_front_add_node(lm_front *front, lm_vec place, lm_index point)
{
    lm_index node = (lm_index)front->nodes.count;
    if (!lm_front_check(front, lm_tets_add_nodes(&front->mesh, 1, front->job)) ||
        !lm_front_check(front, LM_PUSH(front->nodes, ((lm_front_node){.point = point, .corner = LM_NONE}), front->job)))
        return LM_NONE;
    lm_store(front->mesh.nodes[node].xyz, place);
    return node;
}

void lm_front_drop_node(lm_front *front)
{
    front->mesh.node_count = --front->nodes.count;
}

void lm_front_keep_node(lm_front *front, lm_index node)
{
    const double *place = lm_xyz(&front->mesh, node);
    front->mesh.sizes[node] = (float)lm_spacing_at(front->spacing, place, front->region);
    front->nodes.items[node].rank = (uint32_t)(lm_hilbert_key(&front->box, place) >> (LM_HILBERT_BITS - RANK_BITS));
}

/* ---- Faces ---- */

static lm_extent extent_of(const lm_front *front, const lm_index nodes[3])
{
    lm_box box = lm_front_box(front, nodes);
    return lm_extent_of(&front->octree, &box);
}

static bool index_item(lm_front *front, const lm_index n[3], lm_index item)
{
    lm_entry entry = {extent_of(front, n), {n[0], n[1], n[2]}, item};
    return lm_front_check(front, lm_octree_add(&front->octree, &entry, front->job));
}

bool lm_front_add_obstacle(lm_front *front, lm_index a, lm_index b)
{
    if (!lm_front_check(front, LM_RESERVE(front->obstacles, front->obstacles.count + 1, front->job)))
        return false;
    front->obstacles.items[front->obstacles.count][0] = a;
    front->obstacles.items[front->obstacles.count++][1] = b;
    return index_item(front, (lm_index[]){a, b, b}, LM_NONE);
}

bool lm_front_add_face(lm_front *front, const lm_index nodes[3], lm_index behind)
{
    lm_index f = (lm_index)front->faces.count;
    if (front->spare_faces.count > 0)
        f = front->spare_faces.items[--front->spare_faces.count];
    else if (!lm_front_check(front, LM_PUSH(front->faces, (lm_front_face){0}, front->job)))
        return false;
    lm_front_face *faces = front->faces.items;
    faces[f] = (lm_front_face){.behind = behind};
    for (int k = 0; k < 3; k++) {
        lm_front_node *node = &front->nodes.items[nodes[k]];
        faces[f].node[k] = nodes[k];
        faces[f].next[k] = node->corner;
        faces[f].previous[k] = LM_NONE;
        if (node->corner != LM_NONE)
            faces[node->corner / 4].previous[node->corner % 4] = 4 * f + k;
        node->corner = 4 * f + k;
        node->degree++;
    }
    front->face_count++;
    return index_item(front, nodes, f) && lm_queue_push(front, f);
}

static bool remove_face(lm_front *front, lm_index f)
{
    lm_front_face *faces = front->faces.items;
    lm_octree_remove(&front->octree, extent_of(front, faces[f].node), f);
    for (int k = 0; k < 3; k++) {
        lm_front_node *node = &front->nodes.items[faces[f].node[k]];
        lm_index next = faces[f].next[k], previous = faces[f].previous[k];
        *(previous == LM_NONE ? &node->corner : &faces[previous / 4].next[previous % 4]) = next;
        if (next != LM_NONE)
            faces[next / 4].previous[next % 4] = previous;
        node->degree--;
    }
    faces[f].node[0] = LM_NONE;
    front->face_count--;
    return lm_front_check(front, LM_PUSH(front->spare_faces, f, front->job));
}

lm_index lm_front_find(const lm_front *front, const lm_index nodes[3])
{
    static const uint8_t AFTER[4] = {1, 2, 0, 1};
    const lm_front_node *all = front->nodes.items;
    int k = all[nodes[1]].degree < all[nodes[0]].degree;
    k = all[nodes[2]].degree < all[nodes[k]].degree ? 2 : k;
    for (lm_index corner = all[nodes[k]].corner; corner != LM_NONE;) {
        const lm_front_face *face = &front->faces.items[corner / 4];
        lm_index at = corner % 4;
        if ((face->node[AFTER[at]] == nodes[AFTER[k]]) & (face->node[AFTER[at + 1]] == nodes[AFTER[k + 1]]))
            return corner / 4;
        corner = face->next[at];
    }
    return LM_NONE;
}

/* ---- Tets ---- */

static bool cover_face(lm_front *front, lm_index t, int side)
{
    lm_tet *tets = front->mesh.tets;
    lm_index n[3];
    lm_tet_face(&tets[t], side, n);
    lm_index f = lm_front_find(front, n);
    if (f == LM_NONE)
        return lm_front_add_face(front, (lm_index[]){n[0], n[2], n[1]}, 4 * t + side);
    lm_index behind = tets[t].next[side] = front->faces.items[f].behind;
    if (behind == LM_NONE)
        tets[t].walls |= 1u << side;
    else
        tets[behind / 4].next[behind % 4] = 4 * t + side;
    return remove_face(front, f);
}

bool lm_front_build(lm_front *front, const lm_index nodes[4], lm_phase phase)
{
    lm_tets *mesh = &front->mesh;
    lm_index t = (lm_index)mesh->tet_count;
    if (!lm_front_check(front, lm_tets_add_tets(mesh, 1, front->job)) ||
        !lm_front_check(front, LM_PUSH(front->phases, (uint8_t)phase, front->job)))
        return false;
    mesh->tets[t] = (lm_tet){.node = {nodes[0], nodes[1], nodes[2], nodes[3]},
                             .next = {LM_NONE, LM_NONE, LM_NONE, LM_NONE},
                             .region = front->region};
    front->unreported += lm_volume6(LM_PLACES4(mesh, mesh->tets[t].node)) / 6;
    return cover_face(front, t, 3) && cover_face(front, t, 2) && cover_face(front, t, 1) && cover_face(front, t, 0);
}

static bool uncover_face(lm_front *front, const lm_tet *tet, int side)
{
    lm_index n[3], next = tet->next[side];
    lm_tet_face(tet, side, n);
    if (next != LM_NONE)
        front->mesh.tets[next / 4].next[next % 4] = LM_NONE;
    else if (!lm_tet_has_wall(tet, side))
        return remove_face(front, lm_front_find(front, (lm_index[]){n[0], n[2], n[1]}));
    return lm_front_add_face(front, n, next);
}

bool lm_front_dig(lm_front *front, lm_index t)
{
    lm_tet tet = front->mesh.tets[t];
    if (lm_tet_is_spare(&tet))
        return true;
    front->mesh.tets[t].node[0] = LM_NONE;
    front->unreported -= lm_volume6(LM_PLACES4(&front->mesh, tet.node)) / 6;
    for (int side = 0; side < 4; side++)
        if (!uncover_face(front, &tet, side))
            return false;
    return true;
}

bool lm_front_widen(lm_front *front)
{
    lm_indices tets = {0};
    for (size_t f = 0; f < front->faces.count && front->status == LM_OK; f++) {
        const lm_front_face *face = &front->faces.items[f];
        if (!lm_face_is_spare(face) && face->behind != LM_NONE)
            lm_front_check(front, LM_PUSH(tets, face->behind / 4, front->job));
    }
    for (size_t k = 0; k < tets.count && front->status == LM_OK; k++)
        lm_front_dig(front, tets.items[k]);
    free(tets.items);
    return front->status == LM_OK;
}
