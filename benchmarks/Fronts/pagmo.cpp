// The peer's side of the benchmark. Each line of input is a request, and gets one line of numbers in reply.
//   solve FAMILY NUMBER VARIABLES MOVED PAPER SEED OPTIMUM...  ->  seconds, then each member's variables and objectives
//   volume OBJECTIVES POINTS REFERENCE... VALUES...            ->  the hypervolume
#include <chrono>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problems/dtlz.hpp>
#include <pagmo/problems/zdt.hpp>
#include <pagmo/utils/hypervolume.hpp>

using pagmo::vector_double;

template <class Inner> struct Moved {
    Inner inner;
    int number = 0;
    vector_double optimum;

    vector_double fitness(vector_double x) const
    {
        for (auto i = inner.get_nobj() - 1; i < x.size(); ++i) {
            x[i] = inner.get_nobj() == 3 ? x[i] - optimum[i] + 0.5
                   : number == 4         ? x[i] - 10 * (optimum[i] - 0.5)
                                         : std::abs(x[i] - optimum[i]) / std::max(optimum[i], 1 - optimum[i]);
        }
        return inner.fitness(x);
    }
    std::pair<vector_double, vector_double> get_bounds() const { return inner.get_bounds(); }
    vector_double::size_type get_nobj() const { return inner.get_nobj(); }
};

static vector_double read(std::size_t count)
{
    vector_double values(count);
    for (auto &value : values) std::cin >> value;
    return values;
}

template <class Inner> static pagmo::problem make(Inner inner, bool moved, int number, vector_double optimum)
{
    return moved ? pagmo::problem(Moved<Inner>{inner, number, optimum}) : pagmo::problem(inner);
}

static void solve()
{
    std::string family;
    unsigned number, variables, moved, paper, seed;
    std::cin >> family >> number >> variables >> moved >> paper >> seed;
    auto optimum = read(variables);
    auto problem = family == "zdt" ? make(pagmo::zdt(number, variables), moved, number, optimum)
                                   : make(pagmo::dtlz(number, variables, 3), moved, number, optimum);
    // 100 first members and 249 generations make 25,000 evaluations.
    auto algorithm = paper ? pagmo::nsga2(249, 0.9, 20, 1.0 / variables, 20, seed) : pagmo::nsga2(249, 0.95, 10, 0.01, 50, seed);
    auto start = std::chrono::steady_clock::now();
    auto population = algorithm.evolve(pagmo::population(problem, 100, seed));
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    for (std::size_t i = 0; i < population.size(); ++i) {
        for (auto value : population.get_x()[i]) std::cout << ' ' << value;
        for (auto value : population.get_f()[i]) std::cout << ' ' << value;
    }
}

static void volume()
{
    std::size_t objectives, count;
    std::cin >> objectives >> count;
    auto reference = read(objectives);
    std::vector<vector_double> points(count);
    for (auto &point : points) point = read(objectives);
    std::cout << pagmo::hypervolume(points).compute(reference);
}

int main()
{
    std::cout << std::setprecision(17);
    for (std::string request; std::cin >> request; std::cout << std::endl) {
        request == "solve" ? solve() : volume();
    }
}
