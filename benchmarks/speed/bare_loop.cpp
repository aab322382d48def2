// The limit on Verilator: packguard's own build, and its clock that stops at rest, with no cocotb.
// Reads lines of "clock port bytes..."; prints "clock watch_o" for each change, then the seconds.

#include <chrono>
#include <cstdio>
#include <cstring>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "Vtop.h"
#include "Vtop___024root.h"

#ifdef PACKGUARD_EVAL
#define EVALUATE() PACKGUARD_EVAL(top.rootp)
#else
#define EVALUATE() top.eval()
#endif
#define PORT(name) {#name, &top.rootp->packguard_top__DOT__##name}

struct Write {
  uint64_t clock;
  void* port;
  std::vector<unsigned char> bytes;
};

int main(int, char** argv) {
  VerilatedContext context;
  Vtop top(&context, "");
  const std::map<std::string, void*> ports = {
      PORT(rst_ni), PORT(trim_i), PORT(sel_i),   PORT(vc_i),   PORT(cs_i),
      PORT(vm_i),   PORT(temp_i), PORT(open_i),  PORT(dctrl_i), PORT(cctl_i),
      PORT(dctl_i), PORT(ctlc_i), PORT(ctld_i)};

  std::vector<Write> writes;
  for (std::string line, port; std::getline(std::cin, line);) {
    std::istringstream words(line);
    Write& write = writes.emplace_back();
    words >> write.clock >> port;
    write.port = ports.at(port);
    for (unsigned byte; words >> byte;) write.bytes.push_back(byte);
  }

  const uint64_t clocks = std::stoull(argv[1]);
  std::vector<std::pair<uint64_t, unsigned>> changes;
  unsigned seen = ~0u;
  top.eval();

  const auto started = std::chrono::steady_clock::now();
  auto next = writes.begin();
  for (uint64_t clock = 0; clock < clocks;) {
    for (; next != writes.end() && next->clock == clock; ++next) {
      std::memcpy(next->port, next->bytes.data(), next->bytes.size());
    }
    top.packguard_load_i = !top.packguard_load_i;
    EVALUATE();
    const uint64_t end = next == writes.end() ? clocks : next->clock;
    for (; clock < end; ++clock) {
      top.clk_i = 1;
      EVALUATE();
      if (top.watch_o != seen) changes.emplace_back(clock, seen = top.watch_o);
      top.clk_i = 0;
      const bool poll = clock % 64 == 0;
      top.packguard_poll_i ^= poll;
      EVALUATE();
      if (poll && top.packguard_rest_o) break;
    }
    clock = end;
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - started;

  for (const auto& [clock, watch] : changes) std::cout << clock << ' ' << watch << '\n';
  std::cout << took.count() << std::endl;
}
