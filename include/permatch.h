/* permatch: exact counts of perfect matchings, permanents, hafnians and weight distributions.
 * Generated from ffi/src by ffi/header; edit it there. Licence: MIT OR Apache-2.0.
 *
 * These rules hold for every function.
 *
 * Ownership. A handle is the caller's, until it is given to its _free function, which also takes NULL. Arrays and
 * text are copied or finished with before a call returns. Text that the library returns stays the library's.
 *
 * Failure. A call that does not return PERMATCH_OK leaves its outputs untouched and every handle usable. If it took a
 * solver, permatch_solver_error says why. A null pointer is PERMATCH_INVALID, unless its array is empty or its
 * function gives NULL a meaning. Any other pointer must be valid for the stated number of items, and an output may
 * overlap another argument only where its function says so.
 *
 * Threads. There is no global state. Any number of threads may use a handle through const pointers at once; any other
 * use must be the only one. Handles may move between threads. No thread outlives a call, so fork is safe between calls.
 *
 * Callbacks must return (no longjmp, no exception), and must not use the handles of the call that called them.
 *
 * Floating point. Results are the same in any rounding mode and with any traps, and a call leaves the caller's modes as
 * it found them. Allocation callbacks run in the default modes, and the others in the caller's.
 *
 * Vertices, rows, columns and weights count from 0. Shards count from 1.
 */

#ifndef PERMATCH_H
#define PERMATCH_H

#include <stddef.h>
#include <stdint.h>

/**
 * An undirected graph with nonzero weights: signed 64-bit integers, or see permatch_values. Loops and parallel edges
 * are allowed.
 */
typedef struct permatch_graph permatch_graph;

/**
 * A matrix, stored by its nonzero entries: signed 64-bit integers, or see permatch_values.
 */
typedef struct permatch_matrix permatch_matrix;

/**
 * How a question would be answered, and at what cost. It never changes, and does not depend on the handles that it
 * was made from.
 */
typedef struct permatch_plan permatch_plan;

/**
 * A stream of graphs or matrices, such as graph6, read in the memory of the largest.
 */
typedef struct permatch_reader permatch_reader;

/**
 * Exact integers of any size: one for a count, one for each weight from 0 up for a distribution, or one for each
 * weight that occurs for levels. Each call that is given a result replaces what it holds.
 *
 * Only values from permatch_values or "--rational" can give a count that is not whole. To every function that gives
 * an integer, that is PERMATCH_OVERFLOW: see permatch_result_numerator and the functions after it.
 */
typedef struct permatch_result permatch_result;

/**
 * Settings, a workspace that calls reuse, and the last failure. Keep one for each thread.
 */
typedef struct permatch_solver permatch_solver;

/**
 * A list of exact values: integers of any length, decimals and fractions. It fills a graph or a matrix in place of an
 * array of 64-bit integers. See c-examples/values.c.
 *
 * Counts, permanents and hafnians take any values, and so do their plans, shards, checkpoints and checks. Under a
 * modulus the result is an integer, and a denominator without an inverse is PERMATCH_INVALID. To every other
 * question and step, a value that is no 64-bit integer is PERMATCH_INVALID.
 */
typedef struct permatch_values permatch_values;

/**
 * How a call ended: PERMATCH_OK, which is 0, or one of the statuses after it. Later releases may add more.
 */
typedef int32_t permatch_status;

/**
 * One of the PERMATCH_METHOD_ constants.
 */
typedef int32_t permatch_method;

/**
 * One of the PERMATCH_KERNEL_ constants.
 */
typedef int32_t permatch_kernel;

/**
 * Told the share of the job that is done, from 0 to 1, or -1 where that is not known, as while
 * reading and planning. Returns 0 to go on, and anything else to cancel.
 */
typedef int (*permatch_progress_fn)(void *user, double fraction);

/**
 * Returns `size` bytes, never 0 of them, at a multiple of `alignment`, a power of two; or NULL to refuse.
 */
typedef void *(*permatch_allocate_fn)(void *user, size_t size, size_t alignment);

/**
 * Takes back a block, with the size and alignment that it was asked for.
 */
typedef void (*permatch_free_fn)(void *user, void *block, size_t size, size_t alignment);

/**
 * What a remedy does to its setting: one of the PERMATCH_REMEDY_ constants. Later releases may add more.
 */
typedef int32_t permatch_remedy;

/**
 * Which graph a matrix stands for: one of the PERMATCH_AS_ constants.
 */
typedef int32_t permatch_matrix_as;

/**
 * What is planned: one of the PERMATCH_QUESTION_ constants, each named after the function that answers it.
 */
typedef int32_t permatch_question;

/**
 * Puts up to `capacity` bytes in `buffer` and their number in `*size`, which is 0 only at the end. Returns 0, or
 * anything else to fail with PERMATCH_IO.
 */
typedef int (*permatch_read_fn)(void *user, size_t capacity, char *buffer, size_t *size);

/**
 * Success.
 */
#define PERMATCH_OK 0

/**
 * There is no such item: a reader has no more graphs or matrices, or a failure no more remedies.
 */
#define PERMATCH_END 1

/**
 * An argument or a text is invalid or ambiguous.
 */
#define PERMATCH_INVALID 2

/**
 * The caller's array is too short for the output.
 */
#define PERMATCH_SHORT_BUFFER 3

/**
 * The exact result does not fit the type that was asked for.
 */
#define PERMATCH_OVERFLOW 4

/**
 * The named method or kernel cannot take this input or run on this CPU.
 */
#define PERMATCH_UNSUPPORTED 5

