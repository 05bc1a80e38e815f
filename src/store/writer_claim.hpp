// One writer to an output at a time, through a small file beside it that names the writer.
//
// On one host, a lock on that file tells at once whether its writer lives. Between hosts, locks may be
// absent, local, or left behind by a dead node; so the writer also keeps rewriting a counter in the file, and
// a claim whose counter stands still for five seconds is taken over. No two clocks are compared.
#pragma once

#include <atomic>
#include <filesystem>
#include <future>
#include <optional>
#include <string>
#include <thread>

namespace hetcov {

class WriterClaim {
 public:
  /// Throws InputError if a living writer holds the claim.
  explicit WriterClaim(const std::filesystem::path& output);
  ~WriterClaim();
  WriterClaim(const WriterClaim&) = delete;
  WriterClaim& operator=(const WriterClaim&) = delete;

  /// Whether another writer was seen to take over, as one may while this process is suspended. Cheap.
  bool lost() const { return lost_; }
  /// Looks at the file now, and throws std::runtime_error if the claim is lost.
  void verify();

 private:
  bool try_to_claim();
  bool is_ours() const;
  bool write_beat(std::uint64_t beat) const;

  std::filesystem::path output_, path_;
  std::string identity_;
  int descriptor_ = -1;
  std::atomic<bool> lost_ = false;
  std::promise<void> released_;
  std::thread heartbeat_;
};

/// "process 123 on HOST" if one is writing this output now. May wait five seconds on another host's claim.
std::optional<std::string> living_writer(const std::filesystem::path& output);

}  // namespace hetcov
