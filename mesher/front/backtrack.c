/* Back-tracking. A cavity that no tet fits, such as a twisted prism, gives up the tets behind the faces that its
 * middle does not see, until it is star-shaped. A node in the middle then fills it. */
#include "mesher/front/front.h"

enum { MOST_FACES = 160, MOST_DIGS = 12, MOST_NUDGES = 8 };

/* A point sees a face well from this height, as a share of the face's size. */
#define GOOD_HEIGHT 0.1

/* ---- Finding a cavity ---- */

/* The angle through the void from a face to another on its edge a b, up to a full turn. */
static double opening(const lm_tets *mesh, lm_index a, lm_index b, lm_index own, lm_index other)
{
    const double *p = lm_xyz(mesh, a), *q = lm_xyz(mesh, b);
    double angle = lm_angle(lm_normal(p, q, lm_xyz(mesh, own)), lm_normal(p, q, lm_xyz(mesh, other)));
    return lm_volume6(p, q, lm_xyz(mesh, own), lm_xyz(mesh, other)) > 0 && own != other ? angle : 2 * M_PI - angle;
}

/* The face that bounds the same void across an edge. Where cavities touch, several faces share it. */
static lm_index face_across(const lm_front *front, const lm_front_face *face, int edge)
{
    lm_index a = face->node[edge], b = face->node[(edge + 1) % 3], own = face->node[(edge + 2) % 3];
    lm_index best = LM_NONE, best_third = LM_NONE;
    for (lm_index corner = front->nodes.items[b].corner; corner != LM_NONE;) {
        const lm_front_face *other = &front->faces.items[corner / 4];
        lm_index at = corner % 4, third = other->node[(at + 2) % 3];
        if (other->node[(at + 1) % 3] == a && (best == LM_NONE || opening(&front->mesh, a, b, own, third) <
                                                                      opening(&front->mesh, a, b, own, best_third))) {
            best = corner / 4;
            best_third = third;
        }
        corner = other->next[at];
    }
    return best;
}

static bool add_to_shell(lm_front *front, lm_index f)
{
    if (f == LM_NONE || front->faces.items[f].stamp == front->stamp)
        return true;
    front->faces.items[f].stamp = front->stamp;
    return front->shell.count < MOST_FACES && lm_front_check(front, LM_PUSH(front->shell, f, front->job));
}

/* Lists the faces and nodes of the cavity that a face bounds. False when it is too large. */
static bool gather_shell(lm_front *front, lm_index seed)
{
    front->stamp++;
    front->shell.count = front->rim.count = 0;
    if (!add_to_shell(front, seed))
        return false;
    for (size_t k = 0; k < front->shell.count; k++)
        for (int j = 0; j < 3; j++) {
            const lm_front_face *face = &front->faces.items[front->shell.items[k]];
            if (!add_to_shell(front, face_across(front, face, j)) ||
                (lm_front_meets_anew(front, face->node[j]) &&
                 !lm_front_check(front, LM_PUSH(front->rim, face->node[j], front->job))))
                return false;
        }
    return true;
}

/* ---- Making it star-shaped ---- */

/* How far a point is from seeing a face well; negative if it does. */
static double shortfall(const lm_front *front, const lm_front_face *face, lm_vec point, lm_vec *way)
{
    lm_vec normal = lm_normal(LM_PLACES3(&front->mesh, face->node));
    *way = lm_unit(normal);
    return GOOD_HEIGHT * lm_size_of_normal(normal) -
           lm_dot(*way, lm_sub(point, lm_load(lm_xyz(&front->mesh, face->node[0]))));
}

static lm_vec middle_of_rim(const lm_front *front)
{
    const double *first = lm_xyz(&front->mesh, front->rim.items[0]);
    lm_vec sum = {0, 0, 0};
    for (size_t k = 0; k < front->rim.count; k++)
        sum = lm_add(sum, lm_between(first, lm_xyz(&front->mesh, front->rim.items[k])));
    return lm_step(lm_load(first), 1 / (double)front->rim.count, sum);
}

