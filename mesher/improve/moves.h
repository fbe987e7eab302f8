/* Local operations on one poor tet. Each happens only if every tet that it makes is better than `floor`. */
#ifndef LM_IMPROVE_MOVES_H
#define LM_IMPROVE_MOVES_H

#include "mesher/improve/quality.h"
#include "mesher/improve/star.h"
#include "mesher/tets/ring.h"

/* Removes one of its edges. */
bool lm_try_edge_removal(lm_editor *editor, lm_index t, double floor);

/* Joins a node of it or beside it to the boundary of a cavity grown round it. That covers the 2-3 flip, multi-face
 * removal and collapse. */
bool lm_try_cone(lm_editor *editor, lm_index t, double floor, size_t most);

/* Moves one of its free nodes. */
bool lm_try_smoothing(lm_editor *editor, lm_index t, double floor, double enough);

/* Cones a cavity from a new node, growing the one and moving the other in turn. Free nodes in the cavity vanish. */
bool lm_try_insertion(lm_editor *editor, lm_index t, double floor, double enough, int growth);

/* Tries all ways of filling a small cavity round it on the same nodes. */
bool lm_try_reconnection(lm_editor *editor, lm_index t, double floor);

/* Changes a neighbour, perhaps for the worse, but makes no tet as poor as this one. */
void lm_try_unsettling(lm_editor *editor, lm_index t, double enough);

/* Moves a node whose ball is the cavity. */
void lm_move_node(lm_editor *editor, lm_index node, lm_vec place);

#endif
