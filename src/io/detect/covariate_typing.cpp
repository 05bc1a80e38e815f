#include "io/detect/covariate_typing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/detect/lookalikes.hpp"
#include "io/limits.hpp"
#include "io/text/dates.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {
namespace {

constexpr double missing_value = NAN;
constexpr int most_dummies = 50;
constexpr std::size_t most_numeric_levels = 10;

struct TypedColumn {
  using Kind = CovariateSource::Kind;
  Kind kind = Kind::unused;
  std::string description;
  std::vector<double> values = {};  ///< For each row: the number, or the position of its level.
  std::vector<std::string> levels = {};
  std::string doubt = {};
  std::string unit = {};

  int width() const {
    if (kind == Kind::categories) return static_cast<int>(levels.size());
    return kind == Kind::unused || kind == Kind::sparse_categories ? 0 : 1;
  }
};

TypedColumn unused_column(std::string_view reason) {
  return {TypedColumn::Kind::unused, fmt::format("ignored, as {}", reason)};
}

TypedColumn as_categories(const CovariateText& column) {
  TypedColumn typed;
  NameIndex levels;
  int present = 0;
  for (int row = 0; row < column.cells.size(); ++row) {
    const bool absent = column.lacks(row);
    typed.values.push_back(absent ? missing_value : add_in_any_form(levels, column.cells[row]));
    present += absent ? 0 : 1;
  }
  if (levels.size() < 2) return unused_column("it has one value");
  const bool looks_like_names =
      levels.size() == present || (levels.size() > 20 && 2 * levels.size() > present);
  if (looks_like_names && !column.declared_categorical) {
    return unused_column("its text differs from node to node, like a name (⟦categorical⟧ keeps it)");
  }
  typed.levels = levels.names();
  typed.kind =
      levels.size() > most_dummies ? TypedColumn::Kind::sparse_categories : TypedColumn::Kind::categories;
  typed.description = fmt::format("categorical, {} levels ({}){}", levels.size(), listed(typed.levels),
                                  levels.size() > most_dummies ? ", kept as sparse features" : "");
  if (const std::string remark = describe_lookalikes(levels); !remark.empty()) {
    typed.description += "; " + remark;
    if (!column.declared_categorical)
      typed.doubt = remark + "; spell each level one way, or say ⟦categorical⟧";
  }
  return typed;
}

/// Empty unless all the values are dates.
std::vector<double> dates_in(const CovariateText& column, DateOrder order) {
  std::vector<double> dates(column.cells.size(), missing_value);
  for (int row = 0; row < column.cells.size(); ++row) {
    if (column.lacks(row)) continue;
    const std::optional<double> date = date_in_seconds(column.cells[row], order);
    if (!date) return {};
    dates[row] = *date;
  }
  return dates;
}

/// A few dates name groups, such as cohorts. More are a measurement.
TypedColumn type_text(const CovariateText& column) {
  TypedColumn categories = as_categories(column);
  std::vector<double> dates = dates_in(column, DateOrder::day_first),
                      others = dates_in(column, DateOrder::month_first);
  if (dates.empty()) dates.swap(others);
  std::set<double> distinct;
  bool order_matters = false;
  for (std::size_t row = 0; row < dates.size(); ++row) {
    if (std::isnan(dates[row])) continue;
    if (distinct.size() <= most_numeric_levels) distinct.insert(dates[row]);
    order_matters = order_matters || (!others.empty() && others[row] != dates[row]);
  }
  if (distinct.size() <= most_numeric_levels) return categories;
  if (!order_matters) return {TypedColumn::Kind::dates, "continuous, as dates", std::move(dates)};
  categories.doubt =
      "the day and the month cannot be told apart, so the dates are read as text; write them as in "
      "2020-03-01, or say ⟦categorical⟧ or ⟦ignore⟧";
  return categories;
}

/// What reading a column as numbers finds.
struct NumberSurvey {
  std::vector<double> values;
  std::set<double> distinct;  ///< The first few.
  int present = 0;
  int numeric = 0;  ///< Infinite and ambiguous numbers included.
  bool all_whole = true;
  std::optional<int> first_refused;
  NumberColumn numbers;

