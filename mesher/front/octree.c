#include "mesher/front/octree.h"

/* Below MOST_DEPTH single precision no longer tells the halves of a cell apart. */
enum { LEAF_SIZE = 48, MOST_DEPTH = 22 };

static const lm_extent NOWHERE = {{INFINITY, INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, -INFINITY, 0}};

/* A cell on the way down from the root, which spans -1 to 1. */
typedef struct {
    lm_index cell;
    int depth;
    lm_floats centre;
    float half;
} descent;

static int octant_of(const descent *at, const lm_extent *extent)
{
    lm_floats offset = extent->low + extent->high - 2 * at->centre;
    return (offset[0] > 0) + 2 * (offset[1] > 0) + 4 * (offset[2] > 0);
}

static void descend(const lm_octree *tree, descent *at, const lm_extent *extent)
{
    static const lm_floats WAYS[8] = {{-1, -1, -1}, {1, -1, -1}, {-1, 1, -1}, {1, 1, -1},
                                      {-1, -1, 1},  {1, -1, 1},  {-1, 1, 1},  {1, 1, 1}};
    int octant = octant_of(at, extent);
    at->cell = tree->cells.items[at->cell].children + octant;
    at->depth++;
    at->half /= 2;
    at->centre += at->half * WAYS[octant];
}

static void widen(lm_extent *extent, const lm_extent *other)
{
    lm_extent wider;
    for (int k = 0; k < 4; k++) {
        wider.low[k] = extent->low[k] < other->low[k] ? extent->low[k] : other->low[k];
        wider.high[k] = extent->high[k] > other->high[k] ? extent->high[k] : other->high[k];
    }
    *extent = wider;
}

static lm_status add_cells(lm_octree *tree, size_t count, lm_job *job)
{
    for (size_t k = 0; k < count; k++)
        LM_TRY(LM_PUSH(tree->cells, (lm_octant){.extent = NOWHERE}, job));
    return LM_OK;
}

lm_status lm_octree_begin(lm_octree *tree, const lm_box *box, lm_job *job)
{
    tree->origin = lm_box_centre(box);
    tree->scale = 2 / lm_box_longest_side(box);
    return add_cells(tree, 1, job);
}

void lm_octree_release(lm_octree *tree)
{
    for (size_t k = 0; k < tree->cells.count; k++)
        free(tree->cells.items[k].entries.items);
    free(tree->cells.items);
    *tree = (lm_octree){0};
}

static void count_in(lm_octant *cell, const lm_entry *entry)
{
    widen(&cell->extent, &entry->extent);
    cell->count++;
}

static lm_status split(lm_octree *tree, const descent *at, lm_job *job)
{
    lm_index children = (lm_index)tree->cells.count;
    LM_TRY(add_cells(tree, 8, job));
    lm_octant *cell = &tree->cells.items[at->cell];
    for (size_t k = 0; k < cell->entries.count; k++) {
        const lm_entry *entry = &cell->entries.items[k];
        lm_octant *child = &tree->cells.items[children + octant_of(at, &entry->extent)];
        count_in(child, entry);
        LM_TRY(LM_PUSH(child->entries, *entry, job));
    }
    free(cell->entries.items);
    cell->entries = (lm_entries){0};
    cell->children = children;
    return LM_OK;
}

lm_status lm_octree_add(lm_octree *tree, const lm_entry *entry, lm_job *job)
{
    descent at = {.half = 1};
    for (; tree->cells.items[at.cell].children; descend(tree, &at, &entry->extent))
        count_in(&tree->cells.items[at.cell], entry);
    lm_octant *leaf = &tree->cells.items[at.cell];
    count_in(leaf, entry);
    LM_TRY(LM_PUSH(leaf->entries, *entry, job));
    return leaf->count > LEAF_SIZE && at.depth < MOST_DEPTH ? split(tree, &at, job) : LM_OK;
}

/* A cell's extent shrinks only when it empties, which the passing front soon makes it do. */
void lm_octree_remove(lm_octree *tree, lm_extent extent, lm_index item)
{
    lm_octant *cell;
    for (descent at = {.half = 1};; descend(tree, &at, &extent)) {
        cell = &tree->cells.items[at.cell];
        if (--cell->count == 0)
            cell->extent = NOWHERE;
        if (!cell->children)
            break;
    }
    lm_entry *entry = cell->entries.items;
    while (entry->item != item)
        entry++;
    *entry = cell->entries.items[--cell->entries.count];
    if (cell->count == 0) {
        free(cell->entries.items);
        cell->entries = (lm_entries){0};
    }
}

bool lm_octree_search(const lm_octree *tree, lm_extent extent, lm_finds *found)
{
    const lm_octant *cells = tree->cells.items;
    lm_index stack[8 * MOST_DEPTH + 8];
    const lm_entry **out = found->items;
    size_t count = 0;
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const lm_octant *cell = &cells[stack[--depth]];
        if (cell->children) {
#pragma GCC unroll 8
            for (lm_index child = cell->children, k = 0; k < 8; k++) {
                stack[depth] = child + k;
                depth += lm_extents_meet(&cells[child + k].extent, &extent);
            }
            continue;
        }
        if (count + cell->count > LM_MOST_FINDS)
            return false;
        const lm_entry *entries = cell->entries.items;
        for (size_t k = 0, end = cell->count; k < end; k++) {
            out[count] = &entries[k];
            count += lm_extents_meet(&entries[k].extent, &extent);
        }
    }
    found->count = count;
    return true;
}