/* Walls cannot be dug away, so the point must move until it sees them. */
static bool clear_walls(const lm_front *front, lm_vec *point)
{
    for (int nudge = 0; nudge < MOST_NUDGES; nudge++) {
        bool clear = true;
        for (size_t k = 0; k < front->shell.count; k++) {
            const lm_front_face *face = &front->faces.items[front->shell.items[k]];
            lm_vec way;
            double missing = face->behind == LM_NONE ? shortfall(front, face, *point, &way) : 0;
            if (missing > 0) {
                *point = lm_step(*point, 1.5 * missing, way);
                clear = false;
            }
        }
        if (clear)
            return true;
    }
    return false;
}

/* Lists the tets behind the faces that the point sees badly, and returns their count. */
static size_t list_hiding_tets(const lm_front *front, lm_vec point, lm_index tets[MOST_FACES])
{
    size_t count = 0;
    for (size_t k = 0; k < front->shell.count; k++) {
        const lm_front_face *face = &front->faces.items[front->shell.items[k]];
        lm_vec way;
        if (face->behind != LM_NONE && shortfall(front, face, point, &way) > 0)
            tets[count++] = face->behind / 4;
    }
    return count;
}

/* Digs tets out of the cavity's side, and gathers it anew. */
static bool enlarge(lm_front *front, const lm_index *tets, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (!lm_front_dig(front, tets[k]))
            return false;
    for (size_t k = 0; k < front->shell.count; k++)
        if (!lm_face_is_spare(&front->faces.items[front->shell.items[k]]))
            return gather_shell(front, front->shell.items[k]);
    return false;
}

/* ---- Filling it ---- */

/* A wire, a loose point or an island may still be in the way. */
static bool cone_fits(lm_front *front, lm_index apex)
{
    lm_box box = lm_box_around(lm_xyz(&front->mesh, apex), 0);
    for (size_t k = 0; k < front->rim.count; k++)
        lm_box_add(&box, lm_xyz(&front->mesh, front->rim.items[k]));
    bool fits = lm_front_look(front, &box);
    for (size_t k = 0; fits && k < front->shell.count; k++) {
        const lm_index *n = front->faces.items[front->shell.items[k]].node;
        fits = lm_front_fits(front, (lm_index[]){n[0], n[1], n[2], apex});
    }
    return fits;
}

static void fill_from(lm_front *front, lm_vec point)
{
    lm_index apex = lm_front_add_node(front, point, LM_NONE);
    if (apex == LM_NONE)
        return;
    if (!cone_fits(front, apex)) {
        lm_front_drop_node(front);
        return;
    }
    lm_front_keep_node(front, apex);
    for (size_t k = 0; k < front->shell.count && front->status == LM_OK; k++) {
        const lm_index *n = front->faces.items[front->shell.items[k]].node;
        lm_front_build(front, (lm_index[]){n[0], n[1], n[2], apex}, LM_BY_BACKTRACKING);
    }
}

/* The point stays once the cavity has some room, so all digging is towards one star. */
static void close_cavity(lm_front *front, lm_index seed)
{
    if (!gather_shell(front, seed))
        return;
    lm_vec point = middle_of_rim(front);
    for (int dig = 0; dig < MOST_DIGS && clear_walls(front, &point); dig++) {
        lm_index tets[MOST_FACES];
        size_t count = list_hiding_tets(front, point, tets);
        if (count == 0) {
            fill_from(front, point);
            return;
        }
        if (!enlarge(front, tets, count))
            return;
        if (dig == 0)
            point = middle_of_rim(front);
    }
}

/* A face with a later stamp has had its turn, in the cavity of another. */
void lm_front_backtrack(lm_front *front)
{
    uint64_t start = front->stamp;
    for (lm_index f = 0; f < front->faces.count && front->status == LM_OK; f++)
        if (!lm_face_is_spare(&front->faces.items[f]) && front->faces.items[f].stamp <= start)
            close_cavity(front, f);
}
