// The sheet of samples/Structures under NLopt's MMA, with a hand-written adjoint and Eigen's sparse Cholesky factorisation.
// Arguments: columns, rows, the compliance to reach. Prints the seconds, the evaluations and the compliance.
#include <Eigen/Sparse>
#include <chrono>
#include <cstdio>
#include <nlopt.hpp>
#include <numeric>

static const int right[] = {0, 1, 1, 0}, down[] = {0, 0, 1, 1};
static const double share = 0.4, poisson = 0.3;

struct Sheet {
  int columns, rows, evaluations = 0;
  Eigen::Matrix<double, 8, 8> square = Eigen::Matrix<double, 8, 8>::Zero();
  Eigen::SparseMatrix<double> matrix;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
  std::vector<int> places;

  int freedom(int element, int p) const {
    return 2 * ((element / rows + right[p / 2] - 1) * (rows + 1) + element % rows + down[p / 2]) + p % 2;
  }

  template <class Visit> void eachEntry(Visit visit) const {
    for (int e = 0; e < columns * rows; e++)
      for (int p = 0; p < 8; p++)
        for (int q = 0; q < 8; q++)
          if (freedom(e, q) >= 0 && freedom(e, p) >= freedom(e, q)) visit(e, p, q);
  }

  Sheet(int columns, int rows) : columns(columns), rows(rows), matrix(2 * columns * (rows + 1), 2 * columns * (rows + 1)) {
    Eigen::Matrix3d law;
    law << 1, poisson, 0, poisson, 1, 0, 0, 0, (1 - poisson) / 2;
    for (int point = 0; point < 4; point++) {
      Eigen::Matrix<double, 3, 8> strain = Eigen::Matrix<double, 3, 8>::Zero();
      for (int corner = 0; corner < 4; corner++) {
        int x = 2 * right[corner] - 1, y = 2 * down[corner] - 1;
        strain(0, 2 * corner) = strain(2, 2 * corner + 1) = x * (1 + y * (2 * down[point] - 1) / std::sqrt(3)) / 2;
        strain(1, 2 * corner + 1) = strain(2, 2 * corner) = y * (1 + x * (2 * right[point] - 1) / std::sqrt(3)) / 2;
      }
      square += strain.transpose() * law * strain / (1 - poisson * poisson) / 4;
    }

    // The pattern is ordered once, and each entry's place is kept.
    std::vector<Eigen::Triplet<double>> entries;
    eachEntry([&](int e, int p, int q) { entries.emplace_back(freedom(e, p), freedom(e, q), 1); });
    matrix.setFromTriplets(entries.begin(), entries.end());
    for (auto &entry : entries) places.push_back(&matrix.coeffRef(entry.row(), entry.col()) - matrix.valuePtr());
    factors.analyzePattern(matrix);
  }

  double compliance(const std::vector<double> &thickness, std::vector<double> &gradient) {
    evaluations++;
    matrix.coeffs().setZero();
    auto place = places.begin();
    eachEntry([&](int e, int p, int q) { matrix.valuePtr()[*place++] += thickness[e] * square(p, q); });
    factors.factorize(matrix);
    int tip = 2 * ((columns - 1) * (rows + 1) + rows / 2) + 1;
    Eigen::VectorXd moves = factors.solve(Eigen::VectorXd(Eigen::VectorXd::Unit(matrix.rows(), tip)));
    for (size_t e = 0; e < gradient.size(); e++) {
      Eigen::Matrix<double, 8, 1> own;
      for (int p = 0; p < 8; p++) own[p] = freedom(e, p) < 0 ? 0 : moves[freedom(e, p)];
      gradient[e] = -own.dot(square * own);
    }
    return moves[tip];
  }
};

int main(int, char **arguments) {
  using Vector = std::vector<double>;
  auto start = std::chrono::steady_clock::now();
  Sheet sheet(atoi(arguments[1]), atoi(arguments[2]));
  Vector thickness(sheet.columns * sheet.rows, share);
  nlopt::opt solver(nlopt::LD_MMA, thickness.size());
  solver.set_lower_bounds(0.01);
  solver.set_upper_bounds(1);
  solver.set_min_objective([](const Vector &x, Vector &g, void *own) { return static_cast<Sheet *>(own)->compliance(x, g); }, &sheet);
  solver.add_inequality_constraint([](const Vector &x, Vector &g, void *) {
    std::fill(g.begin(), g.end(), 1.0 / x.size());
    return std::accumulate(x.begin(), x.end(), 0.0) / x.size() - share;
  }, nullptr, 1e-8);
  solver.set_stopval(atof(arguments[3]));
  solver.set_maxtime(120);
  double best;
  solver.optimize(thickness, best);
  printf("%g %d %.9g\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(), sheet.evaluations, best);
}
