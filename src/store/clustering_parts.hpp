// The parts of a clustering file from which the network and its fitted model can be had again.
#pragma once

#include <functional>

#include "store/clustering_file.hpp"
#include "store/hdf5.hpp"

namespace hetcov {

using Axes = std::vector<std::string>;

/// Adds a compressed table with a row for each node. `fill` gets a node and its row of zeros.
void add_node_rows(Hdf5Writer& file, const std::string& name, const std::string& axis, int nodes, int width,
                   const std::function<void(int, double*)>& fill, const std::string& description);

/// Reads arrays that must have the sizes of their axes. Throws InputError.
class ClusteringReader : public Hdf5Reader {
 public:
  explicit ClusteringReader(const std::filesystem::path& path) : Hdf5Reader(path, "hetcov-clustering") {}

  /// 0 if there is no such axis.
  std::size_t size(const std::string& axis) const;

  template <class T>
  std::vector<T> array(const std::string& name, const Axes& axes) const {
    check_shape(name, axes);
    return dataset<T>(name);
  }
  /// Empty if the file lacks it.
  template <class T>
  std::vector<T> any_array(const std::string& name, const Axes& axes) const {
    return has(name) ? array<T>(name, axes) : std::vector<T>();
  }
  std::vector<std::string> names(const std::string& axis) const {
    return any_array<std::string>(axis, {axis});
  }

  /// Numbers from `first`, returned from 0, and then below `count`. With `may_lack`, −1 is one too.
  std::vector<int> positions(const std::string& name, const Axes& axes, int first, std::size_t count,
                             bool may_lack = false) const;

  /// Hands `take` each node and its row.
  void read_node_rows(const std::string& name, const std::string& axis,
                      const std::function<void(int, const double*)>& take) const;

  /// Refuses the file, for a fault in this dataset, unless the condition holds.
  void require(bool holds, const std::string& name) const;
  /// Runs a check that throws InputError, and blames the file.
  void require_valid(const std::function<void()>& check) const;

 private:
  void check_shape(const std::string& name, const Axes& axes) const;
};

/// Row `row` of a table with rows of this width.
template <class T>
std::vector<T> stored_row(const std::vector<T>& table, std::size_t row, std::size_t width) {
  return {table.begin() + row * width, table.begin() + (row + 1) * width};
}

void add_network(Hdf5Writer& file, const NamedNetwork& input);
NamedNetwork read_stored_network(const ClusteringReader& file);

void add_model(Hdf5Writer& file, const NamedNetwork& input, const FittedModel& model);
Blockmodel read_stored_parameters(const ClusteringReader& file);
FittedModel read_stored_model(const ClusteringReader& file, const NamedNetwork& input,
                              const ClusteringRecord& record);

void add_check(Hdf5Writer& file, const std::vector<CheckedStatistic>& check);
std::vector<CheckedStatistic> read_stored_check(const ClusteringReader& file);

}  // namespace hetcov