/**
 * The input is over a limit on size, or the job over the longest estimate.
 */
#define PERMATCH_LIMIT 6

/**
 * The job does not fit the memory budget.
 */
#define PERMATCH_BUDGET 7

/**
 * The allocator refused a request.
 */
#define PERMATCH_OUT_OF_MEMORY 8

/**
 * The progress callback stopped the job.
 */
#define PERMATCH_CANCELLED 9

/**
 * The timeout stopped the job.
 */
#define PERMATCH_TIMEOUT 10

/**
 * A checkpoint or a stream could not be read or written.
 */
#define PERMATCH_IO 11

/**
 * A bug in this library.
 */
#define PERMATCH_INTERNAL 12

/**
 * A result fails its check: a second computation differs. It does not say which of the two is wrong.
 */
#define PERMATCH_MISMATCH 13

/**
 * Reduce the graph, then take the quickest method for each part.
 */
#define PERMATCH_METHOD_AUTO 0

/**
 * The odd graph, its cut weights by the class split, and the MacWilliams identity.
 */
#define PERMATCH_METHOD_CUTSPACE 1

/**
 * The same, with cut weights by the plain 2^n sum.
 */
#define PERMATCH_METHOD_CUTSPACE_BASIC 2

/**
 * That sum with the transform inside it, for bipartite graphs and permanents.
 */
#define PERMATCH_METHOD_SIEVE 3

/**
 * Dynamic programming along an elimination order, for sparse graphs.
 */
#define PERMATCH_METHOD_FRONTIER 4

/**
 * Kasteleyn's Pfaffian, for planar graphs.
 */
#define PERMATCH_METHOD_PLANAR 5

/**
 * The 2^(N/2) method for dense graphs that are not bipartite.
 */
#define PERMATCH_METHOD_HAFNIAN 6

/**
 * A sum over the multiplicities of equal rows, equal columns or twin vertices.
 */
#define PERMATCH_METHOD_TWINS 7

/**
 * The matchings of the sparse complement of a nearly full graph.
 */
#define PERMATCH_METHOD_COMPLEMENT 8

/**
 * Listing the words of a code or of its dual.
 */
#define PERMATCH_METHOD_ENUMERATE 9

/**
 * The fastest kernel that this CPU can run.
 */
#define PERMATCH_KERNEL_AUTO 0

/**
 * The kernel for any processor.
 */
#define PERMATCH_KERNEL_PORTABLE 1

/**
 * x86-64 with AVX2, FMA and BMI2.
 */
#define PERMATCH_KERNEL_AVX2 2

/**
 * x86-64 with AVX-512 F, BW, DQ and VL.
 */
#define PERMATCH_KERNEL_AVX512 3

/**
 * Give it the remedy's value.
 */
#define PERMATCH_REMEDY_SET 1

/**
 * Leave it at its default.
 */
#define PERMATCH_REMEDY_UNSET 2

/**
 * Raise it, by an amount that is not known.
 */
#define PERMATCH_REMEDY_RAISE 3

/**
 * Lower it, by an amount that is not known.
 */
#define PERMATCH_REMEDY_LOWER 4

/**
 * Give it another value, which only the caller can know.
 */
#define PERMATCH_REMEDY_CHANGE 5

/**
 * Row i and column i are the same vertex, and the diagonal gives loops. The matrix must be symmetric.
 */
#define PERMATCH_AS_ADJACENCY 1

/**
 * The rows are the first vertices of a bipartite graph, and the columns follow.
 */
#define PERMATCH_AS_BIADJACENCY 2

/**
 * Of a graph.
 */
#define PERMATCH_QUESTION_COUNT 1

/**
 * Of a graph.
 */
#define PERMATCH_QUESTION_CUT_WEIGHTS 2

/**
 * Of a graph.
 */
#define PERMATCH_QUESTION_PARTITIONS 3

/**
 * Of a graph.
 */
#define PERMATCH_QUESTION_CYCLE_WEIGHTS 4

/**
 * Of a matrix.
 */
#define PERMATCH_QUESTION_PERMANENT 5

/**
 * Of a matrix.
 */
#define PERMATCH_QUESTION_HAFNIAN 6

/**
 * Of a matrix.
 */
#define PERMATCH_QUESTION_CODE_WEIGHTS 7

/**
 * Of a matrix.
 */
#define PERMATCH_QUESTION_DUAL_WEIGHTS 8

/**
 * Of a graph.
 */
#define PERMATCH_QUESTION_CUT_LEVELS 9

/**
 * Of a graph.
 */
#define PERMATCH_QUESTION_PARTITION_LEVELS 10

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The release of the library, such as "0.1.0". The text lasts for ever.
 */
const char *permatch_version(void);

/**
 * A few words for any status, known or not. The text lasts for ever.
 */
const char *permatch_status_message(permatch_status status);

/**
 * A solver with the default settings. Like every _new function that returns a handle, it gives NULL if malloc
 * refuses.
 */
struct permatch_solver *permatch_solver_new(void);

/**
 * Frees a solver and its workspace.
 */
void permatch_solver_free(struct permatch_solver *solver);

/**
 * The most bytes that the last count, step, plan, shard, merge or check had charged to the memory budget at once. 0
 * for NULL.
 */
size_t permatch_solver_peak_memory(const struct permatch_solver *solver);

/**
 * Names the method. Any but the default, PERMATCH_METHOD_AUTO, runs on the graph as given, without reductions.
 */
permatch_status permatch_solver_set_method(struct permatch_solver *solver, permatch_method method);

/**
 * Names the instruction set. One that this CPU lacks is PERMATCH_UNSUPPORTED. All give the same results.
 */
