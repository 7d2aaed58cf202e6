/* Decimals, fractions, doubles and long integers as weights, and the forms that a fraction leaves in. */
#include "expect.h"
#include <string.h>

/* Exact for 0 digits, and else rounded. */
static int reads(const permatch_result *result, size_t digits, const char *expected) {
    char text[64];
    EXPECT(permatch_result_text(result, 0, digits, sizeof text, text, NULL) == PERMATCH_OK);
    printf("%s\n", text);
    return strcmp(text, expected) == 0;
}

int main(void) {
    permatch_solver *solver = permatch_solver_new();
    permatch_values *values = permatch_values_new();
    permatch_graph *graph = permatch_graph_new();
    permatch_matrix *matrix = permatch_matrix_new();
    permatch_result *result = permatch_result_new();

    /* 1/3, -0.1, 0.625 and 2^64 / 2^66. The text "0.1" is a tenth, which no double is. */
    const double five_eighths = 0.625;
    const uint64_t above[] = {0, 1}, below[] = {0, 4};
    TRY(permatch_values_add_text(solver, values, 3, "1/3"));
    TRY(permatch_values_add_text(solver, values, 4, "-0.1"));
    TRY(permatch_values_add_doubles(solver, values, 1, &five_eighths));
    TRY(permatch_values_add_limbs(solver, values, 1, 2, above, 2, below));

    TRY(permatch_matrix_set_dense_values(solver, matrix, 2, 2, values));
    TRY(permatch_permanent(solver, matrix, result));
    EXPECT(reads(result, 0, "1/48") && reads(result, 4, "2.083e-2"));

    const uint32_t square[] = {0, 1, 1, 2, 2, 3, 3, 0};
    TRY(permatch_graph_set_edge_values(solver, graph, 4, 4, square, values));
    TRY(permatch_count(solver, graph, result));

    /* For GMP, give each part to mpz_import, as gmp.c does. */
    uint64_t numerator, denominator;
    size_t size;
    int sign;
    double nearest;
    EXPECT(permatch_result_numerator(result, 0, 1, &numerator, &size, &sign) == PERMATCH_OK);
    EXPECT(permatch_result_denominator(result, 0, 1, &denominator, &size) == PERMATCH_OK);
    EXPECT(sign == 1 && numerator == 11 && denominator == 60);
    EXPECT(permatch_result_double(result, 0, &nearest) == PERMATCH_OK && nearest == (double)(11.0 / 60));

    /* Whatever takes or gives only integers refuses, and truncates nothing. */
    EXPECT(permatch_result_u64(result, 0, &numerator) == PERMATCH_OVERFLOW);
    EXPECT(permatch_cycle_weights(solver, graph, result) == PERMATCH_INVALID);
    printf("%s\n", permatch_solver_error(solver));

    /* A file may hold such values if the program asks for them. */
    const char *edges = "Ann Bo 0.25\nCy Di 1e-400\n";
    EXPECT(permatch_graph_read(solver, graph, strlen(edges), edges, NULL) == PERMATCH_INVALID);
    TRY(permatch_graph_read(solver, graph, strlen(edges), edges, "--rational"));
    TRY(permatch_graph_edge_value(solver, graph, 0, result));
    EXPECT(reads(result, 0, "0.25"));
    TRY(permatch_count(solver, graph, result));
    EXPECT(permatch_result_double(result, 0, &nearest) == PERMATCH_OVERFLOW && reads(result, 2, "2.5e-401"));

    permatch_result_free(result);
    permatch_matrix_free(matrix);
    permatch_graph_free(graph);
    permatch_values_free(values);
    permatch_solver_free(solver);
    return 0;
}
