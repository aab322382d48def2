// For Verilator: clocks the design in a tight loop, and turns to cocotb only when one of its
// timers is due or watch_o has changed.
// The clock is low at k * period and rises half a period later. It stops low once rest_o is 1.

#include <dlfcn.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#include "Vtop.h"
#include "verilated.h"
#include "verilated_vpi.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif
#if VM_COVERAGE
#include "verilated_cov.h"
#endif

namespace {

constexpr uint64_t kNever = ~uint64_t{0};
// Working out rest_o can cost a third of a clock, and a few clocks at rest change nothing.
constexpr unsigned kClocksBetweenPolls = 64;

struct Options {
  std::string vpi, waves, coverage;
  uint64_t period_ps = 0;
  bool plain_clock = false;

  Options(int argc, char** argv) {
    for (int i = 1; i < argc; ++i) {
      const std::string word = argv[i];
      const std::string name = word.substr(0, word.find('='));
      const std::string value = word.substr(std::min(word.size(), name.size() + 1));
      if (name == "+packguard_vpi") vpi = value;
      if (name == "+packguard_waves") waves = value;
      if (name == "+packguard_coverage") coverage = value;
      if (name == "+packguard_period_ps") period_ps = std::stoull(value);
      if (name == "+packguard_plain_clock") plain_clock = true;
    }
  }
};

class Simulation {
 public:
  Simulation(VerilatedContext& context, const Options& options)
      : context_(context), options_(options), top_(&context, "") {
    period_ = options.period_ps;
    for (int unit = -12; unit > context.timeprecision(); --unit) period_ *= 10;
    low_ = period_ / 2;
    top_.clk_i = 0;
    top_.packguard_load_i = 0;
    top_.packguard_poll_i = 0;
#if VM_TRACE
    if (!options.waves.empty()) {
      top_.trace(&waves_, 99);
      waves_.open(options.waves.c_str());
    }
#endif
  }

  void run() {
    top_.eval();
    VerilatedVpi::callCbs(cbStartOfSimulation);
    visit_cocotb();
    while (!context_.gotFinish() && advance(VerilatedVpi::cbNextDeadline())) {
      VerilatedVpi::callCbs(cbNextSimTime);
      report_changes();
      VerilatedVpi::callTimedCbs();
      visit_cocotb();
    }
    top_.final();
  }

  // Also called when an error in the design ends the program.
  void finish() {
    VerilatedVpi::callCbs(cbEndOfSimulation);
#if VM_TRACE
    waves_.close();
#endif
#if VM_COVERAGE
    if (!options_.coverage.empty()) context_.coveragep()->write(options_.coverage.c_str());
#endif
  }

 private:
  // Runs to the deadline or the first change of watch_o. False if nothing will ever happen again.
  bool advance(uint64_t deadline) {
    unsigned char seen[sizeof top_.watch_o];
    std::memcpy(seen, &top_.watch_o, sizeof seen);
    uint64_t now = context_.time();
    uint64_t edge = next_edge(now);
    for (unsigned clocks = 0;;) {
      const uint64_t delay_end = top_.eventsPending() ? top_.nextTimeSlot() : kNever;
      now = std::min({deadline, edge, delay_end});
      if (now == kNever) return false;
      context_.time(now);
      if (now == edge) top_.clk_i = !top_.clk_i;
      evaluate();
      if (now == deadline || std::memcmp(seen, &top_.watch_o, sizeof seen)) return true;
      if (context_.gotFinish()) return false;
      dump();
      if (now != edge) {
        edge = next_edge(now);
      } else if (top_.clk_i) {
        edge += period_ - low_;
      } else {
        edge = ++clocks % kClocksBetweenPolls == 0 && resting() ? kNever : edge + low_;
      }
    }
  }

  // Around the design's own function, eval() takes a lock and empties two queues, which serve only
  // threads and garbage collection. That can wait for cocotb's next write.
  void evaluate() {
#ifdef PACKGUARD_EVAL
    PACKGUARD_EVAL(top_.rootp);
#else
    top_.eval();
#endif
  }

  bool resting() {
    if (options_.plain_clock) return false;
    top_.packguard_poll_i = !top_.packguard_poll_i;
    evaluate();
    return top_.packguard_rest_o;
  }

  // The first edge after `now`.
  uint64_t next_edge(uint64_t now) {
    if (top_.clk_i) return now + period_ - now % period_;
    return resting() ? kNever : now + period_ - (now + period_ - low_) % period_;
  }

  // The rest of a time step: cocotb's writes and what follows from them, then its reads.
  void visit_cocotb() {
    do {
      apply_writes();
      VerilatedVpi::callCbs(cbReadWriteSynch);
    } while (apply_writes());
    VerilatedVpi::callCbs(cbReadOnlySynch);
    dump();
  }

  bool apply_writes() {
    for (bool any = false;; any = true) {
      report_changes();
      VerilatedVpi::doInertialPuts();
      if (!VerilatedVpi::evalNeeded()) return any;
      VerilatedVpi::clearEvalNeeded();
      top_.packguard_load_i = !top_.packguard_load_i;
      top_.eval();
    }
  }

  static void report_changes() {
    while (VerilatedVpi::callValueCbs()) {
    }
  }

  void dump() {
#if VM_TRACE
    if (waves_.isOpen()) waves_.dump(context_.time());
#endif
  }

  VerilatedContext& context_;
  const Options options_;
  Vtop top_;
  uint64_t period_, low_;  // in steps of the simulation's precision
#if VM_TRACE
  VerilatedVcdC waves_;
#endif
};

// Loading cocotb at run time keeps a cached build apart from any one Python environment.
bool load_cocotb(const std::string& path) {
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_GLOBAL);
  void* start = library ? dlsym(library, "vlog_startup_routines_bootstrap") : nullptr;
  if (!start) {
    std::fprintf(stderr, "cannot load cocotb: %s\n", dlerror());
    return false;
  }
  reinterpret_cast<void (*)()>(start)();
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  const Options options(argc, argv);
  if (options.period_ps < 2 || options.vpi.empty()) {
    std::fprintf(stderr, "this program is started by packguard\n");
    return 2;
  }
  // Never deleted: Verilator's own static objects may use them until the program has ended.
  auto* context = new VerilatedContext;
  context->commandArgs(argc, argv);
  context->fatalOnVpiError(false);  // cocotb probes for what the VPI supports
  context->traceEverOn(VM_TRACE);
  auto* simulation = new Simulation(*context, options);

  if (!load_cocotb(options.vpi)) return 3;
  Verilated::addExitCb([](void* self) { static_cast<Simulation*>(self)->finish(); }, simulation);
  simulation->run();
  simulation->finish();
  return context->errorCount() > 0;
}
