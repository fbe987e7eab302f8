#include "neutralfile/solver/statics.h"

#include "neutralfile/deck/loads.h"
#include "neutralfile/solver/elasticity.h"
#include "neutralfile/solver/factor.h"
#include "neutralfile/solver/restraint.h"

#include <string.h>

enum { MOST_ITERATIONS = 100, MOST_STALLS = 3 };

/* Errors in the energy norm, as fractions of the solution's: where iterating stops, and the most that passes. */
static const double wanted_error = 1e-13, acceptable_error = 1e-7;

/* Each vector holds three numbers for each node. */
typedef struct {
    const lm_deck *deck;
    lm_job *job;
    size_t size;
    lm_factor *factor;
    double *loads, *displacements;
    double *residual; /* the loads less the internal forces; where a node is fixed, minus the reaction */
    double *correction, *direction, *response;
} statics;

static double dot(const statics *s, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < s->size; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Updates the residual and the correction. Their product is the energy of the error. */
static lm_status measure_error(statics *s, double *energy)
{
    lm_internal_forces(s->deck, s->displacements, s->residual);
    for (size_t i = 0; i < s->size; i++)
        s->residual[i] = s->loads[i] - s->residual[i];
    LM_TRY(lm_factor_solve(s->factor, s->residual, s->correction, s->job));
    *energy = dot(s, s->residual, s->correction);
    if (!isfinite(*energy))
        return LM_FAIL(s->job, LM_BAD_INPUT, "the solution overflows; check the units of the moduli and the loads");
    return LM_OK;
}

static void descend(statics *s, double momentum)
{
    for (size_t i = 0; i < s->size; i++)
        s->direction[i] = s->correction[i] + momentum * s->direction[i];
    lm_internal_forces(s->deck, s->direction, s->response);
    double stiffness = dot(s, s->direction, s->response);
    double step = stiffness > 0 ? dot(s, s->direction, s->residual) / stiffness : 0;
    for (size_t i = 0; i < s->size; i++)
        s->displacements[i] += step * s->direction[i];
}

/* Iterative refinement, by conjugate gradients on true residuals with the factor as preconditioner. A good mesh is
 * done in a step or two. More steps win back what the factor lost to needles, until rounding stalls them. */
static lm_status iterate(statics *s)
{
    double first, energy;
    LM_TRY(measure_error(s, &first));
    energy = first;
    double least = first, before = INFINITY;
    for (int i = 0, stalls = 0; i < MOST_ITERATIONS && energy > wanted_error * wanted_error * first; i++) {
        LM_TRY(lm_progress(s->job, "refining", lm_max(0, log(least / first) / (2 * log(wanted_error)))));
        descend(s, energy / before);
        before = energy;
        LM_TRY(measure_error(s, &energy));
        stalls = energy < least / 4 ? 0 : stalls + 1;
        least = lm_min(least, energy);
        if (stalls >= MOST_STALLS && energy <= acceptable_error * acceptable_error * first)
            break;
    }
    if (energy > acceptable_error * acceptable_error * first)
        return LM_FAIL(s->job, LM_BAD_INPUT,
                       "the solution does not settle: its error stays at %.1e; look for parts that hang on edges or "
                       "vertices, and for flat tets, which `lithomesh check` finds in the solid",
                       sqrt(energy / first));
    return LM_OK;
}

static lm_status record_nodes(const statics *s, lm_results *results)
{
    const lm_deck *deck = s->deck;
    lm_field *displacements = &results->fields[LM_DISPLACEMENTS], *reactions = &results->fields[LM_REACTIONS];
    LM_TRY(lm_field_start_vectors(displacements, s->job));
    LM_TRY(lm_field_start_vectors(reactions, s->job));
    for (size_t node = 0; node < deck->nodes.count; node++) {
        double *row;
        lm_index id = lm_numbering_id(&deck->nodes, node);
        LM_TRY(lm_field_add_record(displacements, id, 1, &row, s->job));
        memcpy(row, s->displacements + 3 * node, 3 * sizeof *row);
        if (!deck->fixed || !deck->fixed[node])
            continue;
        LM_TRY(lm_field_add_record(reactions, id, 1, &row, s->job));
        for (int axis = 0; axis < 3; axis++)
            row[axis] = lm_deck_is_fixed(deck, node, axis) ? 0 - s->residual[3 * node + axis] : 0;
    }
    return LM_OK;
}

static lm_status record_stresses(const statics *s, lm_field *field)
{
    static const char *const names[6] = {"STRESS_XX", "STRESS_YY", "STRESS_ZZ", "STRESS_XY", "STRESS_XZ", "STRESS_YZ"};
    for (int k = 0; k < 6; k++)
        LM_TRY(lm_field_add_column(field, names[k], s->job));
    for (size_t t = 0; t < s->deck->elements.count; t++) {
        lm_elastic_tet element;
        double *rows;
        lm_elastic_tet_load(s->deck, t, &element);
        LM_TRY(lm_field_add_record(field, lm_numbering_id(&s->deck->elements, t), element.point_count, &rows, s->job));
        for (int p = 0; p < element.point_count; p++)
            lm_stress_at(&element, p, s->displacements, rows + 6 * p);
    }
    return LM_OK;
}

static lm_status check_deck(const lm_deck *deck, lm_job *job)
{
    if (!deck->elements.count)
        return LM_FAIL(job, LM_BAD_INPUT, "the file holds results, but no model to solve");
    if (deck->unsupported)
        return LM_FAIL(job, LM_BAD_INPUT,
                       "the section %%%s is not supported, and would change the solution; to solve without it, "
                       "start its label with %%%%",
                       deck->unsupported);
    LM_TRY(lm_elasticity_check(deck, job));
    return lm_check_restraint(deck, job);
}

static lm_status solve(statics *s, int threads, lm_results *results)
{
    LM_TRY(check_deck(s->deck, s->job));
    LM_TRY(LM_NEW_ZEROS(s->loads, 6 * s->size, s->job));
    s->displacements = s->loads + s->size;
    s->residual = s->loads + 2 * s->size;
    s->correction = s->loads + 3 * s->size;
    s->direction = s->loads + 4 * s->size;
    s->response = s->loads + 5 * s->size;
    lm_deck_add_all_loads(s->deck, s->loads);
    if (s->deck->prescribed)
        memcpy(s->displacements, s->deck->prescribed, s->size * sizeof(double));

    LM_TRY(lm_factor_new(s->deck, threads, &s->factor, s->job));
    LM_TRY(iterate(s));
    lm_factor_destroy(s->factor);
    s->factor = NULL;

    results->step_count = 1;
    LM_TRY(record_nodes(s, results));
    return record_stresses(s, &results->fields[LM_AT_GAUSS]);
}

lm_status lm_solve_statics(const lm_deck *deck, int threads, lm_results *results, lm_job *job)
{
    statics s = {.deck = deck, .job = job, .size = 3 * deck->nodes.count};
    lm_status status = solve(&s, threads, results);
    lm_factor_destroy(s.factor);
    free(s.loads);
    return status;
}
