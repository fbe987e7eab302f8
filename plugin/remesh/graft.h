/* What the steps of the remesher share. */
#ifndef LM_REMESH_GRAFT_H
#define LM_REMESH_GRAFT_H

#include "plugin/objects/arrays.h"
#include "plugin/remesh/remesher.h"

/* The new triangles that go by one name in the solid. */
typedef struct {
    const char *name;
    const char *geological_type;
    bool crack;
    lm_reals xyz;        /* nine a triangle, in the mesher's coordinates */
    lm_indices vertices; /* three a triangle, counting through all shapes */
} lm_scion;

typedef struct {
    const lm_msolid *old;
    const lm_collection *surfaces;
    lm_msolid *solid;
    lm_lineage *lineage;
    lm_job *job;
    double scale[3];          /* as in lm_binding */
    LM_LIST(lm_scion) scions; /* scion k is insertion k */
} lm_graft;

/* Groups the surfaces' triangles into scions, leaving out those that the solid has already. */
lm_status lm_choose_scions(lm_graft *graft, lm_name_list cracks);

/* These fill the new solid: its nodes, tets and properties, and then its sets and cracks. */
lm_status lm_graft_mesh(lm_graft *graft);
lm_status lm_graft_sets(lm_graft *graft);

/* The face set with the faces of this name that are open (their minus side) or not; or LM_NONE. */
lm_index lm_set_named(const lm_msolid *solid, const char *name, bool open);

#endif