  void record(int row, double value) {
    values[row] = value;
    all_whole = all_whole && value == std::floor(value);
    if (distinct.size() <= most_numeric_levels) distinct.insert(value);
  }
};

NumberSurvey survey_numbers(const CovariateText& column) {
  const int rows = std::max<int>(column.cells.size(), column.values.size());
  NumberSurvey survey{std::vector<double>(rows, missing_value), {}, 0, 0, true, {}, column.numbers};
  if (!column.values.empty()) {
    for (int row = 0; row < rows; ++row) {
      if (column.lacks(row)) continue;
      survey.numeric = ++survey.present;
      survey.record(row, column.values[row]);
    }
    return survey;
  }
  for (int row = 0; row < column.cells.size(); ++row) survey.numbers.learn_from(column.cells[row]);
  for (int row = 0; row < column.cells.size(); ++row) {
    const std::string_view cell = column.cells[row];
    if (is_missing(cell)) continue;
    ++survey.present;
    const auto value = survey.numbers.read(cell).or_else([&] { return truth_value(cell); });
    survey.numeric += value || looks_numeric(cell) ? 1 : 0;
    if (value) survey.record(row, *value);
    if (!value && !survey.first_refused) survey.first_refused = row;
  }
  return survey;
}

/// A column such as "45%" or "$1,000", without its unit.
struct BareColumn {
  CovariateText numbers;
  std::vector<std::string> units;  ///< None unless most cells have one.
};

BareColumn without_units(const CovariateText& column) {
  BareColumn bare{{{column.name, {}, column.numbers}}, {}};
  NameIndex units;
  int present = 0, with_unit = 0, plain = 0;
  for (int row = 0; row < column.cells.size(); ++row) {
    const std::string_view cell = column.cells[row];
    const Quantity quantity = quantity_in(cell);
    bare.numbers.cells.push_back(quantity.number);
    if (is_missing(cell)) continue;
    ++present;
    if (!quantity.unit.empty()) units.add(quantity.unit);
    with_unit += quantity.unit.empty() ? 0 : 1;
    plain += quantity.unit.empty() && looks_numeric(cell) && parse_number(cell) != 0 ? 1 : 0;
  }
  if (2 * with_unit <= present - plain || with_unit < plain) return bare;
  bare.units = units.names();
  // Beside 45%, a bare 0.45 or 45 could be either.
  if (plain > 0 && units.find("%")) bare.units.emplace_back("none");
  assume_decimal_of(bare.units[0], bare.numbers.numbers);
  return bare;
}

TypedColumn type_values(const CovariateText& column, const NodeTable& table) {
  NumberSurvey survey = survey_numbers(column);
  if (survey.present == 0) return unused_column("it has no values");
  if (column.declared_categorical) return as_categories(column);
  const bool few_codes = survey.all_whole && survey.distinct.size() <= most_numeric_levels;
  if (const auto row = survey.first_refused) {
    // "1, 2, 3, 4+" are categories; a stray word among measurements is a mistake.
    const bool is_measurement = survey.numeric == survey.present ||
                                (2 * survey.numeric > survey.present && !few_codes) ||
                                survey.numeric >= 0.9 * survey.present;
    if (!is_measurement || column.is_declared_text) return type_text(column);
    refuse_line(table.file, table.lines[*row],
                "in the numeric column {}, {}; correct it, or name the column in ⟦categorical⟧ or ⟦ignore⟧",
                in_quotes(column.name), survey.numbers.complaint(column.cells[*row]));
  }
  if (std::ranges::all_of(survey.distinct, [](double value) { return value == 0 || value == 1; }))
    return {TypedColumn::Kind::binary, "binary (0/1)", std::move(survey.values)};
  if (survey.distinct.size() == 1) return unused_column("it has one value");
  if (column.is_declared_text && survey.all_whole) {
    TypedColumn codes = as_categories(column);
    codes.description += "; the file declares its numbers to be text";
    return codes;
  }
  return {TypedColumn::Kind::numbers,
          few_codes ? "continuous, centred and scaled (if its numbers are codes, say ⟦categorical⟧)"
                    : "continuous, centred and scaled",
          std::move(survey.values)};
}

bool repeats_ids(const CovariateText& column, const NodeTable& table) {
  if (column.cells.size() > 0) return column.cells == table.ids;
  int row = 0;
  while (row < table.row_count() && parse_number(table.ids[row]) == column.values[row]) ++row;
  return row == table.row_count();
}

TypedColumn type_column(const CovariateText& column, const NodeTable& table, Notes& notes) {
  if (repeats_ids(column, table)) return unused_column("it repeats the ids");
  const BareColumn bare = column.declared_categorical ? BareColumn() : without_units(column);
  if (bare.units.size() > 1) {
    warn_file(notes, table.file,
              "column {} has numbers in several units, {}, so it is read as text; give them one unit, or say "
              "⟦categorical⟧ or ⟦ignore⟧",
              in_quotes(column.name), listed(bare.units));
  }
  if (bare.units.size() != 1) return type_values(column, table);
  TypedColumn typed = type_values(bare.numbers, table);
  if (typed.kind == TypedColumn::Kind::categories) return type_values(column, table);
  typed.unit = bare.units[0];
  typed.description += "; its unit is " + in_quotes(bare.units[0]);
  return typed;
}

/// Which types have the column, and how many of their nodes lack it.
std::string describe_coverage(const TypedColumn& typed, const NamedNetwork& result) {
  std::vector<int> sizes(result.type_names.size()), present(sizes.size());
  for (std::size_t node = 0; node < result.ids.size(); ++node) {
    const int type = result.network.types[node];
    ++sizes[type];
    present[type] += node < typed.values.size() && !std::isnan(typed.values[node]) ? 1 : 0;
  }
  std::vector<std::string> holders;
  int missing = 0;
  for (std::size_t type = 0; type < sizes.size(); ++type) {
    if (present[type] == 0) continue;
    holders.push_back(result.type_names[type]);
    missing += sizes[type] - present[type];
  }
  std::string text = holders.size() < sizes.size() ? fmt::format("; only for type {}", listed(holders)) : "";
  return missing > 0 ? fmt::format("{}; {} missing", text, missing) : text;
}

/// One line a column; in a wide table, one line for each run of columns that were read alike.
void note_covariates(const NodeTable& table, const std::vector<TypedColumn>& typed, NamedNetwork& result) {
  const bool is_wide = typed.size() > 40;
  for (std::size_t first = 0, last = 0; first < typed.size(); first = ++last) {
    while (is_wide && last + 1 < typed.size() && typed[last + 1].description == typed[first].description)
      ++last;
    const std::string& name = table.covariates[first].name;
    const std::string columns = last == first ? "column " + in_quotes(name)
                                              : fmt::format("columns {} to {}", in_quotes(name),
                                                            in_quotes(table.covariates[last].name));
    note_file(result.notes, table.file, "{}: {}", columns, typed[first].description);
    const bool may_be_answer = is_among(name_key(name), "label truth cluster");
    if (may_be_answer && typed[first].kind != TypedColumn::Kind::unused) {
      result.notes.back() += "; the method SEES it: if it holds the answer, name it in ⟦truth⟧ or ⟦ignore⟧";
    }
  }
}

void append_dense(const std::string& name, const TypedColumn& typed, NamedNetwork& result) {
  using Kind = CovariateColumn::Kind;
  Covariates& covariates = result.network.covariates;
  const int first = static_cast<int>(covariates.columns.size());
  const bool is_dummy = typed.kind == TypedColumn::Kind::categories;
  const Kind kind = is_dummy                                  ? Kind::dummy
                    : typed.kind == TypedColumn::Kind::binary ? Kind::binary
                                                              : Kind::continuous;
  const int variable = first == 0 ? 0 : covariates.columns.back().variable + 1;
  for (int level = 0; level < typed.width(); ++level) {
    covariates.columns.push_back({kind, variable});
    result.covariate_names.push_back(is_dummy ? fmt::format("{}={}", name, typed.levels[level]) : name);
  }
  for (int row = 0; row < std::ssize(typed.values); ++row) {
    const double value = typed.values[row];
    for (int level = 0; level < typed.width() && !std::isnan(value); ++level) {
      covariates.values(row, first + level) = !is_dummy ? value : value == level ? 1 : 0;
    }
  }
}

void append_sparse(const std::string& name, const TypedColumn& typed, SparseFeatures& features) {
  for (int row = 0; row < std::ssize(typed.values); ++row) {
    if (std::isnan(typed.values[row])) continue;
    features.entries.add(row, static_cast<int>(features.names.size() + typed.values[row]), 1);
  }
  for (const std::string& level : typed.levels) features.names.push_back(fmt::format("{}={}", name, level));
}

}  // namespace

