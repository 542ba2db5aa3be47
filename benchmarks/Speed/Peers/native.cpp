// Times pagmo and NLopt. Prints "peer work nanoseconds", and for a time to target also the runs that reached it.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <nlopt.hpp>
#include <pagmo/algorithm.hpp>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de.hpp>
#include <pagmo/algorithms/gwo.hpp>
#include <pagmo/algorithms/pso.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>
#include <random>

#include "problems.hpp"

using pagmo::vector_double;
using Clock = std::chrono::steady_clock;
constexpr int seeds = 25, most_constraints = 11, rand_1_exp = 2, best_1_bin = 6, rand_1_bin = 7;

// The clock of one run to a target.
static Clock::time_point started;
static double reached;

static double elapsed() { return std::chrono::duration<double, std::nano>(Clock::now() - started).count(); }

// Feasibility rules as one number: any feasible design beats every other, and those rank by their violation.
static double ranked(const Sample &sample, const double *x, double *g, double &objective) {
    objective = sample.evaluate(x, g);
    double violation = 0;
    for (unsigned i = 0; i < sample.constraints; i++) violation += g[i] <= 0 ? 0 : std::isfinite(g[i]) ? g[i] : 1e9;
    if (violation == 0 && objective <= sample.best * (1 + 1e-6) && std::isinf(reached)) reached = elapsed();
    return violation == 0 ? objective : 1e9 * (1 + violation);
}

struct Constrained {
    const Sample *sample = nullptr;
    bool death_penalty = false;

    vector_double fitness(const vector_double &x) const {
        double g[most_constraints], objective, value = ranked(*sample, x.data(), g, objective);
        return {death_penalty && value != objective ? 1e300 : value};
    }
    std::pair<vector_double, vector_double> get_bounds() const { return {sample->lower, sample->upper}; }
};

struct Rosenbrock {
    unsigned n = 2;

    vector_double fitness(const vector_double &x) const {
        double sum = 0;
        for (unsigned i = 0; i + 1 < n; i++) sum += 100 * square(x[i + 1] - square(x[i])) + square(x[i] - 1);
        return {sum};
    }
    std::pair<vector_double, vector_double> get_bounds() const { return {vector_double(n, -30), vector_double(n, 30)}; }
};

static void per_evaluation(const char *label, const pagmo::problem &problem, const pagmo::algorithm &algorithm, unsigned size) {
    double least = INFINITY;
    reached = 0;
    for (unsigned round = 0; round < 7; round++) {
        started = Clock::now();
        const auto evolved = algorithm.evolve(pagmo::population(problem, size, round));
        least = std::min(least, elapsed() / evolved.get_problem().get_fevals());
    }
    std::printf("%s %.1f\n", label, least);
}

// Each seed's least time, in ascending order.
static std::vector<double> times_to_target(const std::function<void(unsigned)> &run) {
    std::vector<double> times(seeds, INFINITY);
    for (unsigned round = 0; round < 3 * seeds; round++) {
        reached = INFINITY;
        started = Clock::now();
        run(round % seeds);
        times[round % seeds] = std::min(times[round % seeds], reached);
    }
    std::sort(times.begin(), times.end());
    return times;
}

static void print_median(const char *peer, const Sample &sample, const std::vector<double> &times) {
    const auto solved = std::count_if(times.begin(), times.end(), [](double time) { return std::isfinite(time); });
    std::printf("%s %s %.0f %ld/%d\n", peer, sample.name, times[seeds / 2], solved, seeds);
}

// SLSQP in the unit box, with one set of forward differences shared by the objective and the constraints.
struct Differenced {
    const Sample &sample;
    double scale = 0;
    std::vector<double> at, values, slopes;

    void measure(const double *u, double *out) {
        double x[8];
        for (unsigned j = 0; j < sample.lower.size(); j++) x[j] = sample.lower[j] + u[j] * (sample.upper[j] - sample.lower[j]);
        ranked(sample, x, out + 1, out[0]);
        if (scale == 0) scale = std::abs(out[0]);
        out[0] /= scale;
    }
    void update(unsigned n, const double *u, bool needs_slopes) {
        if (at.empty() || !std::equal(at.begin(), at.end(), u)) {
            at.assign(u, u + n);
            values.resize(sample.constraints + 1);
            slopes.clear();
            measure(u, values.data());
        }
        if (!needs_slopes || !slopes.empty()) return;
        slopes.resize(n * values.size());
        for (unsigned j = 0; j < n; j++) {
            double near[most_constraints + 1], step = u[j] > 0.5 ? -1e-8 : 1e-8;
            at[j] += step;
            measure(at.data(), near);
            at[j] = u[j];
            for (unsigned i = 0; i < values.size(); i++) slopes[i * n + j] = (near[i] - values[i]) / step;
        }
        if (std::isfinite(reached)) throw nlopt::forced_stop();
    }
};

