#include "store/clustering_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "io/limits.hpp"

namespace hetcov {
namespace {

/// As many as make half a megabyte.
std::size_t rows_in_block(std::size_t width) {
  return std::max<std::size_t>((1 << 16) / width, 1);
}

}  // namespace

void add_node_rows(Hdf5Writer& file, const std::string& name, const std::string& axis, int nodes, int width,
                   const std::function<void(int, double*)>& fill, const std::string& description) {
  const std::size_t rows = nodes, cols = width, step = std::min(rows_in_block(cols), rows);
  file.blank_dataset<double>(name, {"node", axis}, {step, cols}, /*compressed=*/true, description);
  for (std::size_t start = 0; start < rows; start += step) {
    const std::size_t count = std::min(step, rows - start);
    std::vector<double> block(count * cols);
    for (std::size_t row = 0; row < count; ++row) fill(static_cast<int>(start + row), &block[row * cols]);
    file.write(name, {{start, 0}, {count, cols}}, block);
  }
}

std::size_t ClusteringReader::size(const std::string& axis) const {
  if (!has(axis)) return 0;
  const std::vector<std::size_t> sizes = shape(axis);
  require(sizes.size() == 1 && sizes[0] <= limits::lines, axis);
  return sizes[0];
}

void ClusteringReader::check_shape(const std::string& name, const Axes& axes) const {
  require(shape(name) == each(axes, [&](const std::string& axis) { return size(axis); }), name);
}

std::vector<int> ClusteringReader::positions(const std::string& name, const Axes& axes, int first,
                                             std::size_t count, bool may_lack) const {
  std::vector<int> numbers = array<int>(name, axes);
  const auto fits = [&](std::int64_t number) {
    return number - first >= (may_lack ? -1 : 0) && number - first < static_cast<std::int64_t>(count);
  };
  require(std::ranges::all_of(numbers, fits), name);
  for (int& number : numbers) number -= first;
  return numbers;
}

void ClusteringReader::read_node_rows(const std::string& name, const std::string& axis,
                                      const std::function<void(int, const double*)>& take) const {
  check_shape(name, {"node", axis});
  const std::size_t rows = size("node"), cols = size(axis);
  require(cols > 0, name);
  for (std::size_t start = 0; start < rows; start += rows_in_block(cols)) {
    const std::size_t count = std::min(rows_in_block(cols), rows - start);
    const std::vector<double> block = dataset<double>(name, {{start, 0}, {count, cols}});
    for (std::size_t row = 0; row < count; ++row) take(static_cast<int>(start + row), &block[row * cols]);
  }
}

void ClusteringReader::require(bool holds, const std::string& name) const {
  if (!holds)
    throw InputError(fmt::format("{}: the file is damaged: \"{}\" does not fit the rest", path(), name));
}

void ClusteringReader::require_valid(const std::function<void()>& check) const {
  try {
    check();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: the file is damaged: {}", path(), error.what()));
  }
}

}  // namespace hetcov
