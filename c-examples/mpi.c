/* Counts the perfect matchings of a graph, or the permanent of a square matrix, on many machines.
 *
 *     mpirun -n RANKS mpi FILE SHARDS [READING OPTIONS IN ONE ARGUMENT]
 *
 * Rank 0 reads the file and sends it to the others, which all make the same plan. It hands a shard to whichever is
 * idle, then merges the shards and prints the count. Ask for several shards for each rank, so that they end together.
 * A rank that exits with an error makes mpirun end the rest.
 *
 * The count is not checked. permatch_verify_graph after the merge would do that, but as one more count on rank 0 alone.
 */
#include "expect.h"
#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <string.h>

/* A worker sends its last shard, which is empty at first, and is told the next index, or this. */
enum { NO_MORE = 0, TAG = 0 };

static void *allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    EXPECT(block != NULL);
    return block;
}

static char *broadcast_file(const char *path, int rank, long *size) {
    FILE *file = rank == 0 ? fopen(path, "rb") : NULL;
    if (rank == 0) {
        if (!file || fseek(file, 0, SEEK_END) != 0 || (*size = ftell(file)) < 0) perror(path), exit(EXIT_FAILURE);
        EXPECT(*size <= INT_MAX);
        rewind(file);
    }
    MPI_Bcast(size, 1, MPI_LONG, 0, MPI_COMM_WORLD);
    char *text = allocate((size_t)*size, 1);
    if (rank == 0) EXPECT(fread(text, 1, (size_t)*size, file) == (size_t)*size && fclose(file) == 0);
    MPI_Bcast(text, (int)*size, MPI_CHAR, 0, MPI_COMM_WORLD);
    return text;
}

static void work(permatch_solver *solver, const permatch_graph *graph, uint64_t shards) {
    permatch_plan *plan = NULL;
    TRY(permatch_solver_set_max_estimate(solver, INFINITY));
    TRY(permatch_plan_graph(solver, PERMATCH_QUESTION_COUNT, graph, shards, &plan));
    for (const char *shard = "";;) {
        uint64_t index;
        EXPECT(strlen(shard) <= INT_MAX);
        MPI_Send(shard, (int)strlen(shard), MPI_CHAR, 0, TAG, MPI_COMM_WORLD);
        MPI_Recv(&index, 1, MPI_UINT64_T, 0, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (index == NO_MORE) break;
        TRY(permatch_run_shard(solver, plan, index, &shard));
    }
    permatch_plan_free(plan);
}

static void print(const permatch_result *result) {
    size_t size;
    EXPECT(permatch_result_decimal(result, 0, 0, NULL, &size) == PERMATCH_OK);
    char *decimal = allocate(size, 1);
    EXPECT(permatch_result_decimal(result, 0, size, decimal, NULL) == PERMATCH_OK);
    puts(decimal);
    free(decimal);
}

static void coordinate(permatch_solver *solver, int workers, uint64_t shards) {
    char **texts = allocate(shards, sizeof *texts);
    size_t done = 0;
    for (uint64_t next = 1; workers > 0;) {
        MPI_Status from;
        int size;
        MPI_Probe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &from);
        MPI_Get_count(&from, MPI_CHAR, &size);
        char *shard = size > 0 ? (texts[done++] = allocate((size_t)size, 1)) : NULL;
        MPI_Recv(shard, size, MPI_CHAR, from.MPI_SOURCE, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        const uint64_t index = next <= shards ? next++ : NO_MORE;
        MPI_Send(&index, 1, MPI_UINT64_T, from.MPI_SOURCE, TAG, MPI_COMM_WORLD);
        workers -= index == NO_MORE;
    }
    permatch_result *result = permatch_result_new();
    TRY(permatch_merge(solver, done, (const char *const *)texts, NULL, result));
    print(result);
    permatch_result_free(result);
    while (done > 0) free(texts[--done]);
    free(texts);
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    char *rest = NULL;
    const uint64_t shards = argc == 3 || argc == 4 ? strtoull(argv[2], &rest, 10) : 0;
    if (shards == 0 || shards > UINT32_MAX || *rest || ranks < 2) {
        if (rank == 0) fprintf(stderr, "usage: mpirun -n RANKS %s FILE SHARDS [OPTIONS], with RANKS > 1\n", argv[0]);
        MPI_Finalize();
        return 2;
    }

    long size = 0;
    char *text = broadcast_file(argv[1], rank, &size);
    permatch_solver *solver = permatch_solver_new();
    permatch_graph *graph = permatch_graph_new();
    TRY(permatch_graph_read(solver, graph, (size_t)size, text, argv[3]));
    free(text);
    if (rank == 0 && *permatch_solver_notes(solver)) fprintf(stderr, "%s\n", permatch_solver_notes(solver));

    if (rank == 0)
        coordinate(solver, ranks - 1, shards);
    else
        work(solver, graph, shards);

    permatch_graph_free(graph);
    permatch_solver_free(solver);
    return MPI_Finalize();
}
