#include "mesher/geometry/hilbert.h"

enum { LEVELS = LM_HILBERT_BITS / 3 };

/* Moves bit k to bit 3k. */
static uint64_t spread(uint64_t x)
{
    x = (x | x << 16) & 0x0000ff0000ffu;
    x = (x | x << 8) & 0x00f00f00f00fu;
    x = (x | x << 4) & 0x0c30c30c30c3u;
    return (x | x << 2) & 0x249249249249u;
}

/* Skilling's method (Programming the Hilbert curve, 2004): undo each level's reflection and exchange of axes, then
 * read the interleaved bits as a Gray code. */
uint64_t lm_hilbert_key(const lm_box *box, const double point[3])
{
    double side = lm_box_longest_side(box), last = (1 << LEVELS) - 1;
    uint32_t x[3];
    for (int axis = 0; axis < 3; axis++)
        x[axis] = side > 0 ? (uint32_t)lm_min(lm_max((point[axis] - box->low[axis]) / side * last, 0), last) : 0;
    for (int level = LEVELS - 1; level > 0; level--) {
        uint32_t below = (1u << level) - 1;
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            uint32_t reflect = 0 - (x[axis] >> level & 1), exchange = (x[0] ^ x[axis]) & below & ~reflect;
            x[0] ^= (below & reflect) | exchange;
            x[axis] ^= exchange;
        }
    }
    uint64_t key = spread(x[0]) << 2 | spread(x[1]) << 1 | spread(x[2]);
    for (int shift = 1; shift < 64; shift *= 2)
        key ^= key >> shift;
    return key;
}
