#include "mesher/improve/star.h"

#include "mesher/improve/quality.h"

#include <string.h>

/* Moving a node a little past its best place speeds the settling of the mesh as a whole. */
#define OVERSHOOT 1.3

/* The quality of about 30 degrees. */
#define CRAMPED 0.3

/* The kernels are compiled for AVX2 as well, and chosen when the program loads. Both give the same bits. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define KERNEL __attribute__((target_clones("avx2", "default")))
#else
#define KERNEL
#endif

typedef double lanes __attribute__((vector_size(LM_LANES * sizeof(double))));
typedef int64_t lane_mask __attribute__((vector_size(LM_LANES * sizeof(double))));

typedef struct {
    lanes x, y, z;
} lane_vec;

/* ---- Loading ---- */

static inline void add_triangle(lm_star *star, const lm_tets *mesh, lm_index a, lm_index b, lm_index c)
{
    const lm_index nodes[3] = {a, b, c};
    for (int k = 0; k < 3; k++) {
        lm_vec p = lm_sub(lm_load(lm_xyz(mesh, nodes[k])), star->origin);
        star->corners[k][0][star->count] = p.x;
        star->corners[k][1][star->count] = p.y;
        star->corners[k][2][star->count] = p.z;
    }
    star->count++;
}

/* Fills the last lanes with copies of the first triangle. */
static void pad(lm_star *star)
{
    for (int at = star->count; at % LM_LANES; at++)
        for (int k = 0; k < 9; k++)
            star->corners[k / 3][k % 3][at] = star->corners[k / 3][k % 3][0];
}

bool lm_star_of_ball(lm_star *star, const lm_editor *editor, lm_index node)
{
    if (editor->cavity.count > LM_MAX_STAR)
        return false;
    star->origin = lm_load(lm_xyz(editor->mesh, node));
    star->count = 0;
    for (size_t k = 0; k < editor->cavity.count; k++) {
        const lm_tet *tet = &editor->mesh->tets[editor->cavity.items[k]];
        const uint8_t *face = LM_FACE[lm_tet_corner(tet, node)];
        add_triangle(star, editor->mesh, tet->node[face[0]], tet->node[face[1]], tet->node[face[2]]);
    }
    pad(star);
    return true;
}

bool lm_star_of_facets(lm_star *star, const lm_editor *editor, lm_vec origin)
{
    if (editor->facets.count > LM_MAX_STAR)
        return false;
    star->origin = origin;
    star->count = 0;
    for (size_t k = 0; k < editor->facets.count; k++) {
        const lm_index *n = editor->facets.items[k].node;
        add_triangle(star, editor->mesh, n[0], n[1], n[2]);
    }
    pad(star);
    return true;
}

/* ---- Arithmetic on lanes ---- */

LM_HOT lanes pick(lane_mask mask, lanes yes, lanes no)
{
    return (lanes)(((lane_mask)yes & mask) | ((lane_mask)no & ~mask));
}

LM_HOT lanes larger(lanes a, lanes b)
{
    return pick(a > b, a, b);
}

LM_HOT double total(lanes v)
{
    return (v[0] + v[1]) + (v[2] + v[3]);
}

LM_HOT lane_vec minus(lane_vec a, lane_vec b)
{
    return (lane_vec){a.x - b.x, a.y - b.y, a.z - b.z};
}

