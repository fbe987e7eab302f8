#include "mesher/front/queue.h"

/* A face's `turn` is one of these, or WAITING + its class. It tells the face from earlier ones in its slot, whose
 * entries may still be in the lists. */
enum { NOT_QUEUED, DUE, WAITING };

enum { LARGE_GENERATION = 512 };

static int size_class(const lm_front *front, const lm_front_face *face)
{
    lm_vec normal =
        lm_scale(front->octree.scale * front->octree.scale, lm_normal(LM_PLACES3(&front->mesh, face->node)));
    int exponent = ilogb(lm_min(lm_max(lm_dot(normal, normal), 0x1p-240), 0x1p8));
    return (exponent + 240) / 4;
}

bool lm_queue_push(lm_front *front, lm_index face)
{
    int size = size_class(front, &front->faces.items[face]);
    front->faces.items[face].turn = (uint8_t)(WAITING + size);
    front->queue->occupied |= (uint64_t)1 << size;
    return lm_front_check(front, LM_PUSH(front->queue->classes[size].next, face, front->job));
}

void lm_queue_all(lm_front *front)
{
    for (lm_index f = 0; f < front->faces.count && front->status == LM_OK; f++)
        if (!lm_face_is_spare(&front->faces.items[f]) && front->faces.items[f].turn == NOT_QUEUED)
            lm_queue_push(front, f);
}

static lm_status begin_generation(lm_front *front, int size)
{
    lm_size_class *peers = &front->queue->classes[size];
    LM_TRY(LM_RESERVE(peers->current, peers->next.count, front->job));
    peers->current.count = peers->served = 0;
    for (size_t k = 0; k < peers->next.count; k++) {
        lm_front_face *face = &front->faces.items[peers->next.items[k]];
        if (lm_face_is_spare(face) || face->turn != WAITING + size)
            continue;
        face->turn = DUE;
        peers->current.items[peers->current.count++] =
            (lm_keyed){front->nodes.items[face->node[0]].rank, peers->next.items[k]};
    }
    peers->next.count = 0;
    if (peers->current.count == 0)
        front->queue->occupied &= ~((uint64_t)1 << size);
    return peers->current.count < LARGE_GENERATION
               ? LM_OK
               : lm_sort_keyed(peers->current.items, peers->current.count, front->job);
}

lm_index lm_queue_pop(lm_front *front)
{
    while (front->queue->occupied && front->status == LM_OK) {
        int size = __builtin_ctzll(front->queue->occupied);
        lm_size_class *peers = &front->queue->classes[size];
        if (peers->served == peers->current.count) {
            lm_front_check(front, begin_generation(front, size));
            continue;
        }
        lm_index f = peers->current.items[peers->served++].item;
        if (!lm_face_is_spare(&front->faces.items[f]) && front->faces.items[f].turn == DUE) {
            front->faces.items[f].turn = NOT_QUEUED;
            return f;
        }
    }
    return LM_NONE;
}
