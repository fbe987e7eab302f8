/* Point location and Bowyer-Watson insertion. */
#ifndef LM_TETS_INSERT_H
#define LM_TETS_INSERT_H

#include "mesher/tets/cavity.h"

/* The tet that holds a point, found by a walk from tet `start`; or LM_NONE if it is blocked, leaves the frame, or
 * would cross a wall without `through_walls`. */
lm_index lm_locate(lm_editor *editor, lm_index start, const double point[3], bool through_walls);

/* Starts a cavity with the tets whose spheres hold a point, as far as they connect to tet `t` without crossing a wall,
 * and lists its facets. Gives up on meeting a node within `clearance` of the point, which must be the xyz of a node. */
bool lm_cavity_of_conflicts(lm_editor *editor, lm_index t, const double point[3], double clearance);

/* Once walls and flips have spoiled the Delaunay property, a point may not see all of its cavity. This drops tets
 * until it does, and fails if the first would have to go. It leaves the cavity bounded. */
bool lm_cavity_trim(lm_editor *editor, const double point[3]);

#endif