permatch_status permatch_solver_set_kernel(struct permatch_solver *solver, permatch_kernel kernel);

/**
 * Lets long jobs use so many threads, or one for each core if that is 0. The default is 1, which starts no thread.
 */
permatch_status permatch_solver_set_threads(struct permatch_solver *solver, size_t threads);

/**
 * Asks for results from 0 to modulus - 1, for any modulus up to 2^63. The default, 0, asks for exact ones.
 */
permatch_status permatch_solver_set_modulus(struct permatch_solver *solver, uint64_t modulus);

/**
 * Sets the memory budget of all the solver's threads together. The default, 0, is half of what the process may use.
 */
permatch_status permatch_solver_set_memory(struct permatch_solver *solver, size_t bytes);

/**
 * Refuses with PERMATCH_LIMIT any job that is estimated to take longer. The default is a day; it may be INFINITY.
 */
permatch_status permatch_solver_set_max_estimate(struct permatch_solver *solver, double seconds);

/**
 * Stops each call with PERMATCH_TIMEOUT once it has run for so long. The default, 0, is no timeout.
 */
permatch_status permatch_solver_set_timeout(struct permatch_solver *solver, double seconds);

/**
 * Makes each count and each shard resume from the file at `path`, if there is one, and replace it atomically every
 * `interval` seconds and when stopped. A file that is damaged or belongs to another job is PERMATCH_INVALID, and is
 * left as it is; so give each job its own. The default, NULL, keeps no checkpoint.
 */
permatch_status permatch_solver_set_checkpoint(struct permatch_solver *solver, const char *path, double interval);

/**
 * Calls `progress` about every `interval` seconds of a call, and only on the calling thread. An interval of 0 calls
 * it as often as the job looks up: at least every 0.2 s, and up to thousands of times a second. A job of microseconds
 * may never call it. The default, NULL, is no callback.
 */
permatch_status permatch_solver_set_progress(struct permatch_solver *solver,
                                             permatch_progress_fn progress,
                                             void *user,
                                             double interval);

/**
 * For a progress callback to call while a job is planned: the seconds on one thread of the best way found so far to do
 * the part in hand. It is rough, and is not scaled to this machine. -1 if there is none, and at any other time.
 */
double permatch_best_estimate(void);

/**
 * Takes the working tables from these callbacks, or with two NULLs, the default, from malloc. A refusal is
 * PERMATCH_OUT_OF_MEMORY. Handles, copies of the input and big integers always come from malloc.
 *
 * With more than one thread, the callbacks run on several at once. They must work until they are replaced or the
 * solver is freed, and until every plan made meanwhile is freed.
 */
permatch_status permatch_solver_set_allocator(struct permatch_solver *solver,
                                              permatch_allocate_fn allocate,
                                              permatch_free_fn release,
                                              void *user);

/**
 * The cause and the remedy of the last failure of a call that took this solver, in UTF-8, or "" if there was none.
 * The text lasts until the next failure, as do those of the functions below. If malloc refused room for it, it is
 * that of permatch_status_message, and there are no remedies.
 */
const char *permatch_solver_error(const struct permatch_solver *solver);

/**
 * The line of a text that the last failure is about, counted from 1, or else 0.
 */
uint64_t permatch_solver_error_line(const struct permatch_solver *solver);

/**
 * The entry of a matrix that the last failure is about, or else PERMATCH_END.
 */
permatch_status permatch_solver_error_entry(const struct permatch_solver *solver, size_t *row, size_t *column);

/**
 * Remedy `index` of the last failure, or PERMATCH_END after the last. Each is a change to one setting that gets past
 * the failure. Where a text could mean two things there is one for each, and only the caller knows which is right.
 *
 * `*setting` is a reading option: "format", "matrix_as" (which is --as), "bipartite", "pattern", "repeats",
 * "header", "index" or "directed" (whose "no" is --undirected); or what follows permatch_solver_set_ in a function's
 * name, such as "memory"; or "shard". `*value` is "" unless `*action` is PERMATCH_REMEDY_SET: then it is a word such
 * as "edgelist", "auto", "yes" or "no", a number of bytes in decimal, or a shard as "INDEX/COUNT". See
 * c-examples/stream.c.
 */
permatch_status permatch_solver_error_remedy(const struct permatch_solver *solver,
                                             size_t index,
                                             permatch_remedy *action,
                                             const char **setting,
                                             const char **value);

/**
 * For a binding that has its own words for the settings: mention `index` of one in permatch_solver_error, in the
 * order of that text, or PERMATCH_END after the last. It takes the bytes from `*start` to `*end - 1`. `*setting` and
 * `*value` are as for a remedy, the value being "" if the text states none.
 */
permatch_status permatch_solver_error_mention(const struct permatch_solver *solver,
                                              size_t index,
                                              size_t *start,
                                              size_t *end,
                                              const char **setting,
                                              const char **value);

/**
 * A graph with no vertices.
 */
struct permatch_graph *permatch_graph_new(void);

/**
 * Frees a graph.
 */
void permatch_graph_free(struct permatch_graph *graph);

/**
 * Replaces a graph. Edge k joins `ends[2k]` and `ends[2k + 1]`, and has weight `weights[k]`, or 1 if `weights` is
 * NULL. A weight of 0 is no edge. Linear time; in a loop over small graphs, only the first calls allocate.
 */
permatch_status permatch_graph_set_edges(struct permatch_solver *solver,
                                         struct permatch_graph *graph,
                                         size_t vertices,
                                         size_t edges,
                                         const uint32_t *ends,
                                         const int64_t *weights);

