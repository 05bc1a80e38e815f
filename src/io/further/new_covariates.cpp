#include "io/further/new_covariates.hpp"

#include <algorithm>
#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "core/message.hpp"
#include "core/nearest_name.hpp"
#include "core/sparse.hpp"
#include "io/assembly/merge_entries.hpp"
#include "io/detect/covariate_typing.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {
namespace {

class CovariateJoiner {
 public:
  CovariateJoiner(const NamedNetwork& input, const std::vector<int>& types, const NewCovariates& given,
                  const std::vector<std::string>& ignore, Notes& notes)
      : input_(input),
        old_(input.network.covariates),
        old_count_(input.network.node_count()),
        types_(types),
        given_(given),
        table_(given.table),
        ignore_(ignore),
        notes_(notes),
        has_new_nodes_(input.type_names.size()) {
    for (const int type : std::span(types).subspan(old_count_)) has_new_nodes_[type] = true;
  }

  Covariates join() {
    const int count = static_cast<int>(types_.size());
    if (!old_.columns.empty()) {
      values_ = Matrix(count, old_.values.cols(), NAN);
      std::copy_n(old_.values.data(), std::int64_t{old_count_} * old_.values.cols(), values_.data());
    }
    read_columns();
    read_features();
    Covariates joined{old_.columns, std::move(values_), old_.features};
    if (old_.features.cols == 0) return joined;
    joined.features.offsets.resize(count + 1, old_.features.entries());
    const SparseMatrix parts[] = {std::move(joined.features),
                                  summed_matrix(std::move(features_), count, old_.features.cols)};
    joined.features = summed_layers(parts, /*directed=*/false);
    return joined;
  }

 private:
  using Kind = CovariateSource::Kind;

  bool is_ignored(const std::string& name) const { return std::ranges::contains(ignore_, name); }

  /// Whether old nodes of a new node's type have one of these features.
  bool needs_features(int first, int count) const {
    bool found = false;
    for_each_entry(old_.features, [&](std::int64_t, int node, int feature) {
      found = found || (has_new_nodes_[types_[node]] && feature >= first && feature < first + count);
    });
    return found;
  }

  bool needs(const CovariateSource& source) const {
    if (source.kind == Kind::sparse_categories) return needs_features(source.first, source.count);
    return std::ranges::any_of(std::views::iota(0, old_count_), [&](int node) {
      return has_new_nodes_[types_[node]] && !std::isnan(old_.values(node, source.first));
    });
  }

  void read_columns() {
    const std::vector<CovariateSource>& sources = input_.covariate_sources;
    const std::vector<std::string> names = each(sources, &CovariateSource::name);
    std::vector<bool> is_given(sources.size());
    for (const CovariateText& column : table_.covariates) {
      if (is_ignored(column.name)) continue;
      // Columns of one name go to the network's in their order.
      std::size_t at = 0;
      while (at < names.size() && (names[at] != column.name || is_given[at])) ++at;
      if (at == names.size()) {
        refuse_file(table_.file, "the fit has no covariate {}; remove the column, or say {}{}",
                    in_quotes(column.name), mention_option("ignore", column.name),
                    suggestion(column.name, each(names, printable)));
      }
      is_given[at] = true;
      if (sources[at].kind == Kind::categories || sources[at].kind == Kind::sparse_categories) {
        read_levels(sources[at], column);
      } else if (sources[at].kind != Kind::unused) {
        read_numbers(sources[at], column);
      }
    }
    for (std::size_t at = 0; at < sources.size(); ++at) {
      if (is_given[at] || sources[at].kind == Kind::unused || is_ignored(names[at]) || !needs(sources[at]))
        continue;
      throw InputError(fmt::format(
          "the fit has the covariate {}, which {}; or say {} to do without it", in_quotes(names[at]),
          table_.file.empty() ? "the new nodes lack: give ⟦nodes⟧" : table_.file + " lacks: add its column",
          mention_option("ignore", names[at])));
    }
  }

  /// Calls visit(row, node, cell) for the rows of new nodes.
  void for_each_cell(const CovariateText& column, const auto& visit) const {
    for (int row = 0; row < std::ssize(given_.row_nodes); ++row) {
      if (given_.row_nodes[row] >= old_count_) visit(row, given_.row_nodes[row], column.cells[row]);
    }
  }

