#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/rough_solver.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/rough_solver_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr int width = 8;
constexpr hn::CappedTag<float, width> tag;
constexpr int lanes = hn::MaxLanes(tag);
constexpr int group = RoughFactor::group;
constexpr int run_nodes = 128;  // Stays in the nearest cache, and keeps the rounding of its sums small.
using Lanes = hn::Vec<decltype(tag)>;
using PerSolve = std::array<float, width>;

// A row of `width` numbers for each node. Rows of zeros follow, one at least, up to a multiple of four.
class Panel {
 public:
  explicit Panel(std::size_t rows)
      : values_(aligned_array<float>(round_up(rows + 1, 4) * width, Fill::zeros)) {}
  float* operator[](std::size_t row) const { return values_.get() + row * width; }

 private:
  std::shared_ptr<float> values_;
};

template <bool Weighted>
void multiply_groups(const RoughFactor& factor, const float* in, float* out, int begin, int end) {
  const std::uint32_t* indices = factor.indices.data();
  const float* values = factor.values.data();
  for (int first = begin; first < end; first += group) {
    Lanes totals[group], sums[group];
#pragma GCC unroll 4
    for (Lanes& total : totals) total = hn::Zero(tag);
    for (auto entry = factor.offsets[first / group], last = factor.offsets[first / group + 1];
         entry < last;) {
#pragma GCC unroll 4
      for (Lanes& sum : sums) sum = hn::Zero(tag);
      for (const auto stop = std::min(last, entry + run_nodes * group); entry < stop; entry += group) {
#pragma GCC unroll 4
        for (int j = 0; j < group; ++j) {
          const Lanes x =
              hn::Load(tag, in + std::size_t{width / RoughFactor::index_unit} * indices[entry + j]);
          sums[j] = Weighted ? hn::MulAdd(hn::Set(tag, values[entry + j]), x, sums[j]) : hn::Add(sums[j], x);
        }
      }
#pragma GCC unroll 4
      for (int j = 0; j < group; ++j) totals[j] = hn::Add(totals[j], sums[j]);
    }
#pragma GCC unroll 4
    for (int j = 0; j < group; ++j) {
      hn::Store(hn::Mul(hn::Set(tag, factor.row_scales[first + j]), totals[j]), tag,
                out + std::size_t{width} * factor.rows[first + j]);
    }
  }
}

// Conjugate gradients for up to `width` solves, each scaled to a matrix and a right-hand side of norm 1.
// With `Shared`, all deflate the same vectors.
template <bool Shared>
class LaneSolves {
 public:
  LaneSolves(std::span<const RoughOperator, 2> terms, std::span<ShiftedSolve> solves, const double* alphas,
             const double* norms)
      : terms_(terms),
        solves_(solves),
        size_(solves[0].residual.size()),
        padded_(round_up(size_, 4)),
        deflated_count_(static_cast<int>(solves[0].deflated.size())),
        deflated_(aligned_array<float>(padded_ * deflated_count_ * deflated_width, Fill::zeros)),
        residual_(size_),
        direction_(size_),
        solution_(size_) {
    for (int term = 0; term < 2; ++term) {
      stages_[term].emplace_back(size_);
      for (const RoughFactor& factor : terms[term].factors) stages_[term].emplace_back(factor.rows.size());
    }
    for (std::size_t j = 0; j < solves.size(); ++j) {
      const ShiftedSolve& solve = solves[j];
      const double length = std::sqrt(dot(solve.residual, solve.residual));
      for (int node = 0; node < size_; ++node)
        residual_[node][j] = static_cast<float>(solve.residual[node] / length);
      for (int i = 0; i < deflated_count_ && j < deflated_width; ++i) {
        const double* from = solve.deflated[i].data();
        float* to = deflated_.get() + i * padded_ * deflated_width + j;
        for (std::size_t node = 0; node < size_; ++node)
          to[node * deflated_width] = static_cast<float>(from[node]);
      }
      shifts_[j] = static_cast<float>(solve.shift / norms[j]);
      weights_[0][j] = static_cast<float>(terms[0].gain / norms[j]);
      weights_[1][j] = static_cast<float>(alphas[j] * terms[1].gain / norms[j]);
      tolerances_[j] = solve.tolerance / length;
      units_[j] = length / norms[j];
    }
  }

