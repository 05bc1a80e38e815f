// CSV as in RFC 4180, with LF line ends, that a spreadsheet will not run.
//
// A spreadsheet takes a cell that starts with = + - or @ for a formula, quoted or not. Such text gets a
// leading apostrophe, unless it is a plain number. Text that would look guarded gets one too, so the guard
// can always be undone. All other text, 007, NA, 1e5 and -3 included, is written as it is.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <string>
#include <string_view>

namespace hetcov {

class AtomicFile;

bool needs_formula_guard(std::string_view text);
/// The text that CsvWriter::text was given.
std::string_view without_formula_guard(std::string_view cell);

///     CsvWriter csv(file);
///     csv.header({"id", "cluster"});
///     csv.text(id).integer(3).end_row();
class CsvWriter {
 public:
  explicit CsvWriter(AtomicFile& file);
  explicit CsvWriter(std::ostream& stream);

  CsvWriter& text(std::string_view text);
  /// Quoted where needed, but never guarded: for programs alone.
  CsvWriter& exact_text(std::string_view text);
  CsvWriter& integer(std::int64_t value);
  /// The shortest decimal that reads back exactly. NaN gives an empty cell.
  CsvWriter& number(double value);
  void end_row();
  void header(std::initializer_list<std::string_view> names);

 private:
  void start_cell();

  std::function<void(std::string_view)> sink_;
  std::string row_;
  int cells_ = 0;
};

}  // namespace hetcov
