#include "io/csv_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <ostream>

#include "io/atomic_file.hpp"

namespace hetcov {
namespace {

bool is_signed_decimal(std::string_view text) {
  if (text.size() < 2 || (text[0] != '-' && text[0] != '+')) return false;
  if (text[1] != '.' && (text[1] < '0' || text[1] > '9')) return false;
  double value = 0;
  return std::from_chars(text.data() + 1, text.data() + text.size(), value).ptr == text.data() + text.size();
}

/// Besides what CSV demands, quotes keep padding, other dialects' separators and comment marks as text.
bool needs_quotes(std::string_view text) {
  if (text.empty()) return false;
  const auto is_special = [](char letter) {
    return letter == ',' || letter == ';' || letter == '\t' || letter == '"' || letter == '\r' ||
           letter == '\n';
  };
  return std::ranges::any_of(text, is_special) || text.front() == ' ' || text.back() == ' ' ||
         text.front() == '#' || text.front() == '%';
}

template <class Number>
void append_number(std::string& row, Number value) {
  std::array<char, 32> digits{};
  row.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

}  // namespace

bool needs_formula_guard(std::string_view text) {
  const std::size_t start = text.find_first_not_of("' \t\r\n");
  if (start == std::string_view::npos) return false;
  return std::string_view("=+-@").contains(text[start]) && !is_signed_decimal(text.substr(start));
}

std::string_view without_formula_guard(std::string_view cell) {
  return cell.starts_with('\'') && needs_formula_guard(cell) ? cell.substr(1) : cell;
}

CsvWriter::CsvWriter(AtomicFile& file, bool guards)
    : sink_([&file](std::string_view row) { file.write(row); }), guards_(guards) {}

CsvWriter::CsvWriter(std::ostream& stream) : sink_([&stream](std::string_view row) { stream << row; }) {}

void CsvWriter::start_cell() {
  if (cells_++ > 0) row_ += ',';
}

CsvWriter& CsvWriter::text(std::string_view text) {
  return guards_ && needs_formula_guard(text) ? exact_text(std::string("'").append(text)) : exact_text(text);
}

CsvWriter& CsvWriter::exact_text(std::string_view text) {
  start_cell();
  if (!needs_quotes(text)) {
    row_ += text;
    return *this;
  }
  row_ += '"';
  for (const char letter : text) row_.append(letter == '"' ? 2 : 1, letter);
  row_ += '"';
  return *this;
}

CsvWriter& CsvWriter::integer(std::int64_t value) {
  start_cell();
  append_number(row_, value);
  return *this;
}

CsvWriter& CsvWriter::number(double value) {
  start_cell();
  if (!std::isnan(value)) append_number(row_, value);
  return *this;
}

CsvWriter& CsvWriter::probability(double value) {
  return number(std::round(value * 1e6) / 1e6);
}

void CsvWriter::end_row() {
  row_ += '\n';
  sink_(row_);
  row_.clear();
  cells_ = 0;
}

void CsvWriter::header(std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) text(name);
  end_row();
}

}  // namespace hetcov
