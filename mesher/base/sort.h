/* Sorting by integer keys. */
#ifndef LM_BASE_SORT_H
#define LM_BASE_SORT_H

#include "mesher/base/memory.h"

#include <string.h>

typedef struct {
    uint64_t key;
    lm_index item;
} lm_keyed;

/* Stable, in time linear in the count and in the number of key bytes that vary. */
lm_status lm_sort_keyed(lm_keyed *entries, size_t count, lm_job *job);

/* The end of the run of equal keys that starts at `first`. */
static inline size_t lm_keyed_run_end(const lm_keyed *entries, size_t first, size_t count)
{
    size_t end = first + 1;
    while (end < count && entries[end].key == entries[first].key)
        end++;
    return end;
}

/* A stable sort for a comparison that needs context. `before` says whether a must come before b. */
typedef bool lm_before_fn(const void *context, lm_index a, lm_index b);
lm_status lm_sort_indices(lm_index *items, size_t count, lm_before_fn *before, const void *context, lm_job *job);

/* Scrambles the bits of a number: the mesher's only source of randomness (SplitMix64's finaliser). */
static inline uint64_t lm_scramble(uint64_t x)
{
    x += 0x9e3779b97f4a7c15u;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9u;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebu;
    return x ^ (x >> 31);
}

/* The same for equal coordinates. */
static inline uint64_t lm_hash_place(const double xyz[3])
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        double x = xyz[axis] + 0.0; /* -0 becomes 0 */
        uint64_t bits;
        memcpy(&bits, &x, sizeof bits);
        hash = lm_scramble(hash ^ bits);
    }
    return hash;
}

/* A number in [-1, 1) that depends on the seed alone. */
static inline double lm_noise(uint64_t seed)
{
    return (double)(lm_scramble(seed) >> 11) * 0x1p-52 - 1;
}

#endif