/**
 * Replaces a graph by that of a matrix, given as for permatch_matrix_set_csr. An adjacency matrix lists each edge
 * at both its ends.
 */
permatch_status permatch_graph_set_csr(struct permatch_solver *solver,
                                       struct permatch_graph *graph,
                                       permatch_matrix_as matrix_as,
                                       size_t rows,
                                       size_t columns,
                                       const size_t *offsets,
                                       const uint32_t *indices,
                                       const int64_t *values);

/**
 * Replaces a graph by that of a matrix, given as `rows * columns` values, row by row.
 */
permatch_status permatch_graph_set_dense(struct permatch_solver *solver,
                                         struct permatch_graph *graph,
                                         permatch_matrix_as matrix_as,
                                         size_t rows,
                                         size_t columns,
                                         const int64_t *values);

/**
 * The number of vertices. 0 for NULL.
 */
size_t permatch_graph_vertex_count(const struct permatch_graph *graph);

/**
 * The number of edges, whatever their weights. 0 for NULL.
 */
size_t permatch_graph_edge_count(const struct permatch_graph *graph);

/**
 * Writes the edges as permatch_graph_set_edges takes them, to arrays with room for `capacity` edges. `weights` may be
 * NULL. If it is not, a weight that is no 64-bit integer is PERMATCH_OVERFLOW: see permatch_graph_edge_value.
 */
permatch_status permatch_graph_edges(const struct permatch_graph *graph,
                                     size_t capacity,
                                     uint32_t *ends,
                                     int64_t *weights);

/**
 * A matrix with no rows and no columns.
 */
struct permatch_matrix *permatch_matrix_new(void);

/**
 * Frees a matrix.
 */
void permatch_matrix_free(struct permatch_matrix *matrix);

/**
 * Replaces a matrix by `rows * columns` values, row by row.
 */
permatch_status permatch_matrix_set_dense(struct permatch_solver *solver,
                                          struct permatch_matrix *matrix,
                                          size_t rows,
                                          size_t columns,
                                          const int64_t *values);

/**
 * Replaces a matrix by compressed sparse rows. There are `rows + 1` offsets, from 0 up. For each k from `offsets[i]`
 * to `offsets[i + 1] - 1`, row i has `values[k]`, or 1 if `values` is NULL, in column `indices[k]`. Columns may come
 * in any order, and values at one position are added. Near-linear time.
 */
permatch_status permatch_matrix_set_csr(struct permatch_solver *solver,
                                        struct permatch_matrix *matrix,
                                        size_t rows,
                                        size_t columns,
                                        const size_t *offsets,
                                        const uint32_t *indices,
                                        const int64_t *values);

/**
 * Replaces a matrix by entries in any order: `values[k]`, or 1 if `values` is NULL, in row `positions[2k]` and column
 * `positions[2k + 1]`. Values at one position are added. Near-linear time.
 */
permatch_status permatch_matrix_set_entries(struct permatch_solver *solver,
                                            struct permatch_matrix *matrix,
                                            size_t rows,
                                            size_t columns,
                                            size_t entries,
                                            const uint32_t *positions,
                                            const int64_t *values);

/**
 * The number of rows. 0 for NULL.
 */
size_t permatch_matrix_row_count(const struct permatch_matrix *matrix);

/**
 * The number of columns. 0 for NULL.
 */
size_t permatch_matrix_column_count(const struct permatch_matrix *matrix);

/**
 * The number of nonzero entries. 0 for NULL.
 */
size_t permatch_matrix_entry_count(const struct permatch_matrix *matrix);

/**
 * Writes the nonzero entries, row by row, as permatch_matrix_set_entries takes them, to arrays with room for
 * `capacity` entries. `values` may be NULL. If it is not, a value that is no 64-bit integer is PERMATCH_OVERFLOW: see
 * permatch_matrix_entry_value.
 */
permatch_status permatch_matrix_entries(const struct permatch_matrix *matrix,
                                        size_t capacity,
                                        uint32_t *positions,
                                        int64_t *values);

/**
 * The number of perfect matchings, each counted as the product of its weights. Loops take no part.
 *
 * With N vertices it takes O*(2^(N/2)) time at worst, far less on a sparse graph, and polynomial time on a planar
 * one; permatch_plan_graph gives an estimate. See c-examples/count.c and search.c.
 */
permatch_status permatch_count(struct permatch_solver *solver,
                               const struct permatch_graph *graph,
                               struct permatch_result *result);

/**
 * The permanent. Of a rectangular matrix: the sum over the injections of the shorter side, so 1 if that is empty.
 * O*(2^n) time at worst for order n; permatch_plan_matrix gives an estimate. See c-examples/gmp.c.
 */
permatch_status permatch_permanent(struct permatch_solver *solver,
                                   const struct permatch_matrix *matrix,
                                   struct permatch_result *result);

/**
 * The permanent of `rows * columns` values, row by row. This is the call to make millions of times: a small matrix
 * needs no plan, and no allocation if its permanent fits 64 bits.
 */
permatch_status permatch_permanent_dense(struct permatch_solver *solver,
                                         size_t rows,
                                         size_t columns,
                                         const int64_t *values,
                                         struct permatch_result *result);

/**
 * The hafnian of a symmetric matrix, its diagonal ignored. It costs what permatch_count does.
 */
permatch_status permatch_hafnian(struct permatch_solver *solver,
                                 const struct permatch_matrix *matrix,
                                 struct permatch_result *result);