  void read_numbers(const CovariateSource& source, const CovariateText& column) {
    NumberColumn numbers = column.numbers;
    for (int row = 0; row < column.cells.size(); ++row)
      numbers.learn_from(quantity_in(column.cells[row]).number);
    if (!source.unit.empty()) assume_decimal_of(source.unit, numbers);
    for_each_cell(column, [&](int row, int node, std::string_view cell) {
      if (is_missing(cell)) return;
      const auto refuse = [&](std::string_view fitted, std::string_view cause) {
        refuse_line(table_.file, table_.lines[row],
                    "the fit has {} in the column {}, but for the node {}, {}", fitted,
                    in_quotes(source.name), in_quotes(table_.ids[row]), cause);
      };
      if (source.kind == Kind::dates) {
        const auto day_first = date_in_seconds(cell, DateOrder::day_first),
                   month_first = date_in_seconds(cell, DateOrder::month_first);
        if ((!day_first && !month_first) || (day_first && month_first && day_first != month_first))
          refuse("dates", in_quotes(cell) + " is not clearly one; write it as in 2020-03-01");
        values_(node, source.first) = day_first.value_or(month_first.value_or(0));
        return;
      }
      const Quantity quantity = quantity_in(cell);
      const std::optional<double> value =
          numbers.read(quantity.number).or_else([&] { return truth_value(cell); });
      if (!value) refuse("numbers", numbers.complaint(quantity.number));
      // Beside 45%, a bare 0.45 or 45 could be either.
      if (quantity.unit.empty() ? source.unit == "%" && value != 0 : quantity.unit != source.unit)
        refuse(source.unit.empty() ? "no unit" : "the unit " + in_quotes(source.unit),
               "it is " + in_quotes(cell));
      if (source.kind == Kind::binary && value != 0 && value != 1)
        refuse("0 and 1", "it is " + in_quotes(cell));
      values_(node, source.first) = value.value_or(0);
    });
  }

  void read_levels(const CovariateSource& source, const CovariateText& column) {
    const bool is_sparse = source.kind == Kind::sparse_categories;
    const std::vector<std::string>& names = is_sparse ? input_.feature_names : input_.covariate_names;
    NameIndex levels, unseen;
    for (const std::string& name : std::span(names).subspan(source.first, source.count))
      levels.add(name.substr(std::min(source.name.size() + 1, name.size())));
    for_each_cell(column, [&](int, int node, std::string_view cell) {
      // A program may write a code as 3 here and as 3.0 there.
      const std::optional<int> level = find_in_any_form(levels, cell).or_else([&] {
        return levels.find(digits_of_real(cell).value_or(fmt::format("{}.0", cell)));
      });
      if (!level) return void(is_missing(cell) ? 0 : unseen.add(cell));
      if (is_sparse) return features_.add(node, source.first + *level, 1);
      for (int at = 0; at < source.count; ++at) values_(node, source.first + at) = at == level ? 1 : 0;
    });
    if (unseen.size() == 0) return;
    warn_file(notes_, table_.file, "in column {}, {} that the fit has not seen, taken as missing: {}",
              in_quotes(source.name), counted(unseen.size(), "level"), listed(unseen.names()));
  }

  void read_features() {
    if (is_ignored("features")) return;
    // The features that columns of many categories became come last.
    int own = static_cast<int>(input_.feature_names.size());
    for (const CovariateSource& source : input_.covariate_sources) {
      if (source.kind == Kind::sparse_categories) own = std::min(own, source.first);
    }
    if (given_.feature_file.empty()) {
      if (!needs_features(0, own)) return;
      throw InputError(
          "the fit has sparse features, which the new nodes lack: give ⟦features⟧; or say ⟦ignore features⟧ "
          "to do "
          "without them");
    }
    if (own == 0) refuse_file(given_.feature_file, "the fit has no sparse features");
    NameIndex known, unseen;
    for (int feature = 0; feature < own; ++feature) known.add(input_.feature_names[feature]);
    if (known.size() < own) refuse_file(given_.feature_file, "the fit's features do not have distinct names");
    const auto& [entries, names] = given_.features;
    const auto columns = each(names, [&](const std::string& name) { return find_in_any_form(known, name); });
    for (std::size_t entry = 0; entry < entries.rows.size(); ++entry) {
      if (entries.rows[entry] < old_count_ || entries.values[entry] == 0) continue;
      if (const std::optional<int> column = columns[entries.cols[entry]]) {
        features_.add(entries.rows[entry], *column, entries.values[entry]);
      } else {
        unseen.add(names[entries.cols[entry]]);
      }
    }
    if (unseen.size() == 0) return;
    warn_file(notes_, given_.feature_file, "left out {} that the fit has not seen: {}",
              counted(unseen.size(), "feature"), listed(unseen.names()));
  }

  const NamedNetwork& input_;
  const Covariates& old_;
  int old_count_;
  const std::vector<int>& types_;
  const NewCovariates& given_;
  const NodeTable& table_;
  const std::vector<std::string>& ignore_;
  Notes& notes_;
  std::vector<bool> has_new_nodes_;  ///< For each type.
  Matrix values_;
  Entries features_;  ///< Of the new nodes.
};

}  // namespace

Covariates extended_covariates(const NamedNetwork& input, const std::vector<int>& types,
                               const NewCovariates& given, const std::vector<std::string>& ignore,
                               Notes& notes) {
  return CovariateJoiner(input, types, given, ignore, notes).join();
}

}  // namespace hetcov