LM_HOT lanes dot(lane_vec a, lane_vec b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

LM_HOT lane_vec cross(lane_vec a, lane_vec b)
{
    return (lane_vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* From the point to corner k of the triangles from `at` on. */
LM_HOT lane_vec spoke(const lm_star *star, int k, int at, lm_vec point)
{
    lane_vec p;
    memcpy(&p.x, &star->corners[k][0][at], sizeof p.x);
    memcpy(&p.y, &star->corners[k][1][at], sizeof p.y);
    memcpy(&p.z, &star->corners[k][2][at], sizeof p.z);
    return (lane_vec){p.x - point.x, p.y - point.y, p.z - point.z};
}

LM_HOT lanes unless_padding(const lm_star *star, int at, lanes value)
{
    return pick((lanes){0, 1, 2, 3} < (double)(star->count - at), value, (lanes){0});
}

/* ---- Energy ---- */

typedef struct {
    double xx, xy, xz, yy, yz, zz;
} symmetric;

typedef struct {
    lane_vec normal, pull; /* the gradient of the volume, and half that of the edges */
    lanes volume, edges, energy;
} energy_terms;

/* The energy is infinite unless the tet is positive by a margin that covers the rounding of the corners too. */
LM_HOT energy_terms energy_of(const lm_star *star, int at, lm_vec point)
{
    lane_vec u = spoke(star, 0, at, point), v = spoke(star, 1, at, point), w = spoke(star, 2, at, point);
    energy_terms e = {.normal = cross(minus(v, u), minus(w, u)),
                      .pull = {-(u.x + v.x + w.x), -(u.y + v.y + w.y), -(u.z + v.z + w.z)}};
    e.volume = -dot(e.normal, u);
    e.edges = 4 * (dot(u, u) + dot(v, v) + dot(w, w)) - dot(e.pull, e.pull);
    lanes cube = e.edges * e.edges * e.edges, square = e.volume * e.volume;
    lanes energy = pick((e.volume > 0) & (square > 1e-26 * cube), cube / square, (lanes){0} + INFINITY);
    e.energy = unless_padding(star, at, energy);
    return e;
}

KERNEL static double total_energy(const lm_star *star, lm_vec point, const lanes *weights)
{
    lanes sum = {0};
    for (int at = 0; at < star->count; at += LM_LANES)
        sum += weights[at / LM_LANES] * energy_of(star, at, point).energy;
    return total(sum);
}

LM_HOT void add_outer(lanes h[6], lanes weight, lane_vec a)
{
    lane_vec b = {weight * a.x, weight * a.y, weight * a.z};
    h[0] += b.x * a.x;
    h[1] += b.x * a.y;
    h[2] += b.x * a.z;
    h[3] += b.y * a.y;
    h[4] += b.y * a.z;
    h[5] += b.z * a.z;
}

/* Leaves out the Hessian's one negative term, which is small near the minimum. */
KERNEL static double energy_derivatives(const lm_star *star, lm_vec point, double knee, lanes *weights,
                                        lm_vec *gradient, symmetric *hessian)
{
    lanes sum = {0}, diagonal = {0}, h[6] = {{0}};
    lane_vec g = {{0}, {0}, {0}};
    for (int at = 0; at < star->count; at += LM_LANES) {
        energy_terms e = energy_of(star, at, point);
        weights[at / LM_LANES] = knee / larger(e.energy, (lanes){0} + knee);
        e.energy *= weights[at / LM_LANES];
        lanes by_edges = 6 / e.edges, by_volume = 2 / e.volume;
        lane_vec slope = {by_edges * e.pull.x - by_volume * e.normal.x, by_edges * e.pull.y - by_volume * e.normal.y,
                          by_edges * e.pull.z - by_volume * e.normal.z};
        sum += e.energy;
        g = (lane_vec){g.x + e.energy * slope.x, g.y + e.energy * slope.y, g.z + e.energy * slope.z};
        diagonal += 3 * e.energy * by_edges;
        add_outer(h, e.energy, slope);
        add_outer(h, 0.5 * e.energy * by_volume * by_volume, e.normal);
    }
    double d = total(diagonal) * 0.6;
    *gradient = (lm_vec){total(g.x), total(g.y), total(g.z)};
    *hessian = (symmetric){total(h[0]) + d, total(h[1]), total(h[2]), total(h[3]) + d, total(h[4]), total(h[5]) + d};
    return total(sum);
}

/* Three vectors that are orthonormal in the metric of a positive matrix. False if it is not positive. */
static bool conjugate_axes(const symmetric *m, lm_vec axes[3])
{
    double l10 = m->xy / m->xx, l20 = m->xz / m->xx, d1 = m->yy - l10 * m->xy;
    double l21 = (m->yz - l10 * m->xz) / d1, d2 = m->zz - l20 * m->xz - l21 * l21 * d1;
    if (!(m->xx > 0 && d1 > 0 && d2 > 0 && isfinite(m->xx + d1 + d2)))
        return false;
    axes[0] = (lm_vec){1 / sqrt(m->xx), 0, 0};
    axes[1] = lm_scale(1 / sqrt(d1), (lm_vec){-l10, 1, 0});
    axes[2] = lm_scale(1 / sqrt(d2), (lm_vec){l10 * l21 - l20, -l21, 1});
    return true;
}

/* The nearest point that doubles can hold once the origin is added. */
static lm_vec snapped(const lm_star *star, lm_vec point)
{
    return lm_sub(lm_add(star->origin, point), star->origin);
}

double lm_star_relax(const lm_star *star, lm_vec *place, double knee)
{
    lanes weights[LM_MAX_STAR / LM_LANES];
    lm_vec point = lm_sub(*place, star->origin), gradient, axes[3], step = {0, 0, 0};
    symmetric hessian;
    double energy = energy_derivatives(star, point, knee / LM_ENERGY_SCALE, weights, &gradient, &hessian);
    if (!conjugate_axes(&hessian, axes))
        return 0;
    for (int k = 0; k < 3; k++)
        step = lm_step(step, -lm_dot(gradient, axes[k]), axes[k]);

    for (int halvings = 0; halvings < 3; halvings++) {
        lm_vec moved = snapped(star, lm_step(point, OVERSHOOT / (1 << halvings), step));
        double lower = total_energy(star, moved, weights);
        if (lower < energy) {
            *place = lm_add(star->origin, moved);
            return 1 - lower / energy;
        }
    }
    return 0;
}

/* ---- Quality ---- */

typedef struct {
    lanes worst, sum;
} badness;

LM_HOT void add_edge(badness *b, lane_vec m, lane_vec n, lanes length2, lanes scale)
{
    lanes d = dot(m, n), value = d * d * pick(d > 0, LM_OBTUSE_WEIGHT * scale, scale) / length2;
    b->worst = larger(b->worst, value);
    value *= value;
    value *= value;
    b->sum += value * value;
}

/* Badness is 1 / quality, here in units of `unit`. Returns the worst; leaves in *norm the sum of the eighth powers over
 * all angles, which is smooth and follows the worst few. */
KERNEL static double measure_badness(const lm_star *star, lm_vec point, double unit, double *norm, double *each)
{
    lanes worst = {0}, sum = {0};
    for (int at = 0; at < star->count; at += LM_LANES) {
        lane_vec u = spoke(star, 0, at, point), v = spoke(star, 1, at, point), w = spoke(star, 2, at, point);
        lane_vec ab = minus(v, u), ac = minus(w, u), bc = minus(w, v);
        lane_vec base = cross(ab, ac), na = cross(w, v), nb = cross(u, w), nc = cross(v, u);
        lanes uu = dot(u, u), vv = dot(v, v), ww = dot(w, w), volume = -dot(base, u), square = volume * volume;
        lanes scale = 1 / (square * unit), reach = uu + vv + ww;
        badness b = {{0}, {0}};
        add_edge(&b, nb, nc, uu, scale);
        add_edge(&b, na, nc, vv, scale);
        add_edge(&b, na, nb, ww, scale);
        add_edge(&b, base, nc, dot(ab, ab), scale);
        add_edge(&b, base, nb, dot(ac, ac), scale);
        add_edge(&b, base, na, dot(bc, bc), scale);
        lane_mask valid = (volume > 0) & (square > 1e-26 * reach * reach * reach);
        b.worst = pick(valid, b.worst, (lanes){0} + INFINITY);
        worst = larger(worst, b.worst);
        sum += unless_padding(star, at, pick(valid, b.sum, b.worst));
        for (int k = 0; each && k < LM_LANES; k++)
            each[at + k] = 1 / (b.worst[k] * unit);
    }
    *norm = total(sum);
    return lm_max(lm_max(worst[0], worst[1]), lm_max(worst[2], worst[3]));
}

double lm_star_quality(const lm_star *star, lm_vec place, double *each)
{
    double norm;
    return 1 / measure_badness(star, lm_sub(place, star->origin), 1, &norm, each);
}

/* Steepest descent on the norm of the badness, in the metric of the energy's Hessian, which suits flat stars too. */
static double descend(const lm_star *star, lm_vec *place, int steps, double enough)
{
    lm_vec point = lm_sub(*place, star->origin), gradient, axes[3];
    symmetric hessian;
    double norm, trial, unit = measure_badness(star, point, 1, &norm, NULL), best = 1, length = 0.25;
    lanes weights[LM_MAX_STAR / LM_LANES];
    double energy = energy_derivatives(star, point, LM_NO_KNEE, weights, &gradient, &hessian);
    if (!isfinite(unit) || !conjugate_axes(&hessian, axes))
        return 1 / unit;
    measure_badness(star, point, unit, &norm, NULL);
    for (int k = 0; k < 3; k++)
        axes[k] = lm_scale(sqrt(energy), axes[k]);
    for (int step = 0; step < steps && length > 2e-3 && best * unit * enough > 1; step++) {
        double slopes[3];
        for (int k = 0; k < 3; k++) {
            measure_badness(star, lm_step(point, 1e-4, axes[k]), unit, &trial, NULL);
            slopes[k] = (trial - norm) / norm;
        }
        lm_vec slope = lm_unit(lm_load(slopes));
        lm_vec downhill = lm_step(lm_step(lm_scale(-slope.x, axes[0]), -slope.y, axes[1]), -slope.z, axes[2]);
        while (length > 2e-3) {
            lm_vec moved = snapped(star, lm_step(point, length, downhill));
            double worst = measure_badness(star, moved, unit, &trial, NULL);
            if (!(trial < norm)) {
                length *= 0.35;
                continue;
            }
            point = moved;
            norm = trial;
            length *= 1.5;
            if (worst < best) {
                best = worst;
                *place = lm_add(star->origin, point);
            }
            break;
        }
    }
    return 1 / (best * unit);
}

/* Descent crawls in the narrow valley between two poor tets, which Newton steps on the energy leave quickly. */
double lm_star_raise(const lm_star *star, lm_vec *place, int steps, double enough)
{
    double quality = lm_star_quality(star, *place, NULL);
    for (int step = 0; step < steps && quality < CRAMPED; step++) {
        lm_vec moved = *place;
        double before = quality;
        if (lm_star_relax(star, &moved, LM_NO_KNEE) == 0 || (quality = lm_star_quality(star, moved, NULL)) <= before)
            break;
        *place = moved;
    }
    return descend(star, place, steps, enough);
}