/**
 * The number of cuts of each weight, from 0 to the number of edges. Here, and in partitions and cycles, an edge of
 * weight k > 0 is k parallel edges, and a negative weight is refused: see permatch_cut_levels. O*(2^(N - I)) time at
 * worst, where I vertices are independent. See c-examples/pipeline.c.
 */
permatch_status permatch_cut_weights(struct permatch_solver *solver,
                                     const struct permatch_graph *graph,
                                     struct permatch_result *result);

/**
 * The number of vertex subsets with each cut weight: the Ising density of states. It costs what cut weights do.
 */
permatch_status permatch_partitions(struct permatch_solver *solver,
                                    const struct permatch_graph *graph,
                                    struct permatch_result *result);

/**
 * The number of edge sets of each size that meet every vertex an even number of times. A loop is one by itself. It
 * costs what cut weights do.
 */
permatch_status permatch_cycle_weights(struct permatch_solver *solver,
                                       const struct permatch_graph *graph,
                                       struct permatch_result *result);

/**
 * The number of words of each weight, from 0 to the length, in the binary linear code that the rows of a 0/1 matrix
 * generate. O*(2^min(k, n - k)) time for length n and rank k.
 */
permatch_status permatch_code_weights(struct permatch_solver *solver,
                                      const struct permatch_matrix *generator,
                                      struct permatch_result *result);

/**
 * The same for the dual of that code.
 */
permatch_status permatch_dual_weights(struct permatch_solver *solver,
                                      const struct permatch_matrix *generator,
                                      struct permatch_result *result);

/**
 * A result that holds no integers yet.
 */
struct permatch_result *permatch_result_new(void);

/**
 * Frees a result.
 */
void permatch_result_free(struct permatch_result *result);

/**
 * How many integers a result holds. 0 for NULL. The functions below refuse an `index` that is not less.
 */
size_t permatch_result_length(const struct permatch_result *result);

/**
 * Integer `index` of a result, or PERMATCH_OVERFLOW if it is negative or too large.
 */
permatch_status permatch_result_u64(const struct permatch_result *result, size_t index, uint64_t *value);

/**
 * Integer `index` of a result, or PERMATCH_OVERFLOW.
 */
permatch_status permatch_result_i64(const struct permatch_result *result, size_t index, int64_t *value);

/**
 * Writes the magnitude of an integer as `*size` limbs, the least significant first and none for 0, as
 * `mpz_import(z, size, -1, 8, 0, 0, limbs)` takes them; and its sign as -1, 0 or 1. To learn the size first, pass a
 * capacity of 0 and NULL for `limbs`. See c-examples/gmp.c.
 */
permatch_status permatch_result_limbs(const struct permatch_result *result,
                                      size_t index,
                                      size_t capacity,
                                      uint64_t *limbs,
                                      size_t *size,
                                      int *sign);

/**
 * Writes an integer in decimal, as `*size` bytes including the final zero. `size` may be NULL. To learn the size
 * first, pass a capacity of 0 and NULL for `text`.
 */
permatch_status permatch_result_decimal(const struct permatch_result *result,
                                        size_t index,
                                        size_t capacity,
                                        char *text,
                                        size_t *size);

/**
 * Replaces a result by one number, for permatch_verify_graph or permatch_verify_matrix. The `size` bytes of `text`
 * are an integer of any length in decimal, or anything else that permatch_values_add_text takes.
 */
permatch_status permatch_result_set_decimal(struct permatch_solver *solver,
                                            struct permatch_result *result,
                                            size_t size,
                                            const char *text);

/**
 * Replaces a result by a distribution, for permatch_macwilliams. permatch_result_read takes larger counts.
 */
permatch_status permatch_result_set_counts(struct permatch_solver *solver,
                                           struct permatch_result *result,
                                           size_t length,
                                           const uint64_t *counts);

/**
 * The number of cuts of each weight that occurs, where a cut is a set of edges and weighs the sum of their weights,
 * which may be negative. The result holds levels: the counts that are not 0, by rising weight, with their weights in
 * permatch_result_weight. It costs what permatch_cut_weights does for the magnitudes over their common factor. See
 * c-examples/raii.cpp.
 */
permatch_status permatch_cut_levels(struct permatch_solver *solver,
                                    const struct permatch_graph *graph,
                                    struct permatch_result *result);

/**
 * The same for vertex subsets: the density of states of an Ising model with these couplings.
 */
permatch_status permatch_partition_levels(struct permatch_solver *solver,
                                          const struct permatch_graph *graph,
                                          struct permatch_result *result);

/**
 * The weight that integer `index` of a result is the count of, or PERMATCH_OVERFLOW. In a distribution that is `index`
 * itself, so this reads whatever permatch_merge makes of shards of cuts. A result of one number has no weights.
 */
permatch_status permatch_result_weight(const struct permatch_result *result, size_t index, int64_t *weight);

/**
 * A graph with the same count of perfect matchings in which every degree is odd. New vertices and edges follow the
 * old ones, loops are dropped, and a bipartite graph stays so. `odd` may be `graph`. Near-linear time. See
 * c-examples/pipeline.c for this and the steps below. Like counts, they keep to the solver's budget and can be
 * stopped.
 */
permatch_status permatch_odd_graph(struct permatch_solver *solver,
                                   const struct permatch_graph *graph,
                                   struct permatch_graph *odd);

/**
 * A basis of the cut space, as the rows of a 0/1 matrix. The columns are the edges in their order, one of weight k
 * taking k in a row. O(vertices * edges) time.
 */
permatch_status permatch_cut_generator(struct permatch_solver *solver,
                                       const struct permatch_graph *graph,
                                       struct permatch_matrix *generator);

/**
 * The same for the cycle space.
 */
