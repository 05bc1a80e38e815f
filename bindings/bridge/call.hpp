// What all calls from an interpreter share.
#pragma once

#include "api/option.hpp"
#include "bridge/bridge.hpp"
#include "io/row_sink.hpp"
#include "runtime/events.hpp"

namespace hetcov::bridge {

class Call {
 public:
  /// Runs `work`, and spells the options in its messages and errors as the caller's keywords.
  static Answer answer(const Caller& caller, const std::function<Answer(Call&)>& work);

  /// Gathers messages.
  Observer observer();
  Spelling spelling() const;
  const Texts& notes() const { return notes_; }
  const Texts& warnings() const { return warnings_; }

  /// Does the work on a thread of its own, so that the interpreter's can hear Ctrl-C. OpenMP's threads end
  /// with it, so the caller may fork afterwards, and its own OpenMP settings stay as they were.
  void in_background(const std::function<void()>& work) const;

 private:
  explicit Call(const Caller& caller) : caller_(caller) {}

  const Caller& caller_;
  Texts notes_, warnings_, warning_keywords_;
};

/// Throws InputError on a keyword that is none of the options'.
GivenOptions given_options(const Keywords& keywords, const Options& options);

/// The rows that `put` gives, as columns.
Table table_of(const std::function<void(RowSink&)>& put);

}  // namespace hetcov::bridge