  int run(int max_steps) {
    using Outcome = ShiftedSolve::Outcome;
    std::array<double, width> squares;
    squares.fill(INFINITY);
    PerSolve lengths{};
    int step = 0;
    for (;; ++step) {
      const std::vector<double> now = deflate(advance(lengths));
      PerSolve fresh{}, kept{};
      for (std::size_t j = 0; j < solves_.size(); ++j) {
        if (solves_[j].outcome != Outcome::open) continue;
        if (std::sqrt(now[j]) <= tolerances_[j]) {
          solves_[j].outcome = Outcome::solved;
          continue;
        }
        fresh[j] = 1;
        kept[j] = static_cast<float>(now[j] / std::exchange(squares[j], now[j]));
      }
      if (fresh == PerSolve{} || step >= max_steps) break;
      turn(fresh, kept);
      const std::vector<double> curvatures = multiply();
      for (std::size_t j = 0; j < solves_.size(); ++j) {
        lengths[j] = fresh[j] > 0 && curvatures[j] > 0 ? static_cast<float>(squares[j] / curvatures[j]) : 0;
        if (fresh[j] == 0 || curvatures[j] > 0) continue;
        solves_[j].outcome = Outcome::eigenvalue_above;
        for (int node = 0; node < size_; ++node) solution_[node][j] = direction_[node][j];
      }
    }
    for (std::size_t j = 0; j < solves_.size(); ++j) {
      const Vector& solution = solves_[j].solution = Vector(size_);
      for (int node = 0; node < size_; ++node) solution[node] = units_[j] * solution_[node][j];
    }
    return step;
  }

 private:
  static constexpr std::size_t deflated_width = Shared ? 1 : width;

  // Calls task(begin, end, lane, sums) for each run of nodes and each vector of lanes. It adds to `count`
  // rows of sums, whose totals are returned.
  template <class Task>
  std::vector<double> for_each_run(int count, Task task) const {
    const std::size_t entries = std::size_t{width} * count;
    std::vector<double> sums(entries * chunk_count(padded_));
    for_each_chunk(padded_, [&](int chunk, int begin, int end) HWY_ATTR {
      for (int first = begin; first < end; first += run_nodes) {
        for (int lane = 0; lane < width; lane += lanes)
          task(first, std::min(first + run_nodes, end), lane, sums.data() + chunk * entries);
      }
    });
    for (std::size_t at = entries; at < sums.size(); ++at) sums[at % entries] += sums[at];
    sums.resize(entries);
    return sums;
  }

  static HWY_INLINE void add_to(double* sums, Lanes x) {
    HWY_ALIGN float values[lanes];
    hn::Store(x, tag, values);
    for (int lane = 0; lane < lanes; ++lane) sums[lane] += values[lane];
  }

  HWY_INLINE Lanes deflated(int i, std::size_t node, int lane) const {
    const float* at = deflated_.get() + (i * padded_ + node) * deflated_width;
    return Shared ? hn::Set(tag, *at) : hn::Load(tag, at + lane);
  }

  // Steps along the direction. Returns the residual's components along the deflated vectors.
  std::vector<double> advance(const PerSolve& lengths) const {
    return for_each_run(deflated_count_, [&](int begin, int end, int lane, double* sums) HWY_ATTR {
      const Lanes length = hn::LoadU(tag, &lengths[lane]);
      float *x = solution_[0] + lane, *r = residual_[0] + lane;
      const float *d = direction_[0] + lane, *q = stages_[0].back()[0] + lane;
      for (std::size_t at = std::size_t{width} * begin; at < std::size_t{width} * end; at += width) {
        hn::Store(hn::MulAdd(length, hn::Load(tag, d + at), hn::Load(tag, x + at)), tag, x + at);
        hn::Store(hn::NegMulAdd(length, hn::Load(tag, q + at), hn::Load(tag, r + at)), tag, r + at);
      }
      for (int i = 0; i < deflated_count_; ++i) {
        Lanes parts[4] = {hn::Zero(tag), hn::Zero(tag), hn::Zero(tag), hn::Zero(tag)};
        for (std::size_t node = begin; node < end; node += 4) {
#pragma GCC unroll 4
          for (int j = 0; j < 4; ++j)
            parts[j] =
                hn::MulAdd(deflated(i, node + j, lane), hn::Load(tag, r + (node + j) * width), parts[j]);
        }
        add_to(sums + i * width + lane, hn::Add(hn::Add(parts[0], parts[1]), hn::Add(parts[2], parts[3])));
      }
    });
  }

  // Takes these components off the residual, and returns its squared length.
  std::vector<double> deflate(const std::vector<double>& found) const {
    const std::vector<float> components(found.begin(), found.end());
    return for_each_run(1, [&](int begin, int end, int lane, double* sums) HWY_ATTR {
      float* r = residual_[0] + lane;
      Lanes square = hn::Zero(tag);
      for (std::size_t node = begin; node < end; node += 4) {
        Lanes rest[4];
#pragma GCC unroll 4
        for (int j = 0; j < 4; ++j) rest[j] = hn::Load(tag, r + (node + j) * width);
        for (int i = 0; i < deflated_count_; ++i) {
          const Lanes component = hn::LoadU(tag, &components[i * width + lane]);
#pragma GCC unroll 4
          for (int j = 0; j < 4; ++j)
            rest[j] = hn::NegMulAdd(component, deflated(i, node + j, lane), rest[j]);
        }
#pragma GCC unroll 4
        for (int j = 0; j < 4; ++j) {
          hn::Store(rest[j], tag, r + (node + j) * width);
          square = hn::MulAdd(rest[j], rest[j], square);
        }
      }
      add_to(sums + lane, square);
    });
  }