permatch_status permatch_cycle_generator(struct permatch_solver *solver,
                                         const struct permatch_graph *graph,
                                         struct permatch_matrix *generator);

/**
 * A basis of the dual of the code that the rows of a 0/1 matrix generate, by Gaussian elimination. That code's rank
 * is the number of columns less the number of rows of `dual`, which may be `generator`.
 */
permatch_status permatch_dual_generator(struct permatch_solver *solver,
                                        const struct permatch_matrix *generator,
                                        struct permatch_matrix *dual);

/**
 * The `length + 1` weight counts of the dual of a code of this length, from the exact counts of the code. Counts
 * that no linear code can have are PERMATCH_INVALID. `dual` may be `counts`. O(length^2) operations on big integers.
 */
permatch_status permatch_macwilliams(struct permatch_solver *solver,
                                     const struct permatch_result *counts,
                                     size_t length,
                                     struct permatch_result *dual);

/**
 * Only the dual's count of this weight, in O(length) operations on big integers. `entry` may be `counts`.
 */
permatch_status permatch_macwilliams_entry(struct permatch_solver *solver,
                                           const struct permatch_result *counts,
                                           size_t length,
                                           size_t weight,
                                           struct permatch_result *entry);

/**
 * The Krawtchouk value K_degree(point): the coefficient of y^degree in (1 - y)^point (1 + y)^(length - point).
 * O(length) operations on big integers.
 */
permatch_status permatch_krawtchouk(struct permatch_solver *solver,
                                    size_t length,
                                    size_t degree,
                                    size_t point,
                                    struct permatch_result *result);

/**
 * Plans a question of a graph without answering it, and puts a new handle in `*plan`.
 *
 * With 0 shards, it is the plan for this solver, whatever its longest estimate. With 1 to 2^32, the work is split for
 * permatch_run_shard, and the plan is the same on every machine: it depends only on the question, the graph, the
 * shards, the method, the modulus, and a memory budget if that is set below 1 GiB. See c-examples/mpi.c.
 */
permatch_status permatch_plan_graph(struct permatch_solver *solver,
                                    permatch_question question,
                                    const struct permatch_graph *graph,
                                    uint64_t shards,
                                    struct permatch_plan **plan);

/**
 * The same for a question of a matrix.
 */
permatch_status permatch_plan_matrix(struct permatch_solver *solver,
                                     permatch_question question,
                                     const struct permatch_matrix *matrix,
                                     uint64_t shards,
                                     struct permatch_plan **plan);

/**
 * Frees a plan.
 */
void permatch_plan_free(struct permatch_plan *plan);

/**
 * The reductions, and the method and cost of each part, in words that may change. The text lasts as long as the
 * plan. "" for NULL.
 */
const char *permatch_plan_text(const struct permatch_plan *plan);

/**
 * The estimated time of the whole job on one thread. 0 for NULL.
 */
double permatch_plan_seconds(const struct permatch_plan *plan);

/**
 * The estimated bytes for each thread. 0 for NULL.
 */
size_t permatch_plan_memory(const struct permatch_plan *plan);

/**
 * Runs shard `index` of a plan, from 1 to its number of shards. The solver may be any with the method and the modulus
 * of the one that planned. `*shard` is a few lines of text, the same as the command's, and lasts until this solver
 * runs another shard.
 */
permatch_status permatch_run_shard(struct permatch_solver *solver,
                                   const struct permatch_plan *plan,
                                   uint64_t index,
                                   const char **shard);

/**
 * The answer from `count` texts that hold all the shards of a run between them, in any order. Missing, repeated,
 * damaged and foreign shards are PERMATCH_INVALID, with a message that calls text k `names[k]`, or `shards[k]` if
 * `names` is NULL. Shards do not hold their input, so the answer is not checked: see permatch_verify_graph. Shards
 * that were asked for levels give levels: see permatch_result_weight.
 */
permatch_status permatch_merge(struct permatch_solver *solver,
                               size_t count,
                               const char *const *shards,
                               const char *const *names,
                               struct permatch_result *result);

/**
 * Replaces a graph by the only one in `size` bytes of text, in any format that the command reads. Linear time. A
 * text that could mean two things is PERMATCH_INVALID, and the message names the option that settles it. Some tables
 * are read with a note instead, so show permatch_solver_notes, or pass "--strict".
 *
 * `options` is NULL, or the command's reading options in one string, such as "--as adjacency --pattern". In place of
 * a file's name, "--extension csv" hints at the format. Values must be 64-bit integers, unless "--rational" asks for
 * all that permatch_values_add_text takes. See c-examples/stream.c.
 */
permatch_status permatch_graph_read(struct permatch_solver *solver,
                                    struct permatch_graph *graph,
                                    size_t size,
                                    const char *text,
                                    const char *options);

/**
 * The same for a matrix, read as the command would for this question. A graph gives its adjacency matrix, or with
 * "--bipartite" its biadjacency matrix.
 */
permatch_status permatch_matrix_read(struct permatch_solver *solver,
                                     struct permatch_matrix *matrix,
                                     permatch_question question,
                                     size_t size,
                                     const char *text,
                                     const char *options);

/**
 * The same for a distribution, as lines of "WEIGHT COUNT" or as GAP and Magma print it. Weights that are left out
 * have a count of 0.
 */
permatch_status permatch_result_read(struct permatch_solver *solver,
                                     struct permatch_result *result,
                                     size_t size,
                                     const char *text,
                                     const char *options);

/**
 * What the user should be told about the last graph or matrix that this solver read, such as that edges listed in
 * both directions were read once: a line for each note, or "". The text lasts until the solver reads another.
 */
