// What the methods on one network have in common. Each item is a pure function of its key, so a method gets
// the same bits whether it computes an item or finds it here.
#pragma once

#include <any>
#include <map>
#include <string>

#include "core/stopwatch.hpp"

namespace hetcov {

class SharedWork {
 public:
  /// The item lives as long as this object.
  template <class Compute>
  const auto& get(const std::string& key, Compute compute) {
    auto found = items_.find(key);
    if (found == items_.end()) {
      const Stopwatch stopwatch;
      std::any value = compute();
      found = items_.emplace(key, Item{std::move(value), stopwatch.seconds(), turn_}).first;
    }
    Item& item = found->second;
    if (item.last_turn != turn_) seconds_saved_ += item.seconds;
    item.last_turn = turn_;
    return std::any_cast<const decltype(compute())&>(item.value);
  }

  /// Ends a method's turn. An item saves its time once in each later turn that uses it.
  double end_turn() {
    ++turn_;
    return seconds_saved_;
  }

 private:
  struct Item {
    std::any value;
    double seconds;
    int last_turn;
  };
  std::map<std::string, Item> items_;
  int turn_ = 0;
  double seconds_saved_ = 0;
};

}  // namespace hetcov
