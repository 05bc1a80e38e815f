#include "store/study_output.hpp"

#include <fmt/core.h>

#include <hetcov/core/error.hpp>

#include "core/build_info.hpp"
#include "io/atomic_file.hpp"
#include "store/study_file.hpp"
#include "study/extension.hpp"

namespace hetcov {
namespace {

std::string describe_shard(Shard shard) {
  return shard.count == 1 ? "the whole study" : fmt::format("shard {}/{}", shard.index, shard.count);
}

}  // namespace

std::filesystem::path check_study_output(const std::filesystem::path& path) {
  check_writable(path);
  if (path == "-" || (std::filesystem::exists(path) && !std::filesystem::is_regular_file(path))) {
    throw InputError(
        fmt::format("cannot write {}: a study needs an ordinary file to resume from", path.string()));
  }
  return resolve_output(path);
}

bool resume_from(const std::filesystem::path& path, SavedStudy& saved, const Warn& warn) {
  const std::string advice = "; choose another output, or pass --overwrite to replace it";
  std::optional<SavedStudy> found;
  try {
    found = find_saved_study(path, warn);
  } catch (const InputError& error) {
    throw InputError(error.what() + advice);
  }
  if (!found) return false;
  const std::filesystem::path journal = journal_path(resolve_output(path));
  const std::string name = (std::filesystem::exists(path) ? path : journal).string();
  if (const auto difference = conflict(found->study, saved.study)) {
    throw InputError(fmt::format("{} holds another study: {}{}", name, *difference, advice));
  }
  if (found->shard != saved.shard) {
    throw InputError(fmt::format("{} holds {}, not {}{}", name, describe_shard(found->shard),
                                 describe_shard(saved.shard), advice));
  }
  saved.absorb(*found);
  if (found->study.config == saved.study.config && !std::filesystem::exists(journal) &&
      Agenda(saved.study, saved.results, saved.shard).unfinished() == 0) {
    return true;
  }
  if (found->history.commit != build_info().commit) {
    warn(fmt::format(
        "{} comes from another build of hetcov (commit {}), whose results may differ from this one's", name,
        found->history.commit));
  }
  return false;
}

StudyOutput::StudyOutput(const std::filesystem::path& path) : path_(check_study_output(path)), claim_(path_) {
  remove_abandoned_temporaries(path_);
  remove_abandoned_temporaries(journal_path(path_));
}

void StudyOutput::discard() {
  std::filesystem::remove(journal_path(path_));
  std::filesystem::remove(path_);
}

Journal& StudyOutput::start_journal(const SavedStudy& saved) {
  if (std::filesystem::exists(journal_path(path_))) save(saved);
  claim_.verify();
  return journal_.emplace(journal_path(path_), saved);
}

void StudyOutput::save(const SavedStudy& saved) {
  claim_.verify();
  write_study_file(path_, saved);
  claim_.verify();
  journal_.reset();
  std::filesystem::remove(journal_path(path_));
}

}  // namespace hetcov
