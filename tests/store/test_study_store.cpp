#include <doctest/doctest.h>

#include <hetcov/core/error.hpp>

#include "io/scratch_folder.hpp"
#include "store/bytes.hpp"
#include "store/hdf5.hpp"
#include "store/journal.hpp"
#include "store/study_file.hpp"
#include "study/tally.hpp"
#include "support/toy_methods.hpp"

namespace hetcov {
namespace {

SavedStudy finished_toy_study() {
  SavedStudy saved(
      parse_study(R"({"sweep": {"n": [12, 30]}, "replicates": 6, "methods": ["moody", "guess"]})",
                  toy_methods()),
      {0, 1});
  saved.results = run_study(saved.study);
  return saved;
}

std::string encoded_replicate(const SavedStudy& saved, int cell, int replicate) {
  ByteWriter bytes;
  for (int task = 0; task < saved.study.task_count(); ++task)
    bytes(saved.results.record(cell, task, replicate));
  return bytes.bytes();
}

int replicates_kept(const SavedStudy& found, const SavedStudy& original) {
  int kept = 0;
  for (int replicate = 0; replicate < 6; ++replicate) {
    if (found.results.status(0, 0, replicate) == Status::not_run) continue;
    REQUIRE(encoded_replicate(found, 0, replicate) == encoded_replicate(original, 0, replicate));
    ++kept;
  }
  return kept;
}

TEST_CASE("a study file gives back every bit, with failures and the names of foreign methods") {
  const ScratchFolder folder;
  const SavedStudy saved = finished_toy_study();
  REQUIRE(tally(saved.study, saved.results).failed > 0);
  write_study_file(folder.path() / "s.h5", saved);
  const SavedStudy found = read_study_file(folder.path() / "s.h5");
  CHECK(found.study.config == saved.study.config);
  for (int cell = 0; cell < 2; ++cell) {
    for (int replicate = 0; replicate < 6; ++replicate) {
      CHECK(encoded_replicate(found, cell, replicate) == encoded_replicate(saved, cell, replicate));
    }
  }
}

TEST_CASE("a journal cut or damaged at any byte loses one frame at most, and never lies") {
  const ScratchFolder folder;
  const SavedStudy saved = finished_toy_study();
  std::vector<std::size_t> frame_ends;
  {
    Journal journal(folder.path() / "j", saved);
    for (int replicate = 0; replicate <= 6; ++replicate) {
      journal.flush();
      frame_ends.push_back(folder.read("j").size());
      journal.append(encoded_replicate(saved, 0, replicate), 1);
    }
  }
  const std::string whole = folder.read("j");
  int warnings = 0;
  const auto read = [&](const std::string& bytes) {
    warnings = 0;
    return replicates_kept(
        read_journal(folder.write("copy", bytes), [&](const std::string&) { ++warnings; }).value(), saved);
  };
  CHECK(read(whole) == 6);
  for (std::size_t at = frame_ends[4]; at < whole.size(); ++at) {
    REQUIRE(read(whole.substr(0, at)) == (at < frame_ends[5] ? 4 : 5));
    REQUIRE(warnings == 0);
  }
  for (std::size_t at = 20; at < frame_ends[2]; at += at < frame_ends[0] ? 37 : 1) {
    std::string damaged = whole;
    damaged[at] ^= 0x10;
    REQUIRE(read(damaged) == (at < frame_ends[0] ? 6 : 5));
    REQUIRE(warnings == 1);
  }
}

TEST_CASE("HDF5 files keep empty, compressed and non-ASCII data, and their format") {
  const ScratchFolder folder;
  const std::vector<int> many(300'000, 7);
  Hdf5Writer writer("hetcov-test", "{}");
  writer.dimension("name", std::vector<std::string>{"", "Côte d'Ivoire", "x"});
  writer.counting_dimension("long", 100'000);
  writer.counting_dimension("none", 0);
  writer.dataset("many", {"name", "long"}, many);
  writer.dataset("nothing", {"none", "name"}, std::vector<double>());
  CHECK_THROWS_AS(writer.dataset("short", {"name"}, std::vector<int>(2)), std::logic_error);
  writer.save(folder.path() / "f.h5");
  const Hdf5Reader reader(folder.path() / "f.h5", "hetcov-test");
  CHECK(reader.dataset<std::string>("name")[1] == "Côte d'Ivoire");
  CHECK(reader.dataset<int>("many") == many);
  CHECK(reader.shape("nothing") == std::vector<std::size_t>{0, 3});
  CHECK_THROWS_AS(reader.dataset<double>("name"), InputError);
  CHECK_THROWS_AS(Hdf5Reader(folder.path() / "f.h5", "hetcov-study"), InputError);
}

}  // namespace
}  // namespace hetcov
