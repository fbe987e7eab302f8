/* A TSolid or LightTSolid as its records give it, before it is assembled into an MSolid. */
#ifndef LM_GOCAD_SOLID_DRAFT_H
#define LM_GOCAD_SOLID_DRAFT_H

#include "plugin/formats/gocad/notes.h"
#include "plugin/formats/gocad/reader.h"

/* Corners index the object's vertices, among which are the ATOMs. */
typedef struct {
    lm_msolid solid;
    lm_notes notes;
    lm_indices corners, tet_regions;
    lm_name_table region_names;
    lm_name_table surface_names;
    LM_LIST(lm_indices) surface_corners;
} lm_solid_draft;

/* Completes draft->solid: welds the ATOMs, makes every tet positive, and puts the tets in order of region. */
lm_status lm_solid_draft_assemble(lm_solid_draft *draft, lm_gocad_object *object);

#endif
