/* The user's wishes about size, applied to one model. */
#ifndef LM_DRIVER_SIZES_H
#define LM_DRIVER_SIZES_H

#include "mesher/driver/mesh.h"

/* Builds work->field, scaled to the budget of nodes if there is one. Refuses sizes that memory cannot hold. */
lm_status lm_choose_sizes(lm_work *work, lm_job *job);

/* Multiplies all that the field asks for, except the sizes of the walls themselves. */
void lm_scale_field(lm_work *work, double factor);

/* Warns of each surface and line whose cells, which stay whole, are far larger than the size asked there. */
lm_status lm_warn_of_coarse_cells(const lm_work *work, lm_job *job);

/* The budget's part in choosing sizes, and its stages after filling and at the end. */
lm_status lm_budget_scale_field(lm_work *work, lm_job *job);
lm_status lm_budget_judge_filling(lm_work *work, lm_job *job);
lm_status lm_budget_close(lm_work *work, lm_job *job);

#endif
