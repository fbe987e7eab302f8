#include "mesher/front/queue.h"

#include <string.h>

/* The exponent of the area, halved. Faces of one class go by age, which lays tets in layers and keeps the work in
 * the cache. */
static uint64_t size_class(const lm_front *front, const lm_front_face *face)
{
    double area = lm_length(lm_normal(LM_PLACES3(&front->mesh, face->node)));
    uint64_t bits;
    memcpy(&bits, &area, sizeof bits);
    return bits >> 53;
}

bool lm_queue_push(lm_front *front, lm_index face)
{
    lm_front_face *queued = &front->faces.items[face];
    queued->ticket = front->tickets++;
    lm_keyed entry = {size_class(front, queued) << 32 | queued->ticket, face};
    if (!lm_front_check(front, LM_PUSH(front->queue, entry, front->job)))
        return false;
    lm_keyed *heap = front->queue.items;
    size_t at = front->queue.count - 1;
    for (; at > 0 && heap[(at - 1) / 2].key > entry.key; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
    return true;
}

bool lm_queue_all(lm_front *front)
{
    front->queue.count = 0;
    for (lm_index face = 0; face < front->faces.count; face++)
        if (!lm_face_is_spare(&front->faces.items[face]) && !lm_queue_push(front, face))
            return false;
    return true;
}

/* `count` entries remain; the one past them is sifted down. */
static lm_keyed take_least(lm_keyed *heap, size_t count)
{
    lm_keyed least = heap[0], last = heap[count];
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += heap[child + 1].key < heap[child].key;
        if (last.key <= heap[child].key)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return least;
}

lm_index lm_queue_pop(lm_front *front)
{
    while (front->queue.count > 0) {
        lm_keyed entry = take_least(front->queue.items, --front->queue.count);
        const lm_front_face *face = &front->faces.items[entry.item];
        if (!lm_face_is_spare(face) && face->ticket == (uint32_t)entry.key)
            return entry.item;
    }
    return LM_NONE;
}
