/* Matches the regions that a model declares with those that its geometry has.
 *
 * A declaration lists walls, and its signs cannot be trusted. So a region belongs to it when a path from the outside
 * crosses the listed walls an odd number of times. That is well defined just when every edge has an even number of
 * them; the odd edges are the leak.
 */
#include "mesher/surface/survey.h"

typedef struct {
    bool *listed, *odd; /* for each wall and each edge; all false between declarations */
    lm_indices walls;   /* those listed an odd number of times */
    lm_indices rim;
    lm_index *entrances; /* for each region, a wall through which a tree of paths from the outside enters it */
    lm_indices tree;     /* the regions, each after the one that it is entered from */
    bool *inside;
    lm_index *owners; /* the declaration of each region */
} matching;

static lm_index other_side(const lm_complex *complex, lm_index wall, lm_index region)
{
    return complex->sides[wall][complex->sides[wall][0] == region];
}

/* Sweeps the walls as often as regions are nested. */
static lm_status grow_tree(const lm_complex *complex, matching *m, lm_job *job)
{
    lm_fill_none(m->entrances, complex->region_count);
    for (size_t before = SIZE_MAX; m->tree.count != before && m->tree.count < complex->region_count;) {
        before = m->tree.count;
        for (lm_index side = 0; side < 2 * complex->walls.count; side++) {
            lm_index to = complex->sides[side / 2][side % 2], from = complex->sides[side / 2][1 - side % 2];
            if (to != LM_NONE && m->entrances[to] == LM_NONE && (from == LM_NONE || m->entrances[from] != LM_NONE)) {
                m->entrances[to] = side / 2;
                LM_TRY(LM_PUSH(m->tree, to, job));
            }
        }
    }
    return LM_OK;
}

static lm_status list_walls(const lm_model *model, const lm_indices *triangles, matching *m, lm_job *job)
{
    for (size_t k = 0; k < triangles->count; k++)
        if (model->triangle_walls[triangles->items[k]] != LM_NONE)
            m->listed[model->triangle_walls[triangles->items[k]]] ^= true;
    m->walls.count = 0;
    for (size_t k = 0; k < triangles->count; k++) {
        lm_index wall = model->triangle_walls[triangles->items[k]];
        if (wall != LM_NONE && m->listed[wall]) {
            m->listed[wall] = false;
            LM_TRY(LM_PUSH(m->walls, wall, job));
        }
    }
    return LM_OK;
}

/* Lists the odd edges of all the walls, or of those that part two regions. Leaves the number of such walls. */
static lm_status find_rim(const lm_complex *complex, matching *m, bool parting_only, size_t *counted, lm_job *job)
{
    *counted = m->rim.count = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < m->walls.count; k++) {
            lm_index wall = m->walls.items[k];
            if (parting_only && complex->sides[wall][0] == complex->sides[wall][1])
                continue;
            *counted += pass;
            for (lm_index member = 3 * wall; member < 3 * wall + 3; member++) {
                bool *odd = &m->odd[complex->wall_edges[member]];
                if (pass == 1 && *odd)
                    LM_TRY(LM_PUSH(m->rim, member, job));
                *odd = pass == 0 && !*odd;
            }
        }
    return LM_OK;
}

static void claim_regions(const lm_complex *complex, lm_index declaration, matching *m)
{
    for (size_t k = 0; k < m->walls.count; k++)
        m->listed[m->walls.items[k]] = true;
    for (size_t k = 0; k < m->tree.count; k++) {
        lm_index region = m->tree.items[k], wall = m->entrances[region], from = other_side(complex, wall, region);
        m->inside[region] = (from != LM_NONE && m->inside[from]) != m->listed[wall];
        if (m->inside[region] && m->owners[region] == LM_NONE)
            m->owners[region] = declaration;
    }
    for (size_t k = 0; k < m->walls.count; k++)
        m->listed[m->walls.items[k]] = false;
}

/* Hand-written files list a fault that dies out only once, so walls inside a region are first left out. */
static lm_status match_declaration(lm_model *model, lm_index declaration, matching *m, lm_job *job)
{
    size_t counted;
    LM_TRY(list_walls(model, &model->declarations.items[declaration].triangles, m, job));
    LM_TRY(find_rim(&model->complex, m, true, &counted, job));
    if (counted > 0 && m->rim.count == 0) {
        claim_regions(&model->complex, declaration, m);
        return LM_OK;
    }
    LM_TRY(find_rim(&model->complex, m, false, &counted, job));
    lm_defect leak = lm_defect_at(LM_DEFECT_LEAK, LM_ERROR, 0, LM_NONE, (lm_vec){0, 0, 0});
    leak.declaration = declaration;
    return lm_report_rims(model, leak, &m->rim, job);
}

/* Puts declared regions first. */
static lm_status renumber_regions(lm_model *model, matching *m, lm_job *job)
{
    lm_complex *complex = &model->complex;
    lm_index *numbers = m->entrances, next = 0;
    LM_TRY(LM_NEW(model->regions, complex->region_count, job));
    for (size_t k = 0; k <= model->declarations.count; k++) {
        bool declared = k < model->declarations.count;
        for (size_t region = 0; region < complex->region_count; region++)
            if (m->owners[region] == (declared ? k : LM_NONE)) {
                model->regions[next] = (lm_region){.declaration = declared ? (int64_t)k : -1, .enclosure = -1};
                numbers[region] = next++;
            }
    }
    for (size_t wall = 0; wall < complex->walls.count; wall++)
        for (int side = 0; side < 2; side++)
            if (complex->sides[wall][side] != LM_NONE)
                complex->sides[wall][side] = numbers[complex->sides[wall][side]];
    return LM_OK;
}

static lm_status match_all(lm_model *model, matching *m, lm_job *job)
{
    const lm_complex *complex = &model->complex;
    LM_TRY(LM_NEW_ZEROS(m->listed, complex->walls.count, job));
    LM_TRY(LM_NEW_ZEROS(m->odd, complex->edge_count, job));
    LM_TRY(LM_NEW_ZEROS(m->entrances, complex->region_count, job));
    LM_TRY(LM_NEW_ZEROS(m->inside, complex->region_count, job));
    LM_TRY(LM_NEW_ZEROS(m->owners, complex->region_count, job));
    lm_fill_none(m->owners, complex->region_count);
    if (model->declarations.count > 0)
        LM_TRY(grow_tree(complex, m, job));
    for (lm_index k = 0; k < model->declarations.count; k++)
        LM_TRY(match_declaration(model, k, m, job));
    return renumber_regions(model, m, job);
}

lm_status lm_survey_declarations(lm_model *model, lm_job *job)
{
    matching m = {0};
    lm_status status = match_all(model, &m, job);
    free(m.listed);
    free(m.odd);
    free(m.walls.items);
    free(m.rim.items);
    free(m.entrances);
    free(m.tree.items);
    free(m.inside);
    free(m.owners);
    return status;
}
