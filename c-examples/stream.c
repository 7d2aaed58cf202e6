/* Reads graphs as the command does: two from texts, and then a graph6 stream from a FILE. */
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

    /* A first line of 0,1 is an edge, or the header that pandas writes. Show the user any note. */
    const char *path = "0,1\n1,2\n2,Ann\n";
    TRY(permatch_graph_read(solver, graph, strlen(path), path, NULL));
    printf("%s\n", permatch_solver_notes(solver));
    EXPECT(strstr(permatch_solver_notes(solver), "--header"));
    char name[16];
    TRY(permatch_graph_vertex_name(graph, 3, sizeof name, name, NULL));
    EXPECT(strcmp(name, "Ann") == 0);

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
