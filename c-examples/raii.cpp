// The C++ layer: handles that free themselves, exceptions, a lambda for progress, shards, and checks.
#include <iostream>
#include <permatch.hpp>

namespace {

void expect(bool condition, const char *what) {
    if (!condition) throw std::logic_error(std::string("expected ") + what);
}

template <class Call> permatch_status status_of(Call call) {
    try {
        call();
        return PERMATCH_OK;
    } catch (const permatch::Error &error) {
        std::cout << error.what() << '\n';
        return error.status();
    }
}

struct Enough {};

} // namespace

int main() {
    permatch::Solver solver;
    const auto petersen = solver.read_graph("IheA@GUAo");
    std::cout << "the Petersen graph has " << solver.count(petersen).decimal() << " perfect matchings\n";
    expect(solver.count(petersen).u64() == 6, "6 matchings");
    expect(solver.read_graph("graph { Ann -- Bo }").name(1) == "Bo", "the file's own names");
    expect(solver.macwilliams(solver.cut_weights(petersen), 15).u64(5) == 12, "12 pentagons");
    expect(solver.odd_graph(petersen).edges() == petersen.edges(), "a cubic graph to be odd already");

    // Couplings of either sign. The last level is the maximum cut, and its count the degeneracy.
    const auto glass = solver.graph(3, {{0, 1}, {1, 2}, {2, 0}}, {1000, 1000, -3000});
    const auto cuts = solver.cut_levels(glass), states = solver.partition_levels(glass);
    expect(cuts.size() == 3 && cuts.weight(0) == -2000 && cuts.u64(0) == 2, "two least cuts");
    expect(states.weight(2) == 2000 && states.u64(2) == 2, "one maximum cut, from either side");

    // One graph and one result, refilled.
    permatch::Graph square;
    permatch::Result result;
    for (std::int64_t weight = -3; weight <= 3; weight++) {
        square = solver.graph(4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {weight, 1, weight, 1}, std::move(square));
        result = solver.count(square, std::move(result));
        expect(result.i64() == weight * weight + 1, "the product of the weights");
    }

    const auto negative = solver.permanent(solver.sparse_matrix(2, 2, {{0, 1}, {1, 0}}, {INT64_MIN, 4}));
    expect(negative.limbs() == std::pair{-1, std::vector<std::uint64_t>{0, 2}}, "-2^65");
    expect(status_of([&] { negative.i64(); }) == PERMATCH_OVERFLOW, "an overflow");
    expect(status_of([&] { solver.graph(2, {{0, 2}}); }) == PERMATCH_INVALID, "a vertex out of range");
    expect(status_of([&] { solver.permanent(2, 2, {1, 2, 3}); }) == PERMATCH_INVALID, "too few values");

    // Values of any kind: 1/3, 0.5, -0.25 and 2^64.
    permatch::Values mixed;
    solver.add_text(mixed, "1/3").add_doubles(mixed, {0.5, -0.25}).add_limbs(mixed, 1, {0, 1});
    const auto weighted = solver.graph_of(4, {{0, 1}, {2, 3}, {1, 2}, {0, 0}}, mixed);
    const auto sixth = solver.count(weighted);
    expect(sixth.text() == "1/6" && sixth.rounded(3) == "1.67e-1" && sixth.nearest_double() == 1.0 / 6, "a sixth");
    expect(sixth.numerator().second.at(0) == 1 && sixth.denominator().at(0) == 6, "its parts");
    expect(status_of([&] { sixth.decimal(); }) == PERMATCH_OVERFLOW, "no integer");
    expect(solver.value(weighted, 2).text() == "-0.25", "a weight back");
    expect(solver.permanent(solver.dense_matrix_of(2, 2, mixed)).rounded(4) == "6.149e18", "2^64 / 3 - 1/8");
    const auto sums = solver.sparse_matrix_of(1, 2, {{0, 0}, {0, 0}, {0, 0}, {0, 1}}, mixed);
    expect(solver.value(sums, 0).text() == "7/12", "values at one position to be added");

    // A failure is data too.
    try {
        solver.read_graph("a b\na b\n");
        expect(false, "a question about the repeated edge");
    } catch (const permatch::Error &error) {
        const auto remedies = error.remedies();
        expect(error.line() == 2 && !error.entry() && remedies.size() == 2, "a line, and two remedies");
        expect(remedies[1].setting == "repeats" && remedies[1].value == "parallel", "parallel edges as the second");
    }

    std::vector<std::int64_t> values;
    for (std::int64_t k = 0; k < 36 * 36; k++) values.push_back(k * k % 1009);
    solver.set_threads(2).set_progress([](double) -> bool { throw Enough(); }, 0.01);
    try {
        solver.permanent(36, 36, values);
        expect(false, "the callback's exception");
    } catch (const Enough &) {
        solver.set_progress(nullptr);
    }

    values.resize(14 * 14);
    const auto matrix = solver.dense_matrix(14, 14, values);
    const auto plan = solver.plan(PERMATCH_QUESTION_PERMANENT, matrix, 2);
    const auto merged = solver.merge({solver.run_shard(plan, 2), solver.run_shard(plan, 1)});
    expect(merged.decimal() == solver.permanent(matrix).decimal(), "the shards to add up");

    // A result is checked as it is computed, or afterwards.
    expect(!solver.verification(), "no check by default");
    std::cout << "verified modulo " << solver.verify(PERMATCH_QUESTION_PERMANENT, matrix, merged).modulus << '\n';
    expect(solver.set_verify(true).permanent(matrix).decimal() == merged.decimal(), "the same result");
    expect(!solver.verification().value().methods.empty(), "a second count");
    solver.verify(PERMATCH_QUESTION_CUT_WEIGHTS, solver.read_graph("Bw"), solver.read_distribution("0 1\n2 3\n"));
    const auto seven = solver.number("7");
    expect(status_of([&] { solver.verify(PERMATCH_QUESTION_COUNT, petersen, seven); }) == PERMATCH_MISMATCH, "not 7");
}
