// Sampling, running and reading studies.
#include "api/progress_display.hpp"
#include "api/run.hpp"
#include "api/sample.hpp"
#include "api/study_process.hpp"
#include "api/study_tables.hpp"
#include "bridge/call.hpp"
#include "bridge/shared_steps.hpp"

namespace hetcov::bridge {

Answer generate(const Keywords& keywords, const std::string& config, const Caller& caller) {
  return Call::answer(caller, [&](Call& call) {
    SampleRequest request;
    request.config.text = config;
    read_options(sample_options(request), given_options(keywords, sample_options(request)));
    Answer answer;
    call.in_background([&] {
      const StudySample sample = draw_sample(request, {}, call.observer());
      answer = sample_answer(sample, sample.seed, caller.first);
    });
    return answer;
  });
}

Answer run(const Keywords& keywords, const std::string& config, const Texts& files,
           const std::string& program, const Texts& variables, bool draws_bar, const Caller& caller) {
  return Call::answer(caller, [&](Call& call) {
    StudyRequest request;
    StudyCall study{program, given_options(keywords, run_options(request)), config, {}, variables};
    for (std::size_t i = 0; i + 1 < files.size(); i += 2) study.files[files[i]] = files[i + 1];
    // Notebooks know carriage returns, but not a terminal's codes.
    constexpr int columns = 80;
    ProgressDisplay display(draws_bar ? '\r' + std::string(columns - 1, ' ') + '\r' : "", columns);
    const Observer observer([&](const Event& event) {
      const auto* message = std::get_if<Message>(&event);
      if (message == nullptr) return caller.waiting(display.show(std::get<Progress>(event)));
      const bool is_note = message->kind == Message::Kind::note;
      caller.waiting(display.clear() + (is_note ? spelled(message->text, call.spelling()) + '\n' : ""));
      if (!is_note) call.observer().hear(event);
    });
    run_in_process(study, observer, [&] { caller.waiting(""); });
    return Answer();
  });
}

Answer study_table(const std::string& path, bool replicates, const Caller& caller) {
  return Call::answer(caller, [&](Call& call) {
    const SavedStudy saved = open_study(path, call.observer());
    Answer answer;
    answer["study"] =
        table_of([&](RowSink& rows) { (replicates ? put_replicates : put_summary)(rows, saved); });
    answer["about"] = {{"config", Texts{saved.study.config}}};
    return answer;
  });
}

}  // namespace hetcov::bridge