const char *permatch_solver_notes(const struct permatch_solver *solver);

/**
 * Makes note `index` the solver's last failure, so that the permatch_solver_error functions give its line, its
 * remedies and its mentions of settings. It is PERMATCH_END after the last note.
 */
permatch_status permatch_solver_recall_note(struct permatch_solver *solver, size_t index);

/**
 * Puts a new reader in `*reader`, with options as for permatch_graph_read and the solver's memory budget. It calls
 * `read` only during the two functions below. See c-examples/stream.c.
 */
permatch_status permatch_reader_open(struct permatch_solver *solver,
                                     permatch_read_fn read,
                                     void *user,
                                     const char *options,
                                     struct permatch_reader **reader);

/**
 * Replaces a graph by the next of a stream, or returns PERMATCH_END. A stream that has failed keeps failing.
 */
permatch_status permatch_reader_next_graph(struct permatch_solver *solver,
                                           struct permatch_reader *reader,
                                           struct permatch_graph *graph);

/**
 * The same for a matrix, as permatch_matrix_read takes it.
 */
permatch_status permatch_reader_next_matrix(struct permatch_solver *solver,
                                            struct permatch_reader *reader,
                                            permatch_question question,
                                            struct permatch_matrix *matrix);

/**
 * Frees a reader.
 */
void permatch_reader_free(struct permatch_reader *reader);

/**
 * Writes what the file that a graph was read from calls a vertex: its name, or its number as that format counts.
 * The text is given as by permatch_result_decimal, in UTF-8 unless the file is in a legacy code page. It is
 * PERMATCH_END if the graph was not read from a file, or if only a stated size accounts for the vertex.
 */
permatch_status permatch_graph_vertex_name(const struct permatch_graph *graph,
                                           size_t vertex,
                                           size_t capacity,
                                           char *text,
                                           size_t *size);

/**
 * The same for a row of a matrix.
 */
permatch_status permatch_matrix_row_name(const struct permatch_matrix *matrix,
                                         size_t row,
                                         size_t capacity,
                                         char *text,
                                         size_t *size);

/**
 * The same for a column.
 */
permatch_status permatch_matrix_column_name(const struct permatch_matrix *matrix,
                                            size_t column,
                                            size_t capacity,
                                            char *text,
                                            size_t *size);

/**
 * With any `verify` but the default, 0, each count and distribution is computed a second time: relabelled, modulo a
 * fresh prime or else the solver's modulus, with other arithmetic, and by another method where that is affordable. A
 * difference is PERMATCH_MISMATCH, and no result. It takes a few times as long. It covers permatch_macwilliams, but
 * not the other steps, shards or permatch_merge. docs/verify.md says what a pass proves.
 */
permatch_status permatch_solver_set_verify(struct permatch_solver *solver, int verify);

/**
 * Checks in that way a result from elsewhere, such as permatch_merge, permatch_result_set_decimal or
 * permatch_result_read, against a question of a graph: PERMATCH_OK or PERMATCH_MISMATCH, for the cost of a few
 * counts. The solver must have the modulus that the result was computed under, and should have its method and kernel,
 * which the check keeps clear of. It keeps no checkpoint. A distribution may leave out its last zeros.
 */
permatch_status permatch_verify_graph(struct permatch_solver *solver,
                                      permatch_question question,
                                      const struct permatch_graph *graph,
                                      const struct permatch_result *result);

/**
 * The same for a question of a matrix.
 */
permatch_status permatch_verify_matrix(struct permatch_solver *solver,
                                       permatch_question question,
                                       const struct permatch_matrix *matrix,
                                       const struct permatch_result *result);

/**
 * How the last count, step, plan, shard, merge or check was checked, or PERMATCH_END unless it was and passed: the
 * modulus that the two computations were compared under, and the kernel and the methods of the second. Bit m of
 * `*methods` is set if the method with constant m ran, so it is 0 if none was needed. A call that is refused for a
 * NULL or mistaken argument does not count.
 */
permatch_status permatch_solver_verification(const struct permatch_solver *solver,
                                             uint64_t *modulus,
                                             permatch_kernel *kernel,
                                             uint64_t *methods);

/**
 * An empty list.
 */
struct permatch_values *permatch_values_new(void);

/**
 * Frees a list.
 */
void permatch_values_free(struct permatch_values *values);

/**
 * Adds the value in `size` bytes of text, such as "12", "-1.5e-3" or "2/3", with nothing but white space around it.
 * The locale has no say. Over a million digits, counting those that an exponent stands for, are PERMATCH_LIMIT at
 * once. Quadratic time at worst, and it cannot be stopped.
 */
permatch_status permatch_values_add_text(struct permatch_solver *solver,
                                         struct permatch_values *values,
                                         size_t size,
                                         const char *text);

/**
 * Adds `sign`, which is -1, 1, or for a numerator of 0 also 0, times a quotient that need not be in lowest terms.
 * Each part is limbs, the least significant first, as `mpz_export(limbs, &size, -1, 8, 0, 0, z)` gives them. For an
 * integer, pass a size of 0 and NULL for `denominator`. Quadratic time at worst, and it cannot be stopped.
 */
permatch_status permatch_values_add_limbs(struct permatch_solver *solver,
                                          struct permatch_values *values,
                                          int sign,
                                          size_t numerator_size,
                                          const uint64_t *numerator,
                                          size_t denominator_size,
                                          const uint64_t *denominator);

/**
 * Adds `count` doubles, each as exactly the number that it is: 0.1 is 3602879701896397 / 2^55. An infinity or a NaN is
 * PERMATCH_INVALID.
 */
