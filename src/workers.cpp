#include "workers.h"

#include <deque>
#include <memory>
#include <stdexcept>
#include <utility>

#include "core/runner.h"

namespace exactable {
namespace {

using Rcpp::List;

// Pilots and short runs are not worth the journey.
bool is_shared(const BlockRun& run) { return run.sampler.work_per_draw * run.draws > 5e6; }

List pack(const std::vector<Block>& blocks) {
  List packed(blocks.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    packed[static_cast<R_xlen_t>(i)] =
        List::create(blocks[i].log_weights, blocks[i].values, blocks[i].items);
  }
  return packed;
}

[[noreturn]] void serve(const BlockRun& run, Rcpp::Environment request, std::size_t threads) {
  const auto first = Rcpp::as<std::uint64_t>(request["first"]);
  std::vector<Block> blocks(
      std::min(Rcpp::as<std::uint64_t>(request["count"]), run.blocks() - first));
  run_blocks(blocks.size(), run.sampler.thread_safe ? threads : 1, [&]() -> BlockWorker {
    return [&, filler = run.sampler.make_filler()](std::uint64_t i) -> BlockMerge {
      run.fill(filler, first + i, blocks[i]);
      return [] { return false; };
    };
  });
  request["blocks"] = pack(blocks);
  throw std::runtime_error("The blocks have been served.");  // no Refusal, which engines may catch
}

// Rounds double in length, since a run may stop early, up to about 64 MB for each worker.
class Fetcher {
 public:
  Fetcher(const BlockRun& run, int number, const List& settings)
      : fetch_(settings["fetch"]),
        number_(number),
        workers_(Rcpp::as<std::size_t>(settings["workers"])),
        blocks_(static_cast<double>(run.blocks())),
        share_(
            std::ceil(std::min(5e7 / run.sampler.work_per_draw / run.size, blocks_ / workers_))) {}

  void operator()(std::uint64_t next, Block& block) {
    if (ready_.empty()) fetch_round(static_cast<double>(next));
    block = std::move(ready_.front());
    ready_.pop_front();
  }

 private:
  void fetch_round(double next) {
    std::vector<double> firsts;
    for (std::size_t i = 0; i < workers_ && next + i * share_ < blocks_; ++i)
      firsts.push_back(next + i * share_);
    for (const SEXP served : List(fetch_(number_, firsts, share_))) {
      for (const SEXP packed : List(served)) {
        const List parts(packed);
        ready_.push_back({Rcpp::as<std::vector<double>>(parts[0]),
                          Rcpp::as<std::vector<double>>(parts[1]),
                          Rcpp::as<std::vector<std::int32_t>>(parts[2])});
      }
    }
    if (static_cast<double>(ready_.size()) != std::min(firsts.size() * share_, blocks_ - next)) {
      throw std::runtime_error(
          "The workers returned the wrong number of blocks. Check their version of exactable.");
    }
    const Block& block = ready_.front();
    const double bytes = 8.0 * (block.size() + block.values.size() + block.items.size());
    share_ = std::ceil(std::min(2 * share_, 6.4e7 / bytes));
  }

  Rcpp::Function fetch_;
  int number_;
  std::size_t workers_;
  double blocks_;
  double share_;
  std::deque<Block> ready_;
};

}  // namespace

BlockExchange exchange_from(const List& settings) {
  const bool serves = settings.containsElementNamed("serve");
  if (!serves && !settings.containsElementNamed("fetch")) return nullptr;
  return [settings, serves, runs = std::make_shared<int>(0)](const BlockRun& run) -> BlockSource {
    if (!is_shared(run)) return nullptr;
    ++*runs;
    if (!serves) return Fetcher(run, *runs, settings);
    Rcpp::Environment request = settings["serve"];
    if (*runs == Rcpp::as<int>(request["run"])) serve(run, request, settings["threads"]);
    return nullptr;
  };
}

}  // namespace exactable
