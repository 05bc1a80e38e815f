// The sheets of an Excel workbook (.xlsx), as CSV whose lines are their rows. Formulas are not run: their
// saved results are read.
#pragma once

#include <string>
#include <vector>

#include "io/text/name_index.hpp"
#include "io/text/zip_archive.hpp"

namespace hetcov {

struct SheetText {
  std::string csv;
  int columns = 0;
};

/// What a cell's number is shown as.
enum class NumberStyle { plain, date, duration };

class Workbook {
 public:
  static bool is_in(const ZipArchive& archive);

  /// The archive must outlive the workbook.
  explicit Workbook(ZipArchive& archive);

  /// Those that are not hidden come first.
  const std::vector<std::string>& sheet_names() const { return names_; }
  int visible_sheets() const { return visible_; }

  /// "FILE[SHEET]", for messages.
  std::string title(int sheet) const;
  /// Dates are written as in ISO 8601 and durations in seconds, and a line break within a cell becomes a
  /// space.
  SheetText read(int sheet) const;

 private:
  void read_shared_strings(const std::string& member);
  void read_styles(const std::string& member);

  ZipArchive& archive_;
  std::vector<std::string> names_, members_;
  int visible_ = 0;
  TextList shared_strings_;
  std::vector<NumberStyle> styles_;
  bool counts_from_1904_ = false;
};

}  // namespace hetcov
