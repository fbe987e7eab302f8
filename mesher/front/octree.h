/* An octree of triangles that come and go. Each sits in the leaf that holds the middle of its box, and each cell keeps
 * a box round all that is in it, so triangles of any mix of sizes are stored once. */
#ifndef LM_FRONT_OCTREE_H
#define LM_FRONT_OCTREE_H

#include "mesher/base/memory.h"
#include "mesher/geometry/box.h"

typedef float lm_floats __attribute__((vector_size(16)));

/* A box in the octree's own single-precision coordinates. Rounding keeps order, so boxes that met still meet. */
typedef struct {
    lm_floats low, high;
} lm_extent;

/* A segment or a point repeats its last node. */
typedef struct {
    lm_extent extent;
    lm_index node[3];
    lm_index item;
} lm_entry;

typedef LM_LIST(lm_entry) lm_entries;

typedef struct {
    lm_extent extent;
    lm_entries entries; /* of a leaf */
    lm_index children;  /* the first of eight; 0 in a leaf */
    lm_index count;     /* of the entries in and below it */
} lm_octant;

/* Starts as all zeros. */
typedef struct {
    lm_vec origin;
    double scale;
    LM_LIST(lm_octant) cells;
} lm_octree;

lm_status lm_octree_begin(lm_octree *tree, const lm_box *box, lm_job *job);
void lm_octree_release(lm_octree *tree);

lm_status lm_octree_add(lm_octree *tree, const lm_entry *entry, lm_job *job);

/* The item must be there, with this extent. */
void lm_octree_remove(lm_octree *tree, lm_extent extent, lm_index item);

enum { LM_MOST_FINDS = 400 };

/* Valid until the octree changes. */
typedef struct {
    size_t count;
    const lm_entry *items[LM_MOST_FINDS];
} lm_finds;

/* Lists the entries that meet an extent. False when there are too many, which bounds the work among needles. */
bool lm_octree_search(const lm_octree *tree, lm_extent extent, lm_finds *found);

static inline lm_floats lm_octree_place(const lm_octree *tree, const double point[3])
{
    lm_vec p = lm_scale(tree->scale, lm_sub(lm_load(point), tree->origin));
    return (lm_floats){(float)p.x, (float)p.y, (float)p.z, 0};
}

static inline lm_extent lm_extent_of(const lm_octree *tree, const lm_box *box)
{
    return (lm_extent){lm_octree_place(tree, box->low), lm_octree_place(tree, box->high)};
}

static inline bool lm_extents_meet(const lm_extent *a, const lm_extent *b)
{
    typedef int64_t halves __attribute__((vector_size(16)));
    halves apart = (halves)((a->low > b->high) | (b->low > a->high));
    return !(apart[0] | apart[1]);
}

#endif