static void restarted_slsqp(const Sample &sample, unsigned seed) {
    std::minstd_rand random(seed + 1);
    for (unsigned restart = 0; restart < 1000 && std::isinf(reached); restart++) {
        Differenced model{sample, 0, {}, {}, {}};
        nlopt::opt solver(nlopt::LD_SLSQP, sample.lower.size());
        solver.set_lower_bounds(0.0);
        solver.set_upper_bounds(1.0);
        solver.set_xtol_rel(1e-10);
        solver.set_maxeval(200);
        solver.set_min_objective([](unsigned n, const double *u, double *slopes, void *data) {
            auto &m = *static_cast<Differenced *>(data);
            m.update(n, u, slopes);
            if (slopes) std::copy_n(m.slopes.begin(), n, slopes);
            return m.values[0];
        }, &model);
        // The limits are tightened a little, so that it ends on the feasible side.
        solver.add_inequality_mconstraint([](unsigned count, double *g, unsigned n, const double *u, double *slopes, void *data) {
            auto &m = *static_cast<Differenced *>(data);
            m.update(n, u, slopes);
            for (unsigned i = 0; i < count; i++) g[i] = m.values[i + 1] + 1e-8;
            if (slopes) std::copy(m.slopes.begin() + n, m.slopes.end(), slopes);
        }, &model, std::vector<double>(sample.constraints, 0));
        std::vector<double> u(sample.lower.size());
        for (auto &share : u) share = std::uniform_real_distribution<>()(random);
        try {
            double value;
            solver.optimize(u, value);
        } catch (const std::exception &) {
            // A failed start is followed by the next one.
        }
    }
}

// Stopping to look would copy the population, so it runs in long calls, and only the time to the target counts.
static void jde_to_target(const Sample &sample, unsigned size, unsigned variant, unsigned seed) {
    const pagmo::sade jde(100, variant, 1, 0, 0, true, seed);
    pagmo::population members(Constrained{&sample}, size, seed);
    for (unsigned spent = 0; spent < 10000 * sample.lower.size() && std::isinf(reached); spent += 100 * size) members = jde.evolve(members);
}

int main() {
    const auto de = [](unsigned generations) { return pagmo::algorithm(pagmo::de(generations, 0.5, 0.9, rand_1_bin, 0, 0, 1)); };
    const pagmo::problem rosenbrock30{Rosenbrock{30}};
    per_evaluation("pagmo-de vessel", pagmo::problem{Constrained{&samples[0], true}}, de(1999), 20);
    per_evaluation("pagmo-de rosenbrock30", rosenbrock30, de(999), 100);
    per_evaluation("pagmo-de rosenbrock1000", pagmo::problem{Rosenbrock{1000}}, de(199), 100);
    per_evaluation("pagmo-pso rosenbrock30", rosenbrock30, pagmo::algorithm(pagmo::pso(999, 0.7298, 2.05, 2.05, 0.5, 5, 1)), 100);
    per_evaluation("pagmo-gwo rosenbrock30", rosenbrock30, pagmo::algorithm(pagmo::gwo(999)), 100);
    per_evaluation("pagmo-cma-es rosenbrock30", rosenbrock30, pagmo::algorithm(pagmo::cmaes(2000, -1, -1, -1, -1, 0.25, 0, 0, false, true)), 14);
    for (const auto &sample : samples) {
        // jDE gets the population size and mutation with the best median on each problem.
        std::vector<double> best(seeds, INFINITY);
        for (unsigned size : {10, 20, 40}) {
            for (unsigned variant : {rand_1_bin, rand_1_exp, best_1_bin}) {
                const auto times = times_to_target([&](unsigned seed) { jde_to_target(sample, size, variant, seed); });
                if (times[seeds / 2] <= best[seeds / 2]) best = times;
            }
        }
        print_median("jde-target", sample, best);
        print_median("slsqp-target", sample, times_to_target([&](unsigned seed) { restarted_slsqp(sample, seed); }));
    }
}
