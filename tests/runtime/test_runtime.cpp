#include <doctest/doctest.h>
#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <queue>

#include "core/random.hpp"
#include "io/scratch_folder.hpp"
#include "runtime/replicate_pool.hpp"
#include "runtime/scheduler.hpp"
#include "runtime/units.hpp"
#include "support/toy_methods.hpp"

namespace hetcov {
namespace {

Study guessing_study(const std::string& settings) {
  return parse_study(fmt::format(R"({{"methods": ["guess"], {}}})", settings), toy_methods());
}

struct Simulated {
  double efficiency = 0;
  double reports_per_rank_second = 0;
};

// The real scheduler on a simulated clock. Ranks have one thread, and report as workers do; an answer takes
// 10 ms; a job takes 0.5 to 1.5 times a cost that the guess misses threefold, and `slowness` times that on
// rank 1.
Simulated simulate(const Study& study, int rank_count, double slowness = 1) {
  struct Rank {
    std::deque<std::pair<double, FinishedJobs>> jobs;  // With the time at which each ends.
    double free_at = 0;
  };
  const Results none(study);
  Agenda agenda(study, none);
  Scheduler scheduler(study, agenda, std::vector<Allotment>(rank_count, {1, 1e12}));
  RandomStream random(1, "job times");
  std::vector<Rank> ranks(rank_count);
  std::priority_queue<std::pair<double, int>> reports;  // Negated times.
  std::vector<bool> will_report(rank_count, false);
  double now = 0, work = 0, report_count = 0;
  const auto plan_report = [&](int rank) {
    const auto& jobs = ranks[rank].jobs;
    if (jobs.empty() || will_report[rank]) return;
    will_report[rank] = true;
    reports.emplace(-std::max(jobs.front().first, std::min(jobs[(jobs.size() - 1) / 2].first, now + 0.5)),
                    rank);
  };
  for (int reporter = 0;; ++report_count) {
    while (const auto batch = scheduler.next_batch()) {
      Rank& rank = ranks[batch->rank];
      for (const Assignment& assignment : batch->assignments) {
        for (int job = 0; job < assignment.count; ++job) {
          const double cost = 3 * agenda.cost(assignment.job.cell) * (0.5 + random.uniform());
          const double seconds = cost * (batch->rank == 1 ? slowness : 1);
          rank.free_at = std::max(rank.free_at, now + 0.01) + seconds;
          rank.jobs.push_back({rank.free_at, {assignment.job.cell, seconds}});
          work += seconds;
        }
      }
      plan_report(batch->rank);
    }
    plan_report(reporter);
    if (reports.empty()) break;
    now = -reports.top().first;
    reporter = reports.top().second;
    reports.pop();
    will_report[reporter] = false;
    for (auto& jobs = ranks[reporter].jobs; !jobs.empty() && jobs.front().first <= now; jobs.pop_front()) {
      scheduler.finish(reporter, jobs.front().second);
    }
  }
  REQUIRE(agenda.unfinished() == 0);
  return {work / (now * rank_count), report_count / (now * rank_count)};
}

TEST_CASE("the scheduler keeps 1,000 simulated ranks busy with few messages") {
  for (
      const char* settings :
      {R"("replicates": 1500000)", R"("replicates": 30000, "sweep": {"n": [100, 4000, 250]})",
       R"("replicates": 300, "sweep": {"n": [100, 4000, 250], "r3": {"from": 0, "to": 0.49, "step": 0.005}})"}) {
    const Simulated run = simulate(guessing_study(settings), 1000);
    CAPTURE(settings);
    CHECK(run.efficiency > 0.95);
    CHECK(run.reports_per_rank_second < 10);
  }
}

TEST_CASE("a slow rank does not keep the others waiting at the end") {
  CHECK(simulate(guessing_study(R"("replicates": 20000)"), 8, 20).efficiency > 0.97);
}

std::vector<Batch> first_batches(const Study& study, const std::vector<Allotment>& ranks) {
  const Results none(study);
  Agenda agenda(study, none);
  Scheduler scheduler(study, agenda, ranks);
  std::vector<Batch> batches;
  while (auto batch = scheduler.next_batch()) batches.push_back(std::move(*batch));
  return batches;
}

TEST_CASE("few large replicates get a rank each, and all of its threads") {
  const Study study = guessing_study(R"("replicates": 3, "model": {"n": 100000, "mean_degree": 20})");
  const std::vector<Batch> batches = first_batches(study, std::vector<Allotment>(4, {8, 1e12}));
  REQUIRE(batches.size() == 3);
  for (const Batch& batch : batches) CHECK(batch.assignments.at(0).lanes == 1);
}

TEST_CASE("memory limits the replicates in flight") {
  const Study study = guessing_study(R"("replicates": 100)");
  const std::vector<Batch> batches = first_batches(study, {{8, 2.5 * replicate_bytes(study, 0)}});
  int jobs = 0;
  for (const Assignment& assignment : batches.at(0).assignments) jobs += assignment.count;
  CHECK(jobs == 2);
  CHECK(batches.at(0).assignments.at(0).lanes == 2);
}

TEST_CASE("a pool runs no more replicates at once than their lanes, and shares its threads among them") {
  std::atomic<int> running = 0;
  std::atomic<bool> crowded = false;
  std::vector<Method> methods = toy_methods();
  methods[0].cluster = [&, guess = methods[0].cluster](const Problem& problem,
                                                       const ClusteringOptions& options) {
    const int lanes = problem.network().node_count() / 10;
    if (++running > lanes || omp_get_max_threads() < 4 / lanes) crowded = true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    --running;
    return guess(problem, options);
  };
  ReplicatePool pool(parse_study(R"({"methods": ["guess"], "sweep": {"n": [10, 20, 40]}})", methods), 4);
  for (const int cell : {2, 0, 1, 2, 1, 0}) pool.add({{{cell, 0, {}}, 1 << cell, 10}});
  std::size_t finished = 0;
  for (; finished < 60; pool.wait(0.01)) {
    for (const FinishedJobs& jobs : pool.take_report().jobs) finished += jobs.count;
  }
  CHECK(!crowded);
}

TEST_CASE("ranks share their host's processors and memory") {
  const Resources unbound{"a", {0, 1, 2, 3, 4, 5}, unlimited, 1000};
  const std::vector<Allotment> shares = share_resources({unbound,
                                                         unbound,
                                                         unbound,
                                                         {"b", {0, 1, 2, 3}, 2.5, 600},
                                                         {"c", {0}, unlimited, 600, unlimited, 50},
                                                         {"c", {0}, unlimited, 600}},
                                                        100);
  std::vector<std::pair<int, double>> found(shares.size());
  std::ranges::transform(shares, found.begin(),
                         [](const Allotment& share) { return std::pair(share.threads, share.bytes); });
  CHECK(found ==
        std::vector<std::pair<int, double>>{{2, 300}, {2, 300}, {2, 300}, {3, 600}, {1, 50}, {1, 300}});
}

TEST_CASE("the tightest control group binds, in either version") {
  const std::vector<std::map<std::string, std::string>> machines = {
      {{"proc/self/cgroup", "0::/job/step\n"},
       {"sys/fs/cgroup/job/step/memory.max", "max\n"},
       {"sys/fs/cgroup/job/step/cpu.max", "max 100000\n"},
       {"sys/fs/cgroup/job/memory.max", "5000\n"},
       {"sys/fs/cgroup/cpu.max", "50000 100000\n"}},
      {{"proc/self/cgroup", "4:memory:/job\n2:cpu,cpuacct:/job\n0::/\n"},
       {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
       {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
       {"sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "50000\n"},
       {"sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "100000\n"}}};
  for (const auto& files : machines) {
    const ScratchFolder root;
    for (const auto& [name, text] : files) {
      std::filesystem::create_directories((root.path() / name).parent_path());
      root.write(name, text);
    }
    root.write("proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 8 kB\n");
    CHECK(detect_resources(root.path()).host_bytes == 5000);
    CHECK(detect_resources(root.path()).host_cpus == 0.5);
    root.write("proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 2 kB\n");
    CHECK(detect_resources(root.path()).host_bytes == 2048);
  }
}

TEST_CASE("durations are read as people and Slurm write them") {
  const std::map<std::string, double> valid = {
      {"90", 90},         {"0.5s", 0.5},         {"1h30m", 5400},  {"2d", 172800},     {"10:30", 630},
      {"01:00:05", 3605}, {"1-00:01:00", 86460}, {"1-12", 129600}, {"1-12:30", 131400}};
  for (const auto& [text, seconds] : valid) CHECK(parse_duration(text) == seconds);
  for (const char* text : {"", "h", "-5", "1h30", "1x", "1.2.3", "1:", "1-", "1:2-3", "1:2:3:4"})
    CHECK(!parse_duration(text));
  CHECK(format_seconds(245) == "4 min 05 s");
}

TEST_CASE("pinned threads collide where ranks of one host start at the same CPU") {
  Resources pinned{"a", {0, 1}};
  CHECK_FALSE(threads_collide({pinned, pinned}));
  pinned.binds_threads = true;
  Resources beside = pinned, elsewhere = pinned;
  beside.cpus = {2, 3};
  elsewhere.host = "b";
  CHECK_FALSE(threads_collide({pinned, beside, elsewhere}));
  CHECK(threads_collide({pinned, beside, pinned}));
}

}  // namespace
}  // namespace hetcov
