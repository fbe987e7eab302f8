/* An approximate inverse of the stiffness matrix: its Cholesky factor, by CHOLMOD. */
#ifndef LM_SOLVER_FACTOR_H
#define LM_SOLVER_FACTOR_H

#include "neutralfile/deck/deck.h"

typedef struct lm_factor lm_factor;

/* The caller destroys *factor, also after a failure. */
lm_status lm_factor_new(const lm_deck *deck, int threads, lm_factor **factor, lm_job *job);
void lm_factor_destroy(lm_factor *factor);

/* Both vectors hold three numbers for each node of the deck. Fixed directions get no displacement. */
lm_status lm_factor_solve(lm_factor *factor, const double *forces, double *displacements, lm_job *job);

#endif
