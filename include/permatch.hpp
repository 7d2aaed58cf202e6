// permatch for C++17: handles that free themselves, and exceptions for statuses. permatch.h describes each call, and
// its rules on threads hold here too. get() gives any handle to the C functions. Licence: MIT OR Apache-2.0.
#ifndef PERMATCH_HPP
#define PERMATCH_HPP

#include "permatch.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace permatch {

/// The two ends of an edge, or a row and a column.
using Pair = std::array<std::uint32_t, 2>;
static_assert(sizeof(Pair) == 2 * sizeof(std::uint32_t), "an array of pairs must be an array of indices");

/// A change to one setting that gets past a failure, as permatch_solver_error_remedy gives it.
struct Remedy {
    permatch_remedy action;
    std::string setting, value;
};

/// How a result was checked, as permatch_solver_verification gives it.
struct Verification {
    std::uint64_t modulus;
    permatch_kernel kernel;
    std::vector<permatch_method> methods;
};

/// What any status but PERMATCH_OK becomes.
class Error : public std::runtime_error {
public:
    Error(permatch_status status, const char *message) : std::runtime_error(message), status_(status) {}
    permatch_status status() const noexcept { return status_; }
    /// The line of a text, counted from 1, or else 0.
    std::uint64_t line() const noexcept { return line_; }
    /// The row and the column, if it is about one entry of a matrix.
    std::optional<std::pair<std::size_t, std::size_t>> entry() const noexcept { return entry_; }
    std::vector<Remedy> remedies() const { return remedies_ ? *remedies_ : std::vector<Remedy>(); }

private:
    friend class Solver;

    /// The last failure of a solver.
    static Error of(permatch_status status, const permatch_solver *solver) {
        Error error(status, permatch_solver_error(solver));
        error.line_ = permatch_solver_error_line(solver);
        std::size_t row = 0, column = 0;
        if (permatch_solver_error_entry(solver, &row, &column) == PERMATCH_OK) error.entry_.emplace(row, column);
        error.remedies_ = std::make_shared<std::vector<Remedy>>();
        permatch_remedy action = 0;
        const char *setting = nullptr, *value = nullptr;
        for (std::size_t k = 0; permatch_solver_error_remedy(solver, k, &action, &setting, &value) == PERMATCH_OK; k++)
            error.remedies_->push_back({action, setting, value});
        return error;
    }

    permatch_status status_;
    std::uint64_t line_ = 0;
    std::optional<std::pair<std::size_t, std::size_t>> entry_;
    /// Shared, so that copying an Error cannot throw.
    std::shared_ptr<std::vector<Remedy>> remedies_;
};

