#include "api/outputs.hpp"

#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "io/text.hpp"

namespace hetcov {

std::string output_extension(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

bool is_hdf5_output(const std::string& path) {
  return output_extension(path) == ".h5" || output_extension(path) == ".hdf5";
}

void check_spares_inputs(const std::string& output, const std::vector<std::filesystem::path>& inputs) {
  for (const std::filesystem::path& input : inputs) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(input, ignored) &&
        std::filesystem::equivalent(input, output, ignored))
      throw InputError(fmt::format("the output {} would replace an input", output));
  }
}

void tell_notes(const std::vector<std::string>& notes, const Observer& observer) {
  for (const std::string& note : notes)
    note.starts_with(warning_mark) ? observer.warn(note.substr(warning_mark.size())) : observer.note(note);
}

void warn_of_guards(std::int64_t guarded, const Observer& observer) {
  if (guarded == 0) return;
  observer.warn(fmt::format(
      "{} that a spreadsheet would run as a formula got a leading apostrophe; ⟦exact_ids⟧ writes none",
      counted(guarded, "id")));
}

}  // namespace hetcov
