/* The stages of a survey, in the order in which they run. Each adds the defects that it finds to the model. */
#ifndef LM_SURFACE_SURVEY_H
#define LM_SURFACE_SURVEY_H

#include "mesher/surface/model.h"

/* Makes the points and walls of the complex. */
lm_status lm_survey_weld(lm_model *model, lm_job *job);

/* Finds zero-area and crossing walls. */
lm_status lm_survey_crossings(lm_model *model, lm_job *job);

/* Matches regions with declarations, finding leaks; then renumbers and measures them. */
lm_status lm_survey_declarations(lm_model *model, lm_job *job);
lm_status lm_survey_measure(lm_model *model, lm_job *job);

/* Finds holes, walls outside every region, and bodies that are nearly closed. */
lm_status lm_survey_openings(lm_model *model, lm_job *job);

/* Makes wires and loose points of the segments and points that can be kept. */
lm_status lm_survey_lines(lm_model *model, lm_job *job);

/* Finds near-duplicate vertices on free edges or, when thorough, anywhere, and then needles and wedges too. */
lm_status lm_survey_slivers(lm_model *model, bool thorough, lm_job *job);

/* ---- Reporting ---- */

/* A defect of one object, or of two, at a place. */
lm_defect lm_defect_at(lm_defect_kind kind, lm_severity severity, lm_index object, lm_index other, lm_vec place);

/* Adds a defect, drawn by `count` cells of `cell_size` points each. */
lm_status lm_report_defect(lm_model *model, lm_defect defect, int cell_size, const lm_index *points, size_t count,
                           lm_job *job);

/* Adds a defect that is drawn by one wall, or by two when `other` is not LM_NONE. */
lm_status lm_report_walls(lm_model *model, lm_defect defect, lm_index wall, lm_index other, lm_job *job);

/* Adds a copy of a defect for each connected piece of some edges, placed on that piece and with its length as the
 * measure. Each edge is given as a fan member, whose wall names the object. */
lm_status lm_report_rims(lm_model *model, lm_defect defect, const lm_indices *members, lm_job *job);

#endif
