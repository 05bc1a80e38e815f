// A network with its clusters and any model, which a package holds on to between calls.
#pragma once

#include <mutex>

#include "bridge/call.hpp"
#include "store/clustering_file.hpp"

namespace hetcov::bridge {

class Fit {
 public:
  /// `name` is what messages call it.
  Fit(SavedClustering saved, std::string name, std::optional<int> threads)
      : saved_(std::move(saved)), name_(std::move(name)), threads_(threads) {}
  /// From the bytes of a clustering file, which are read when they are first needed.
  explicit Fit(std::string bytes) : unread_(std::move(bytes)) {}

  /// In the background, and for one caller at a time.
  void use(const Call& call, const std::function<void(SavedClustering&)>& work);
  /// Likewise. The first call completes the model. Throws InputError if there is none.
  void use_model(const Call& call, const std::function<void(const NamedNetwork&, const FittedModel&)>& work);

  /// Within `use`: the model, which may lack its parameters. Throws InputError if there is none.
  const FittedModel& model_so_far() const;

  /// Writes the clustering file, with this check unless it is empty.
  void save(Call& call, const std::string& path, std::vector<CheckedStatistic> check = {});

 private:
  std::timed_mutex busy_;
  SavedClustering saved_;
  std::string unread_;
  std::string name_ = "the fit";
  std::optional<int> threads_;
};

/// Throws InputError unless the path can take a clustering file.
void check_fit_path(const std::string& path);

}  // namespace hetcov::bridge
