/* Which mid-edge nodes are held. */
#ifndef LM_DECK_EDGE_SUPPORTS_H
#define LM_DECK_EDGE_SUPPORTS_H

#include "neutralfile/deck/deck.h"

/* Fixes the mid-edge nodes of supported faces, in a 10-node deck whose corners are already fixed as the solid's are.
 * `face_supports` is as in lm_conditions, and may be NULL. */
lm_status lm_deck_fix_edges(lm_deck *deck, const lm_msolid *solid, const uint8_t *face_supports, lm_job *job);

#endif
