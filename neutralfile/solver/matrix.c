#include "neutralfile/solver/matrix.h"

#include "neutralfile/solver/elasticity.h"

enum { PROGRESS_TETS = 1 << 14 };

void lm_sparse_release(lm_sparse *sparse)
{
    free(sparse->starts);
    free(sparse->rows);
    free(sparse->values);
    *sparse = (lm_sparse){0};
}

lm_status lm_equations_number(const lm_deck *deck, lm_equations *equations, lm_job *job)
{
    LM_TRY(LM_NEW(equations->places, deck->nodes.count, job));
    lm_fill_none(equations->places, deck->nodes.count);
    for (size_t i = 0; i < deck->tet_size * deck->elements.count; i++)
        if (!deck->fixed || deck->fixed[deck->tets[i]] != 7)
            equations->places[deck->tets[i]] = 0;
    for (size_t node = 0; node < deck->nodes.count; node++)
        if (equations->places[node] != LM_NONE)
            equations->places[node] = (lm_index)equations->count++;
    return LM_OK;
}

/* ---- The graph ---- */

typedef struct {
    const lm_deck *deck;
    const lm_equations *equations;
    size_t *ends;   /* a place: where its tets end in `tets` */
    lm_index *tets; /* the tets round each place */
    lm_index *seen; /* a place: the latest row that it was joined to */
} graph_builder;

static lm_status list_tets_round_places(graph_builder *g, lm_job *job)
{
    const lm_deck *deck = g->deck;
    const lm_index *places = g->equations->places;
    size_t uses = deck->tet_size * deck->elements.count;
    LM_TRY(LM_NEW_ZEROS(g->ends, g->equations->count + 1, job));
    LM_TRY(LM_NEW_ZEROS(g->tets, uses, job));
    for (size_t i = 0; i < uses; i++)
        if (places[deck->tets[i]] != LM_NONE)
            g->ends[places[deck->tets[i]] + 1]++;
    for (size_t place = 0; place < g->equations->count; place++)
        g->ends[place + 1] += g->ends[place];
    for (size_t i = 0; i < uses; i++)
        if (places[deck->tets[i]] != LM_NONE)
            g->tets[g->ends[places[deck->tets[i]]]++] = (lm_index)(i / deck->tet_size);
    return LM_OK;
}

/* Moves next[column] on for each entry, and writes its row there if there are `rows`. Rows come in order. */
static void visit_entries(graph_builder *g, int64_t *next, int64_t *rows)
{
    lm_fill_none(g->seen, g->equations->count);
    size_t at = 0;
    for (lm_index row = 0; row < g->equations->count; row++)
        for (; at < g->ends[row]; at++)
            for (int a = 0; a < g->deck->tet_size; a++) {
                lm_index column = g->equations->places[lm_deck_tet(g->deck, g->tets[at])[a]];
                if (column > row || g->seen[column] == row)
                    continue;
                g->seen[column] = row;
                if (rows)
                    rows[next[column]] = row;
                next[column]++;
            }
}

/* Counting goes two entries up the array of starts, and filling one, which leaves each start in its place. */
static lm_status build_graph(graph_builder *g, lm_sparse *graph, lm_job *job)
{
    size_t size = graph->size = g->equations->count;
    LM_TRY(list_tets_round_places(g, job));
    LM_TRY(LM_NEW(g->seen, size, job));
    LM_TRY(LM_NEW_ZEROS(graph->starts, size + 2, job));
    visit_entries(g, graph->starts + 2, NULL);
    for (size_t column = 0; column < size; column++)
        graph->starts[column + 2] += graph->starts[column + 1];
    LM_TRY(LM_NEW_ZEROS(graph->rows, graph->starts[size + 1], job));
    visit_entries(g, graph->starts + 1, graph->rows);
    return LM_OK;
}