permatch_status permatch_values_add_doubles(struct permatch_solver *solver,
                                            struct permatch_values *values,
                                            size_t count,
                                            const double *doubles);

/**
 * permatch_graph_set_edges, with a list of one value for each edge.
 */
permatch_status permatch_graph_set_edge_values(struct permatch_solver *solver,
                                               struct permatch_graph *graph,
                                               size_t vertices,
                                               size_t edges,
                                               const uint32_t *ends,
                                               const struct permatch_values *values);

/**
 * permatch_matrix_set_entries, with a list of one value for each entry.
 */
permatch_status permatch_matrix_set_entry_values(struct permatch_solver *solver,
                                                 struct permatch_matrix *matrix,
                                                 size_t rows,
                                                 size_t columns,
                                                 size_t entries,
                                                 const uint32_t *positions,
                                                 const struct permatch_values *values);

/**
 * permatch_matrix_set_dense, with a list of `rows * columns` values. The count of a graph is the hafnian of its
 * adjacency matrix, and the permanent of a square biadjacency matrix.
 */
permatch_status permatch_matrix_set_dense_values(struct permatch_solver *solver,
                                                 struct permatch_matrix *matrix,
                                                 size_t rows,
                                                 size_t columns,
                                                 const struct permatch_values *values);

/**
 * Replaces a result by the weight of edge `index`, in the order of permatch_graph_edges. The modulus has no say.
 */
permatch_status permatch_graph_edge_value(struct permatch_solver *solver,
                                          const struct permatch_graph *graph,
                                          size_t index,
                                          struct permatch_result *result);

/**
 * The same for entry `index`, in the order of permatch_matrix_entries.
 */
permatch_status permatch_matrix_entry_value(struct permatch_solver *solver,
                                            const struct permatch_matrix *matrix,
                                            size_t index,
                                            struct permatch_result *result);

/**
 * Writes the numerator of number `index` of a result, in lowest terms, as permatch_result_limbs writes an integer.
 * This function and those after it take integers too.
 */
permatch_status permatch_result_numerator(const struct permatch_result *result,
                                          size_t index,
                                          size_t capacity,
                                          uint64_t *limbs,
                                          size_t *size,
                                          int *sign);

/**
 * The same for the denominator, which is positive, and 1 for an integer.
 */
permatch_status permatch_result_denominator(const struct permatch_result *result,
                                            size_t index,
                                            size_t capacity,
                                            uint64_t *limbs,
                                            size_t *size);

/**
 * Writes a number as permatch_result_decimal writes an integer. With 0 digits it is exact: an integer if it is one,
 * else a plain decimal if it has one, else P/Q in lowest terms. With 1 to 1000000 it is correctly rounded to so many
 * significant digits, ties to even, as in "-1.2340e4".
 */
permatch_status permatch_result_text(const struct permatch_result *result,
                                     size_t index,
                                     size_t digits,
                                     size_t capacity,
                                     char *text,
                                     size_t *size);

/**
 * The double nearest to a number, ties to even. PERMATCH_OVERFLOW if that would be infinite, or 0 for a number that
 * is not.
 */
permatch_status permatch_result_double(const struct permatch_result *result, size_t index, double *value);

/**
 * The number of perfect matchings by the cut-space method, without a heap. Edge k joins `ends[2k]` and
 * `ends[2k + 1]`. O*(2^(N - I)) time for N vertices of which I are independent.
 *
 * The permatch_fixed_ functions need no handle and a few KiB of stack, and cannot be cancelled. They are all that the
 * bare-metal library has, with permatch_version and permatch_status_message. A graph of over 64 vertices or 255 edges
 * is PERMATCH_LIMIT; here that counts for its odd graph. See c-examples/firmware.
 */
permatch_status permatch_fixed_count(size_t vertices, size_t edges, const uint32_t *ends, uint64_t *count);

/**
 * The permanent of `rows * columns` values, row by row, in O*(2^m) time if the shorter side is m, at most 32.
 */
permatch_status permatch_fixed_permanent(size_t rows, size_t columns, const int64_t *values, int64_t *permanent);

/**
 * Writes the odd graph, which has at most 5 more vertices and `vertices + 4` more edges, to an array with room for
 * `capacity` edges. `odd_ends` may be `ends`.
 */
permatch_status permatch_fixed_odd_graph(size_t vertices,
                                         size_t edges,
                                         const uint32_t *ends,
                                         size_t capacity,
                                         uint32_t *odd_ends,
                                         size_t *odd_vertices,
                                         size_t *odd_edges);

/**
 * Writes the `edges + 1` counts of the cuts of each weight, to an array with room for `capacity`.
 */
permatch_status permatch_fixed_cut_weights(size_t vertices,
                                           size_t edges,
                                           const uint32_t *ends,
                                           size_t capacity,
                                           uint64_t *counts);

/**
 * The same for the cycle space.
 */
permatch_status permatch_fixed_cycle_weights(size_t vertices,
                                             size_t edges,
                                             const uint32_t *ends,
                                             size_t capacity,
                                             uint64_t *counts);

/**
 * From the `length + 1` weight counts of a code of length at most 255, writes those of its dual, to an array with
 * room for `capacity`. O(length^2) time.
 */
permatch_status permatch_fixed_macwilliams(size_t length, const uint64_t *counts, size_t capacity, uint64_t *dual);

/**
 * permatch_krawtchouk for a length of at most 255.
 */
permatch_status permatch_fixed_krawtchouk(size_t length, size_t degree, size_t point, int64_t *value);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PERMATCH_H */
