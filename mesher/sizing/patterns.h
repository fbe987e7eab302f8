/* Patterns: places that ask for a size, which fades with distance. Where they overlap the finest wins. This is the
 * fuzzy superposition of node patterns, with node density as the membership function. */
#ifndef LM_SIZING_PATTERNS_H
#define LM_SIZING_PATTERNS_H

#include "mesher/geometry/bvh.h"

/* No size grows faster than this with distance. */
#define LM_STEEPEST 1.0

typedef struct {
    double xyz[3];
    double size;
} lm_sized_point;

/* The size holds up to `radius` from the piece, and then grows by `growth` per unit of distance. */
typedef struct {
    double radius, growth;
} lm_fade;

typedef enum { LM_BALL = 1, LM_ROD = 2, LM_SLAB = 3, LM_MAP_TET = 4, LM_BLOCK } lm_source_kind;

static inline size_t lm_source_corners(lm_source_kind kind)
{
    return kind == LM_BLOCK ? 2 : (size_t)kind;
}

/* One piece of a pattern: a point, segment, triangle, tet or box. Only in a tet do the corners' sizes differ. */
typedef struct {
    lm_index corners[4];
    lm_source_kind kind;
    lm_fade fade;
} lm_source;

/* Starts as all zeros. */
typedef struct {
    LM_LIST(lm_sized_point) points;
    LM_LIST(lm_source) list;
} lm_sources;

/* Appends a piece that is not a tet. `xyz` holds its corners; those of a box are two opposite ones. */
lm_status lm_sources_add(lm_sources *sources, lm_source_kind kind, const double *xyz, double size, lm_fade fade,
                         lm_job *job);
void lm_sources_release(lm_sources *sources);

/* The finest that anything in a cell of the hierarchy asks for. */
typedef struct {
    double size;
    lm_fade fade;
} lm_wish;

/* Starts as all zeros, which asks for nothing. */
typedef struct {
    const lm_sources *sets[2]; /* items count through both */
    double gradation;          /* the limit on growth, before scaling */
    double scale;              /* multiplies every size and growth */
    double steepest;           /* the limit on growth, after scaling */
    lm_bvh bvh;
    lm_wish *wishes; /* for each node of the hierarchy */
} lm_patterns;

/* Both sets of sources must outlast the patterns. The caller sets the gradation, the scale and the limit. */
lm_status lm_patterns_build(lm_patterns *patterns, const lm_sources *first, const lm_sources *second, lm_job *job);
void lm_patterns_release(lm_patterns *patterns);

/* The size that the patterns ask for at a point, or `most` if that is smaller. */
double lm_patterns_size(const lm_patterns *patterns, const double point[3], double most);

#endif
