/* Seconds for one permanent of a small matrix, through the C ABI and through FLINT.
 *
 * `per_call SEED ORDER...` prints a line for each order: permatch and FLINT on 0/1 matrices, then both on entries from
 * -9 to 9. permatch starts from a plain array, and FLINT from a matrix that is already in its own form. Every result is
 * compared. Compiled with -DALONE it needs no FLINT, and prints the results in place of FLINT's time. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <permatch.h>

enum { MATRICES = 16, MAX_ORDER = 20, ROUNDS = 5, DIGITS = 100 };

static size_t order;
static int64_t values[MATRICES][MAX_ORDER * MAX_ORDER];
static permatch_solver *solver;
static permatch_result *result;

static void ours(int which) {
    if (permatch_permanent_dense(solver, order, order, values[which], result) != PERMATCH_OK) exit(1);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double best_time(void (*call)(int)) {
    const int calls = MATRICES << (order < 16 ? 16 - order : 0);
    double best = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
        const double started = now();
        for (int done = 0; done < calls; done++) call(done % MATRICES);
        const double each = (now() - started) / calls;
        if (each < best) best = each;
    }
    return best;
}

static void our_digits(int which, char digits[DIGITS]) {
    size_t size;
    ours(which);
    if (permatch_result_decimal(result, 0, DIGITS, digits, &size) != PERMATCH_OK) exit(1);
}

#ifdef ALONE
static void other_side(void) {
    for (int which = 0; which < MATRICES; which++) {
        char mine[DIGITS];
        our_digits(which, mine);
        printf("%c%s", which ? ',' : ' ', mine);
    }
}
#else
/* The wheel that bundles FLINT has no headers. */
typedef struct {
    long words[8];
} fmpz_mat;
void fmpz_mat_init(fmpz_mat *matrix, long rows, long columns);
void fmpz_mat_clear(fmpz_mat *matrix);
long *fmpz_mat_entry(const fmpz_mat *matrix, long row, long column);
int fmpz_mat_permanent(long *result, const fmpz_mat *matrix);
void fmpz_set_si(long *number, long value);
char *fmpz_get_str(char *text, int base, const long *number);

static fmpz_mat matrices[MATRICES];
static long permanent;

static void theirs(int which) { fmpz_mat_permanent(&permanent, &matrices[which]); }

static void other_side(void) {
    for (int which = 0; which < MATRICES; which++) {
        char mine[DIGITS], other[DIGITS];
        fmpz_mat_init(&matrices[which], (long)order, (long)order);
        for (size_t cell = 0; cell < order * order; cell++) {
            fmpz_set_si(fmpz_mat_entry(&matrices[which], (long)(cell / order), (long)(cell % order)), values[which][cell]);
        }
        our_digits(which, mine);
        theirs(which);
        if (strcmp(mine, fmpz_get_str(other, 10, &permanent)) != 0) exit(1);
    }
    printf(" %g", best_time(theirs));
    for (int which = 0; which < MATRICES; which++) fmpz_mat_clear(&matrices[which]);
}
#endif

static void measure(int low, int high) {
    for (int which = 0; which < MATRICES; which++) {
        for (size_t cell = 0; cell < order * order; cell++) values[which][cell] = low + rand() % (high - low + 1);
    }
    printf(" %g", best_time(ours));
    other_side();
}

int main(int count, char **arguments) {
    solver = permatch_solver_new();
    result = permatch_result_new();
    for (int at = 2; at < count; at++) {
        order = (size_t)atoi(arguments[at]);
        if (order > MAX_ORDER) return 2;
        srand((unsigned)(1000 * atoi(arguments[1])) + (unsigned)order);
        printf("%zu", order);
        measure(0, 1);
        measure(-9, 9);
        putchar('\n');
    }
    permatch_result_free(result);
    permatch_solver_free(solver);
    return 0;
}