lm_status lm_node_graph(const lm_deck *deck, const lm_equations *equations, lm_sparse *graph, lm_job *job)
{
    graph_builder g = {.deck = deck, .equations = equations};
    lm_status status = build_graph(&g, graph, job);
    free(g.ends);
    free(g.tets);
    free(g.seen);
    return status;
}

/* ---- The matrix ---- */

static lm_status expand_graph(const lm_sparse *graph, lm_sparse *matrix, lm_job *job)
{
    size_t entries = 9 * (size_t)graph->starts[graph->size] - 3 * graph->size;
    matrix->size = 3 * graph->size;
    LM_TRY(LM_NEW_ZEROS(matrix->starts, matrix->size + 1, job));
    LM_TRY(LM_NEW(matrix->rows, entries, job));
    LM_TRY(LM_NEW_ZEROS(matrix->values, entries, job));
    int64_t at = 0;
    for (int64_t column = 0; column < (int64_t)matrix->size; column++) {
        for (int64_t k = graph->starts[column / 3]; k < graph->starts[column / 3 + 1]; k++)
            for (int64_t row = 3 * graph->rows[k]; row < 3 * graph->rows[k] + 3; row++)
                if (row >= column)
                    matrix->rows[at++] = row;
        matrix->starts[column + 1] = at;
    }
    return LM_OK;
}

/* How many entries come before `row` in a column of the graph. */
static int64_t rank_in_column(const lm_sparse *graph, lm_index row, lm_index column)
{
    int64_t low = graph->starts[column], high = graph->starts[column + 1];
    while (high - low > 1) {
        int64_t middle = (low + high) / 2;
        if (graph->rows[middle] <= row)
            low = middle;
        else
            high = middle;
    }
    return low - graph->starts[column];
}

static void add_element(const lm_deck *deck, const lm_index *places, const lm_sparse *graph, size_t tet,
                        lm_sparse *matrix)
{
    lm_elastic_tet element;
    lm_elastic_tet_load(deck, tet, &element);
    for (int a = 0; a < element.size; a++)
        for (int b = 0; b < element.size; b++) {
            lm_index row = places[element.nodes[a]], column = places[element.nodes[b]];
            if (row == LM_NONE || column > row)
                continue;
            double block[3][3];
            lm_stiffness_block(&element, a, b, block);
            int64_t rank = rank_in_column(graph, row, column);
            for (int j = 0; j < 3; j++) {
                if (lm_deck_is_fixed(deck, element.nodes[b], j))
                    continue;
                int64_t at = matrix->starts[3 * (size_t)column + j] + 3 * rank - j;
                for (int i = row == column ? j : 0; i < 3; i++)
                    if (!lm_deck_is_fixed(deck, element.nodes[a], i))
                        matrix->values[at + i] += block[i][j];
            }
        }
}

static lm_status assemble(const lm_deck *deck, const lm_equations *equations, lm_sparse *graph, lm_sparse *matrix,
                          lm_job *job)
{
    LM_TRY(lm_node_graph(deck, equations, graph, job));
    LM_TRY(expand_graph(graph, matrix, job));
    for (size_t t = 0; t < deck->elements.count; t++) {
        if (t % PROGRESS_TETS == 0)
            LM_TRY(lm_progress(job, "assembling", (double)t / (double)deck->elements.count));
        add_element(deck, equations->places, graph, t, matrix);
    }
    for (size_t node = 0; node < deck->nodes.count; node++)
        for (int axis = 0; axis < 3; axis++)
            if (equations->places[node] != LM_NONE && lm_deck_is_fixed(deck, node, axis))
                matrix->values[matrix->starts[3 * (size_t)equations->places[node] + axis]] = 1;
    return LM_OK;
}

lm_status lm_assemble(const lm_deck *deck, const lm_equations *equations, lm_sparse *matrix, lm_job *job)
{
    lm_sparse graph = {0};
    lm_status status = assemble(deck, equations, &graph, matrix, job);
    lm_sparse_release(&graph);
    return status;
}
