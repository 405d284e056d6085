#include "engines/mcmc/arms.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engines/chains/trial.h"

namespace exactable {
namespace {

constexpr double kSafeBurnInSweeps = 20;

constexpr double kLeastSweepsPerArm = 400;
constexpr double kAmpleSweepsPerArm = 2048;
constexpr double kLongestArm = 65536;
constexpr double kArmsOfTrial = 1.5 * kBatch;  // what a trial can cost

struct ArmShape {
  std::int64_t length;
  std::int64_t thin;
  std::int64_t burn_in;
};

// Once the arms are amply long, more of them keep more threads busy.
double arms_for(double sweeps, const ChainKind& chain) {
  const auto width = static_cast<double>(chain.width);
  return std::max(kArms, width * std::min(std::floor(sweeps / kAmpleSweepsPerArm / width), 32.0));
}

// A block holds all the tables of its arms, so it has to stay small beside a large sample.
double longest_arm(const TableProblem& problem, const ChainKind& chain) {
  if (!problem.options.keeps_tables) return kLongestArm;
  const double tables = std::max(2e7 / problem.fiber.cells(), problem.run.draws / 16);
  return std::min(std::ceil(tables / chain.width), kLongestArm);
}

ArmShape arm_shape(const TableProblem& problem, const ChainKind& chain, double work) {
  const double draws = problem.run.draws;
  const double sweep = problem.options.thin.value_or(chain.steps_per_sweep);
  const double sweeps_per_draw = sweep / chain.steps_per_sweep;
  const double runs = 1.25 * kArms + (chain.connects ? 0 : kArmsOfTrial);
  const double affordable = work / (runs * sweeps_per_draw * chain.work_per_sweep_of_one());
  // A run can stop only between blocks, so a deadline has to leave room for the first arms.
  const double in_time = std::isfinite(problem.run.budget.deadline) ? affordable : INFINITY;
  const double wanted = draws > 0
                            ? std::ceil(draws / arms_for(draws * sweeps_per_draw, chain))
                            : std::min(affordable, 4096 * std::max(problem.run.budget.effort, 1.0));
  const double length =
      std::clamp(std::floor(std::min(wanted, in_time)), 1.0, longest_arm(problem, chain));
  // An arm of few draws still has to leave the hub behind, so they lie further apart.
  const double stretch = std::max(1.0, std::min(kLeastSweepsPerArm, affordable) / length);
  const double thin = problem.options.thin.value_or(std::ceil(sweep * stretch));
  const double burn_in = problem.options.burn_in.value_or(
      std::max(thin * length, kLeastSweepsPerArm * std::min(sweep, chain.steps_per_sweep)) / 4);
  return {static_cast<std::int64_t>(length), static_cast<std::int64_t>(thin),
          static_cast<std::int64_t>(burn_in)};
}

class ArmsSampler final : public TableSampler {
 public:
  ArmsSampler(const TableProblem& problem, const Table& start, ChainKind chain,
              LazySampler independent, double work)
      : problem_(problem),
        fiber_(problem.fiber),
        start_(start),
        independent_(std::move(independent)),
        kind_(std::move(chain)),
        shape_(arm_shape(problem, kind_, work)),
        key_(problem.run.key.child(kWitnessStream)),
        inward_(static_cast<std::int64_t>(Random(key_).below(shape_.length))),
        start_time_(shape_.burn_in + (inward_ + 1) * shape_.thin),
        anchors_(fiber_, start) {
    Walkers walkers(kind_, fiber_);
    walkers.start(anchors_, kStart, key_.child(0), start_time_);
    walkers.run(-start_time_);
    anchors_.copy_lane(kHub, walkers.tables(), 0);
  }

  DrawKind kind() const override { return DrawKind::kChain; }
  Arms arms() const override { return {kind_.width, static_cast<std::uint64_t>(shape_.length)}; }

  double work_per_table() const override {
    return kind_.work_per_step * (shape_.thin + 1.0 * shape_.burn_in / shape_.length) / kind_.width;
  }

  std::unique_ptr<TableStream> stream() const override { return std::make_unique<FromHub>(*this); }
  std::unique_ptr<TableStream> companions() const override {
    return std::make_unique<FromStart>(*this);
  }

  double work_of_checks() const override {
    const double arm = kind_.work_per_step * shape_.thin * shape_.length / kind_.width;
    return kind_.connects ? 0 : kArmsOfTrial * arm;
  }

  // If the user has cut the steps short, all arms may still be drifting from the start together,
  // which their spread cannot show.
  bool is_hurried() const {
    const TableOptions& options = problem_.options;
    const bool starts_early = shape_.burn_in < kSafeBurnInSweeps * kind_.steps_per_sweep;
    return options.longest_step < TableOptions().longest_step ||
           ((options.thin || options.burn_in) && starts_early);
  }

  // A statistic that stood still may be constant, or the chain may be stuck in spite of a theorem.
  std::string doubt_about_reach(const Statistic* reported, bool stood_still) const override {
    if (kind_.connects && !stood_still && !is_hurried()) return "";
    const Trial trial{kind_, start_, shape_.burn_in, shape_.thin * shape_.length, reported};
    return doubt_after(trial, independent_, problem_);
  }

 private:
  class FromHub final : public TableStream {
   public:
    explicit FromHub(const ArmsSampler& arms) : arms_(arms), walkers_(arms.kind_, arms.fiber_) {}

    void restart(StreamKey key) override {
      walkers_.start(arms_.anchors_, kHub, key);
      walkers_.run(arms_.shape_.burn_in);
    }

    void draw(TableBatch& batch) override { walkers_.fill(batch, arms_.shape_.thin); }

   private:
    const ArmsSampler& arms_;
    Walkers walkers_;
  };

  // Retraces the way to the hub, and then leaves the start in the other direction.
  class FromStart final : public TableStream {
   public:
    explicit FromStart(const ArmsSampler& arms) : arms_(arms), walkers_(arms.kind_, arms.fiber_) {}

    void restart(StreamKey /*key*/) override {
      drawn_ = 0;
      leave_start(0);
    }

    void draw(TableBatch& batch) override {
      for (std::size_t lane = 0; lane < batch.size; ++lane, ++drawn_) {
        if (drawn_ == arms_.inward_) leave_start(1);
        walkers_.run(drawn_ < arms_.inward_ ? -arms_.shape_.thin : arms_.shape_.thin);
        batch.copy_lane(lane, walkers_.tables(), 0);
      }
    }

   private:
    void leave_start(std::uint64_t way) {
      walkers_.start(arms_.anchors_, kStart, arms_.key_.child(way), arms_.start_time_);
    }

    const ArmsSampler& arms_;
    Walkers walkers_;
    std::int64_t drawn_ = 0;
  };

  static constexpr std::size_t kStart = 0;  // lanes of the anchors
  static constexpr std::size_t kHub = 1;

  const TableProblem& problem_;
  const Fiber& fiber_;
  Table start_;
  LazySampler independent_;
  ChainKind kind_;
  ArmShape shape_;
  StreamKey key_;
  std::int64_t inward_;  // the draws between the observed table and the hub
  std::int64_t start_time_;
  TableBatch anchors_;
};

}  // namespace

std::unique_ptr<TableSampler> arms_sampler(const TableProblem& problem, const Table& start,
                                           ChainKind chain, LazySampler independent, double work) {
  return std::make_unique<ArmsSampler>(problem, start, std::move(chain), std::move(independent),
                                       work);
}

}  // namespace exactable