namespace detail {

inline void check(permatch_status status) {
    if (status != PERMATCH_OK) throw Error(status, permatch_status_message(status));
}

template <class T, auto Free> class Handle {
public:
    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

protected:
    explicit Handle(T *handle) : handle_(handle) {
        if (!handle) throw std::bad_alloc();
    }

private:
    struct Deleter {
        void operator()(T *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<T, Deleter> handle_;
};

inline const std::uint32_t *indices(const std::vector<Pair> &pairs) {
    return reinterpret_cast<const std::uint32_t *>(pairs.data());
}

/// C cannot know how long an array is, so that is checked here. No values at all means that each is 1.
inline const std::int64_t *optional_values(const std::vector<std::int64_t> &values, std::size_t count) {
    if (values.empty()) return nullptr;
    if (values.size() != count) throw Error(PERMATCH_INVALID, "there must be one value for each pair, or none");
    return values.data();
}

inline const std::int64_t *dense_values(const std::vector<std::int64_t> &values, std::size_t rows,
                                        std::size_t columns) {
    if (rows == 0 ? !values.empty() : values.size() % rows != 0 || values.size() / rows != columns)
        throw Error(PERMATCH_INVALID, "the number of values is not rows times columns");
    return values.data();
}

template <class T, class Write> std::optional<std::string> name(Write write, const T *handle, std::size_t index) {
    std::size_t size = 0;
    permatch_status status = write(handle, index, 0, nullptr, &size);
    if (status == PERMATCH_END) return {};
    if (size == 0) check(status);
    std::string text(size, '\0');
    check(write(handle, index, size, text.data(), nullptr));
    text.pop_back();
    return text;
}

} // namespace detail

/// An undirected graph. A Solver fills it.
class Graph : public detail::Handle<permatch_graph, permatch_graph_free> {
public:
    Graph() : Handle(permatch_graph_new()) {}
    std::size_t vertex_count() const noexcept { return permatch_graph_vertex_count(get()); }
    std::size_t edge_count() const noexcept { return permatch_graph_edge_count(get()); }

    /// What the file that it was read from calls a vertex.
    std::optional<std::string> name(std::size_t vertex) const {
        return detail::name(permatch_graph_vertex_name, get(), vertex);
    }

    /// The edges, and their weights, which must be 64-bit integers.
    std::pair<std::vector<Pair>, std::vector<std::int64_t>> edges() const {
        std::vector<Pair> pairs(edge_count());
        std::vector<std::int64_t> weights(pairs.size());
        auto *ends = reinterpret_cast<std::uint32_t *>(pairs.data());
        detail::check(permatch_graph_edges(get(), pairs.size(), ends, weights.data()));
        return {std::move(pairs), std::move(weights)};
    }
};

/// A matrix. A Solver fills it.
class Matrix : public detail::Handle<permatch_matrix, permatch_matrix_free> {
public:
    Matrix() : Handle(permatch_matrix_new()) {}
    std::size_t row_count() const noexcept { return permatch_matrix_row_count(get()); }
    std::size_t column_count() const noexcept { return permatch_matrix_column_count(get()); }

    /// What the file that it was read from calls a row, or a column.
    std::optional<std::string> row_name(std::size_t row) const {
        return detail::name(permatch_matrix_row_name, get(), row);
    }
    std::optional<std::string> column_name(std::size_t column) const {
        return detail::name(permatch_matrix_column_name, get(), column);
    }
};

/// A list of exact values of any kind. A Solver adds to it.
class Values : public detail::Handle<permatch_values, permatch_values_free> {
public:
    Values() : Handle(permatch_values_new()) {}
};

/// One exact number, or one integer for each weight. What gives an integer throws for a fraction.
class Result : public detail::Handle<permatch_result, permatch_result_free> {
public:
    Result() : Handle(permatch_result_new()) {}
    std::size_t size() const noexcept { return permatch_result_length(get()); }

    std::uint64_t u64(std::size_t index = 0) const {
        std::uint64_t value = 0;
        detail::check(permatch_result_u64(get(), index, &value));
        return value;
    }

    std::int64_t i64(std::size_t index = 0) const {
        std::int64_t value = 0;
        detail::check(permatch_result_i64(get(), index, &value));
        return value;
    }

    /// The weight that this integer of a distribution or of levels is the count of.
    std::int64_t weight(std::size_t index) const {
        std::int64_t value = 0;
        detail::check(permatch_result_weight(get(), index, &value));
        return value;
    }

    std::string decimal(std::size_t index = 0) const {
        std::size_t bytes = 0;
        detail::check(permatch_result_decimal(get(), index, 0, nullptr, &bytes));
        std::string text(bytes, '\0');
        detail::check(permatch_result_decimal(get(), index, bytes, text.data(), nullptr));
        text.pop_back();
        return text;
    }

    /// The sign, and the limbs of the magnitude from the least significant.
    std::pair<int, std::vector<std::uint64_t>> limbs(std::size_t index = 0) const {
        std::size_t count = 0;
        int sign = 0;
        detail::check(permatch_result_limbs(get(), index, 0, nullptr, &count, &sign));
        std::vector<std::uint64_t> magnitude(count);
        detail::check(permatch_result_limbs(get(), index, count, magnitude.data(), &count, &sign));
        return {sign, std::move(magnitude)};
    }

    /// The same for the numerator of any number.
    std::pair<int, std::vector<std::uint64_t>> numerator(std::size_t index = 0) const {
        std::size_t count = 0;
        int sign = 0;
        detail::check(permatch_result_numerator(get(), index, 0, nullptr, &count, &sign));
        std::vector<std::uint64_t> magnitude(count);
        detail::check(permatch_result_numerator(get(), index, count, magnitude.data(), &count, &sign));
        return {sign, std::move(magnitude)};
    }

    std::vector<std::uint64_t> denominator(std::size_t index = 0) const {
        std::size_t count = 0;
        detail::check(permatch_result_denominator(get(), index, 0, nullptr, &count));
        std::vector<std::uint64_t> magnitude(count);
        detail::check(permatch_result_denominator(get(), index, count, magnitude.data(), &count));
        return magnitude;
    }

    /// Any number exactly: as an integer, a decimal or P/Q.
    std::string text(std::size_t index = 0) const { return rounded(0, index); }

    /// Any number to so many significant digits.
    std::string rounded(std::size_t digits, std::size_t index = 0) const {
        std::size_t bytes = 0;
        detail::check(permatch_result_text(get(), index, digits, 0, nullptr, &bytes));
        std::string written(bytes, '\0');
        detail::check(permatch_result_text(get(), index, digits, bytes, written.data(), nullptr));
        written.pop_back();
        return written;
    }

    double nearest_double(std::size_t index = 0) const {
        double value = 0;
        detail::check(permatch_result_double(get(), index, &value));
        return value;
    }
};

/// The estimates for a question, and its shards.
class Plan : public detail::Handle<permatch_plan, permatch_plan_free> {
public:
    std::string text() const { return permatch_plan_text(get()); }
    double seconds() const noexcept { return permatch_plan_seconds(get()); }
    std::size_t memory() const noexcept { return permatch_plan_memory(get()); }

private:
    friend class Solver;
    explicit Plan(permatch_plan *plan) : Handle(plan) {}
};

/// Settings and a workspace. A call that returns a handle takes an optional last argument to fill in place of a new
/// one: `result = solver.count(graph, std::move(result))` allocates nothing in a loop over small graphs.
class Solver : public detail::Handle<permatch_solver, permatch_solver_free> {
public:
    Solver() : Handle(permatch_solver_new()) {}

    /// Calls any C function that takes a solver first, and throws if it fails.
    template <class Function, class... Arguments> Solver &call(Function function, Arguments... arguments) {
        const permatch_status status = function(get(), arguments...);
        if (watcher_ && watcher_->thrown) std::rethrow_exception(std::exchange(watcher_->thrown, nullptr));
        if (status != PERMATCH_OK) throw Error::of(status, get());
        return *this;
    }

    Solver &set_method(permatch_method method) { return call(permatch_solver_set_method, method); }
    Solver &set_kernel(permatch_kernel kernel) { return call(permatch_solver_set_kernel, kernel); }
    Solver &set_threads(std::size_t threads) { return call(permatch_solver_set_threads, threads); }
    Solver &set_modulus(std::uint64_t modulus) { return call(permatch_solver_set_modulus, modulus); }
    Solver &set_memory(std::size_t bytes) { return call(permatch_solver_set_memory, bytes); }
    Solver &set_max_estimate(double seconds) { return call(permatch_solver_set_max_estimate, seconds); }
    Solver &set_timeout(double seconds) { return call(permatch_solver_set_timeout, seconds); }
    Solver &set_verify(bool verify) { return call(permatch_solver_set_verify, verify ? 1 : 0); }
    Solver &set_checkpoint(const char *path, double interval = 10) {
        return call(permatch_solver_set_checkpoint, path, interval);
    }

    /// `progress` returns true to go on. If it throws, the job stops and its call throws the same.
    Solver &set_progress(std::function<bool(double)> progress, double interval = 0.1) {
        auto watcher = std::make_unique<Watcher>(Watcher{std::move(progress), nullptr});
        call(permatch_solver_set_progress, watcher->progress ? &Watcher::poll : nullptr, watcher.get(), interval);
        watcher_ = std::move(watcher);
        return *this;
    }

    std::size_t peak_memory() const noexcept { return permatch_solver_peak_memory(get()); }
    std::string notes() const { return permatch_solver_notes(get()); }

    /// Nothing, unless the last result was checked and passed.
    std::optional<Verification> verification() const {
        Verification found{};
        std::uint64_t methods = 0;
        if (permatch_solver_verification(get(), &found.modulus, &found.kernel, &methods) != PERMATCH_OK) return {};
        for (permatch_method method = 0; methods != 0; method++, methods >>= 1)
            if (methods & 1) found.methods.push_back(method);
        return found;
    }

    Graph graph(std::size_t vertices, const std::vector<Pair> &edges, const std::vector<std::int64_t> &weights = {},
                Graph out = {}) {
        call(permatch_graph_set_edges, out.get(), vertices, edges.size(), detail::indices(edges),
             detail::optional_values(weights, edges.size()));
        return out;
    }

    Graph read_graph(std::string_view text, const char *options = nullptr, Graph out = {}) {
        call(permatch_graph_read, out.get(), text.size(), text.data(), options);
        return out;
    }

    Matrix dense_matrix(std::size_t rows, std::size_t columns, const std::vector<std::int64_t> &values,
                        Matrix out = {}) {
        call(permatch_matrix_set_dense, out.get(), rows, columns, detail::dense_values(values, rows, columns));
        return out;
    }

    Matrix sparse_matrix(std::size_t rows, std::size_t columns, const std::vector<Pair> &positions,
                         const std::vector<std::int64_t> &values = {}, Matrix out = {}) {
        call(permatch_matrix_set_entries, out.get(), rows, columns, positions.size(), detail::indices(positions),
             detail::optional_values(values, positions.size()));
        return out;
    }

    Matrix read_matrix(permatch_question question, std::string_view text, const char *options = nullptr,
                       Matrix out = {}) {
        call(permatch_matrix_read, out.get(), question, text.size(), text.data(), options);
        return out;
    }

    Solver &add_text(Values &values, std::string_view text) {
        return call(permatch_values_add_text, values.get(), text.size(), text.data());
    }

    Solver &add_doubles(Values &values, const std::vector<double> &doubles) {
        return call(permatch_values_add_doubles, values.get(), doubles.size(), doubles.data());
    }

    Solver &add_limbs(Values &values, int sign, const std::vector<std::uint64_t> &numerator,
                      const std::vector<std::uint64_t> &denominator = {1}) {
        // To C, a null pointer would mean 1.
        if (denominator.empty()) throw Error(PERMATCH_INVALID, "a denominator is 0");
        return call(permatch_values_add_limbs, values.get(), sign, numerator.size(), numerator.data(),
                    denominator.size(), denominator.data());
    }

    Graph graph_of(std::size_t vertices, const std::vector<Pair> &edges, const Values &weights, Graph out = {}) {
        call(permatch_graph_set_edge_values, out.get(), vertices, edges.size(), detail::indices(edges), weights.get());
        return out;
    }

    Matrix dense_matrix_of(std::size_t rows, std::size_t columns, const Values &values, Matrix out = {}) {
        call(permatch_matrix_set_dense_values, out.get(), rows, columns, values.get());
        return out;
    }

    Matrix sparse_matrix_of(std::size_t rows, std::size_t columns, const std::vector<Pair> &positions,
                            const Values &values, Matrix out = {}) {
        call(permatch_matrix_set_entry_values, out.get(), rows, columns, positions.size(), detail::indices(positions),
             values.get());
        return out;
    }

    Result value(const Graph &g, std::size_t edge, Result out = {}) {
        return fill(out, permatch_graph_edge_value, g.get(), edge);
    }

    Result value(const Matrix &m, std::size_t entry, Result out = {}) {
        return fill(out, permatch_matrix_entry_value, m.get(), entry);
    }

    Result number(std::string_view decimal, Result out = {}) {
        call(permatch_result_set_decimal, out.get(), decimal.size(), decimal.data());
        return out;
    }

    Result read_distribution(std::string_view text, const char *options = nullptr, Result out = {}) {
        call(permatch_result_read, out.get(), text.size(), text.data(), options);
        return out;
    }

    Result count(const Graph &g, Result out = {}) { return fill(out, permatch_count, g.get()); }
    Result cut_weights(const Graph &g, Result out = {}) { return fill(out, permatch_cut_weights, g.get()); }
    Result partitions(const Graph &g, Result out = {}) { return fill(out, permatch_partitions, g.get()); }
    Result cut_levels(const Graph &g, Result out = {}) { return fill(out, permatch_cut_levels, g.get()); }
    Result partition_levels(const Graph &g, Result out = {}) { return fill(out, permatch_partition_levels, g.get()); }
    Result cycle_weights(const Graph &g, Result out = {}) { return fill(out, permatch_cycle_weights, g.get()); }
    Result permanent(const Matrix &m, Result out = {}) { return fill(out, permatch_permanent, m.get()); }
    Result hafnian(const Matrix &m, Result out = {}) { return fill(out, permatch_hafnian, m.get()); }
    Result code_weights(const Matrix &m, Result out = {}) { return fill(out, permatch_code_weights, m.get()); }
    Result dual_weights(const Matrix &m, Result out = {}) { return fill(out, permatch_dual_weights, m.get()); }
    Result permanent(std::size_t rows, std::size_t columns, const std::vector<std::int64_t> &values, Result out = {}) {
        return fill(out, permatch_permanent_dense, rows, columns, detail::dense_values(values, rows, columns));
    }

    Graph odd_graph(const Graph &g, Graph out = {}) { return fill(out, permatch_odd_graph, g.get()); }
    Result macwilliams(const Result &counts, std::size_t length, Result out = {}) {
        return fill(out, permatch_macwilliams, counts.get(), length);
    }

    Plan plan(permatch_question question, const Graph &g, std::uint64_t shards = 0) {
        permatch_plan *made = nullptr;
        call(permatch_plan_graph, question, g.get(), shards, &made);
        return Plan(made);
    }

    Plan plan(permatch_question question, const Matrix &m, std::uint64_t shards = 0) {
        permatch_plan *made = nullptr;
        call(permatch_plan_matrix, question, m.get(), shards, &made);
        return Plan(made);
    }

    std::string run_shard(const Plan &split, std::uint64_t index) {
        const char *shard = nullptr;
        call(permatch_run_shard, split.get(), index, &shard);
        return shard;
    }

    Result merge(const std::vector<std::string> &shards, Result out = {}) {
        std::vector<const char *> texts;
        for (const std::string &shard : shards) texts.push_back(shard.c_str());
        return fill(out, permatch_merge, texts.size(), texts.data(), nullptr);
    }

    /// A wrong result is an Error with PERMATCH_MISMATCH.
    Verification verify(permatch_question question, const Graph &g, const Result &result) {
        return call(permatch_verify_graph, question, g.get(), result.get()).verification().value();
    }

    Verification verify(permatch_question question, const Matrix &m, const Result &result) {
        return call(permatch_verify_matrix, question, m.get(), result.get()).verification().value();
    }

private:
    struct Watcher {
        std::function<bool(double)> progress;
        std::exception_ptr thrown;

        static int poll(void *user, double fraction) {
            auto *self = static_cast<Watcher *>(user);
            try {
                return self->progress(fraction) ? 0 : 1;
            } catch (...) {
                self->thrown = std::current_exception();
                return 1;
            }
        }
    };

    template <class Out, class Function, class... Arguments>
    Out fill(Out &out, Function function, Arguments... arguments) {
        call(function, arguments..., out.get());
        return std::move(out);
    }

    std::unique_ptr<Watcher> watcher_;
};

} // namespace permatch

#endif