  // direction ← fresh · residual + kept · direction, which is also the input of both terms.
  void turn(const PerSolve& fresh, const PerSolve& kept) const {
    for_each_run(0, [&](int begin, int end, int lane, double*) HWY_ATTR {
      const Lanes a = hn::LoadU(tag, &fresh[lane]), b = hn::LoadU(tag, &kept[lane]);
      float *d = direction_[0] + lane, *first = stages_[0][0][0] + lane, *second = stages_[1][0][0] + lane;
      const float *r = residual_[0] + lane, *scales[2] = {terms_[0].scale.data(), terms_[1].scale.data()};
      for (std::size_t node = begin, at = node * width; node < end; ++node, at += width) {
        const Lanes x = hn::MulAdd(a, hn::Load(tag, r + at), hn::Mul(b, hn::Load(tag, d + at)));
        hn::Store(x, tag, d + at);
        hn::Store(hn::Mul(hn::Set(tag, scales[0][node]), x), tag, first + at);
        hn::Store(hn::Mul(hn::Set(tag, scales[1][node]), x), tag, second + at);
      }
    });
  }

  // Leaves (shift − A) · direction in the first term's last stage, and returns its product with the
  // direction.
  std::vector<double> multiply() const {
    for (int term = 0; term < 2; ++term) {
      const Panel* stage = stages_[term].data();
      for (const RoughFactor& factor : terms_[term].factors) {
        const auto kernel = factor.values.empty() ? multiply_groups<false> : multiply_groups<true>;
        for_each_chunk(static_cast<int>(factor.rows.size()), [&](int, int begin, int end) {
          for (int lane = 0; lane < width; lane += lanes)
            kernel(factor, stage[0][0] + lane, stage[1][0] + lane, begin, end);
        });
        ++stage;
      }
    }
    return for_each_run(1, [&](int begin, int end, int lane, double* sums) HWY_ATTR {
      const Lanes shift = hn::LoadU(tag, &shifts_[lane]);
      const Lanes a = hn::LoadU(tag, &weights_[0][lane]), b = hn::LoadU(tag, &weights_[1][lane]);
      float* q = stages_[0].back()[0] + lane;
      const float *p = stages_[1].back()[0] + lane, *d = direction_[0] + lane;
      Lanes curvature = hn::Zero(tag);
      for (std::size_t at = std::size_t{width} * begin; at < std::size_t{width} * end; at += width) {
        const Lanes x = hn::Load(tag, d + at);
        const Lanes y = hn::NegMulAdd(a, hn::Load(tag, q + at),
                                      hn::NegMulAdd(b, hn::Load(tag, p + at), hn::Mul(shift, x)));
        hn::Store(y, tag, q + at);
        curvature = hn::MulAdd(x, y, curvature);
      }
      add_to(sums + lane, curvature);
    });
  }

  std::span<const RoughOperator, 2> terms_;
  std::span<ShiftedSolve> solves_;
  int size_;
  std::size_t padded_;
  int deflated_count_;
  std::shared_ptr<float> deflated_;
  Panel residual_, direction_, solution_;
  std::vector<Panel> stages_[2];  ///< Each term's input, and the output of each of its factors.
  PerSolve shifts_{}, weights_[2]{};
  std::array<double, width> tolerances_{}, units_{};
};

}  // namespace

int solve_in_lanes(std::span<const RoughOperator, 2> terms, std::span<ShiftedSolve> solves,
                   const double* alphas, const double* norms, int max_steps) {
  int steps = 0;
  for (std::size_t first = 0; first < solves.size(); first += width) {
    const std::span own = solves.subspan(first, std::min<std::size_t>(width, solves.size() - first));
    const bool shared = std::ranges::all_of(
        own, [&](const ShiftedSolve& solve) { return solve.deflated.data() == own[0].deflated.data(); });
    steps =
        std::max(steps, shared ? LaneSolves<true>(terms, own, alphas + first, norms + first).run(max_steps)
                               : LaneSolves<false>(terms, own, alphas + first, norms + first).run(max_steps));
  }
  return steps;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(solve_in_lanes);

int RoughSolver::solve(std::span<ShiftedSolve> solves, std::span<const double> alphas,
                       std::span<const double> norms, int max_steps) const {
  return HWY_DYNAMIC_DISPATCH(solve_in_lanes)(std::span(terms_), solves, alphas.data(), norms.data(),
                                              max_steps);
}

}  // namespace hetcov
#endif
