/* The remesher: a solid and new surfaces in, a solid that holds the surfaces out. */
#ifndef LM_REMESH_REMESHER_H
#define LM_REMESH_REMESHER_H

#include "mesher/remesh/remesh.h"
#include "plugin/tessellator/tessellator.h"

/* All zeros gives the defaults. */
typedef struct {
    lm_name_list cracks; /* names of new surfaces, or of the solid's crack that they continue */
    int engine;          /* an lm_engine */
    int effort;          /* an lm_effort */
    const bool *pinned;  /* for each node of the solid, whether it must stay; may be NULL */
} lm_remesher_options;

/* Where the new solid came from. Starts as all zeros. */
typedef struct {
    lm_patch patch;
    lm_index *node_numbers; /* in the new solid, of each old node and then each of the patch; LM_NONE if dropped */
    lm_index *tet_numbers;  /* of each tet of the patch */
} lm_lineage;

/* A surface with the name of one of the solid's surfaces or cracks continues it. Properties are interpolated on new
 * nodes, and new tets take those of the old tet at their centre. The caller releases `solid` and `lineage`, also after
 * a failure. */
lm_status lm_remesher_run(const lm_msolid *old, const lm_collection *surfaces, const lm_remesher_options *options,
                          lm_msolid *solid, lm_lineage *lineage, lm_job *job);

void lm_lineage_release(lm_lineage *lineage);

#endif