std::optional<double> truth_value(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 6));
  if (word == "true" || word == "yes") return 1;
  if (word == "false" || word == "no") return 0;
  return std::nullopt;
}

std::optional<double> date_in_seconds(std::string_view cell, DateOrder order) {
  using namespace std::chrono;
  const std::optional<WrittenDate> date = parse_date(cell, order);
  if (!date || date->moment < sys_days(1500y / 1 / 1) || date->moment >= sys_days(2300y / 1 / 1)) return {};
  return static_cast<double>((date->moment - date->zone.value_or(0min)).time_since_epoch().count());
}

Quantity quantity_in(std::string_view cell) {
  Quantity quantity = cell.size() > 40 || parse_number(cell) ? Quantity() : split_unit(cell);
  if (quantity.unit.empty()) quantity.number = cell;
  if (quantity.unit.ends_with('s') && quantity.unit.size() > 2) quantity.unit.pop_back();
  return quantity;
}

void assume_decimal_of(std::string_view unit, NumberColumn& numbers) {
  if (is_among(unit, "$ US$ £ ¥ ₹")) numbers.assume_decimal('.');
}

void add_covariates(const NodeTable& table, NamedNetwork& result, SparseFeatures& features) {
  std::vector<TypedColumn> typed;
  std::int64_t width = 0;
  for (const CovariateText& column : table.covariates) {
    TypedColumn& added = typed.emplace_back(type_column(column, table, result.notes));
    if (added.kind != TypedColumn::Kind::unused) added.description += describe_coverage(added, result);
    if (!added.doubt.empty())
      warn_file(result.notes, table.file, "in column {}, {}", in_quotes(column.name), added.doubt);
    width += added.width();
  }
  const std::int64_t nodes = std::ssize(result.ids);
  if (nodes * width > limits::covariate_cells) {
    refuse_file(
        table.file,
        "{} nodes by {} covariate columns is beyond the limit of {} values; give sparse ones to ⟦features⟧",
        nodes, width, limits::covariate_cells);
  }
  if (width > 0) result.network.covariates.values = Matrix(nodes, width, missing_value);
  for (std::size_t i = 0; i < typed.size(); ++i) {
    const std::string& name = table.covariates[i].name;
    const bool is_sparse = typed[i].kind == TypedColumn::Kind::sparse_categories;
    const std::vector<std::string>& names = is_sparse ? features.names : result.covariate_names;
    const int first = static_cast<int>(names.size());
    if (is_sparse) append_sparse(name, typed[i], features);
    if (typed[i].width() > 0) append_dense(name, typed[i], result);
    result.covariate_sources.push_back(
        {name, typed[i].kind, first, static_cast<int>(names.size()) - first, typed[i].unit});
  }
  for (const std::string& name : table.left_out) result.covariate_sources.push_back({name});
  note_covariates(table, typed, result);
}

}  // namespace hetcov
