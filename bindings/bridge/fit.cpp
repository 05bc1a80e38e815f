#include "bridge/fit.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <hetcov/core/error.hpp>

#include "api/fit.hpp"
#include "api/outputs.hpp"
#include "api/threads.hpp"
#include "core/interrupt.hpp"
#include "io/atomic_file.hpp"

namespace hetcov::bridge {
namespace {

/// HDF5 reads and writes by name, so a fit's bytes pass through a file in a folder of its own.
class PassingFile {
 public:
  PassingFile() : folder_(std::filesystem::temp_directory_path() / "hetcov-XXXXXX") {
    if (::mkdtemp(folder_.data()) == nullptr) fail_output(folder_);
  }
  ~PassingFile() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  PassingFile(const PassingFile&) = delete;
  PassingFile& operator=(const PassingFile&) = delete;

  std::string path() const { return folder_ + "/fit.h5"; }

 private:
  std::string folder_;
};

}  // namespace

void Fit::use(const Call& call, const std::function<void(SavedClustering&)>& work) {
  call.in_background([&] {
    std::unique_lock lock(busy_, std::defer_lock);
    while (!lock.try_lock_for(std::chrono::milliseconds(50))) check_interrupt();
    use_threads(threads_);
    if (!unread_.empty()) {
      const PassingFile passing;
      AtomicFile file(passing.path());
      file.write(unread_);
      file.commit();
      saved_ = load_fit(passing.path());
      std::string().swap(unread_);
    }
    work(saved_);
  });
}

void Fit::use_model(const Call& call,
                    const std::function<void(const NamedNetwork&, const FittedModel&)>& work) {
  use(call, [&](SavedClustering& fit) { work(fit.input, complete_model(fit.input, fit.record, name_)); });
}

const FittedModel& Fit::model_so_far() const {
  if (!saved_.record.model) refuse_without_model(name_, saved_.record.method);
  return *saved_.record.model;
}

void Fit::save(Call& call, const std::string& path, std::vector<CheckedStatistic> check) {
  use(call, [&](SavedClustering& fit) {
    if (fit.record.model) complete_model(fit.input, fit.record, name_);
    ClusteringRecord record = fit.record;
    if (!check.empty()) record.check = std::move(check);
    check_interrupt();
    save_fit(path, fit.input, record, CellText::exact, call.spelling(), call.observer());
  });
}

void check_fit_path(const std::string& path) {
  if (!is_hdf5_output(path))
    throw InputError(fmt::format("{}: a fit is saved as HDF5, so its name must end in .h5", printable(path)));
  check_writable(path);
}

std::string to_bytes(Fit& fit, const Caller& caller) {
  const PassingFile passing;
  Call::answer(caller, [&](Call& call) { return fit.save(call, passing.path()), Answer(); });
  std::string bytes(std::filesystem::file_size(passing.path()), '\0');
  if (!std::ifstream(passing.path(), std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw std::runtime_error("cannot read " + passing.path());
  return bytes;
}

FitHandle from_bytes(std::string bytes) {
  return std::make_shared<Fit>(std::move(bytes));
}

}  // namespace hetcov::bridge
