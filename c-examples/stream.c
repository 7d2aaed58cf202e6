/* Reads graphs as the command does: one from a text, and then a graph6 stream from a FILE. */
#include "expect.h"
#include <inttypes.h>
#include <string.h>

static int read_file(void *file, size_t capacity, char *buffer, size_t *size) {
    *size = fread(buffer, 1, capacity, file);
    return ferror(file);
}

int main(void) {
    permatch_solver *solver = permatch_solver_new();
    permatch_graph *graph = permatch_graph_new();
    permatch_result *result = permatch_result_new();

    /* This matrix could be either of two graphs, so the reader asks which. */
    const char *k4 = "0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n";
    EXPECT(permatch_graph_read(solver, graph, strlen(k4), k4, NULL) == PERMATCH_INVALID);
    printf("%s\n", permatch_solver_error(solver));
    permatch_remedy action;
    const char *setting, *value;
    size_t k = 0;
    for (; permatch_solver_error_remedy(solver, k, &action, &setting, &value) == PERMATCH_OK; k++)
        printf("line %" PRIu64 ": try %s = %s\n", permatch_solver_error_line(solver), setting, value);
    EXPECT(k == 2);
    TRY(permatch_graph_read(solver, graph, strlen(k4), k4, "--as adjacency"));
    TRY(permatch_count(solver, graph, result));
    EXPECT(integer(result, 0) == 3);

    FILE *file = tmpfile();
    EXPECT(file && fputs("A_\nC~\nE~~w\nG~~~~{\n", file) >= 0); /* K2, K4, K6 and K8 */
    rewind(file);

    permatch_reader *reader = NULL;
    TRY(permatch_reader_open(solver, read_file, file, NULL, &reader));
    permatch_status status;
    uint64_t total = 0;
    while ((status = permatch_reader_next_graph(solver, reader, graph)) != PERMATCH_END) {
        TRY(status);
        TRY(permatch_count(solver, graph, result));
        printf("K%zu: %" PRIu64 "\n", permatch_graph_vertex_count(graph), integer(result, 0));
        total += integer(result, 0);
    }
    EXPECT(total == 1 + 3 + 15 + 105);

    permatch_reader_free(reader);
    fclose(file);
    permatch_result_free(result);
    permatch_graph_free(graph);
    permatch_solver_free(solver);
    return 0;
}
