// One bit of state with the timer for its next change. Every delay of the chips is one of these.
//
// The bit sets once set_i has been high for set_delay_i clocks in a row, and clears likewise.

`default_nettype none

`ifdef __ICARUS__
`ifndef PACKGUARD_PLAIN_CLOCK
`define PACKGUARD_SLEEP_AT_REST
`endif
`endif

module packguard_latch #(
    parameter int ClockHz   = 50_000,
    parameter int LongestMs = 1_000    // the longest delay that the counter must hold
) (
    input wire clk_i,
    input wire rst_ni,

    input wire set_i,
    input wire clear_i,
    // verilator lint_off UNUSEDSIGNAL
    input wire [31:0] set_delay_i,  // in clocks; bits beyond the counter's are ignored
    input wire [31:0] clear_delay_i,
    // verilator lint_on UNUSEDSIGNAL

    // These two act with no delay. Clearing wins, and holds the timer at its start.
    input wire set_now_i,
    input wire clear_now_i,

    // Another timer that ends with this clock breaks the condition being timed. An input that
    // changes at the same instant may mend it, so set_i and clear_i need never show the break.
    input wire restart_i,

    output wire on_o,
    output wire next_o,  // the bit once this clock has ended, before any input changes
    output wire rest_o
);

  localparam int Width = $clog2(64'd1 * ClockHz * LongestMs / 1000 + 1);
  localparam logic [Width-1:0] One = 1;

  logic on_q;
  logic [Width-1:0] count_q;  // which clock of the delay this is, from one

  wire [Width-1:0] delay = on_o ? clear_delay_i[Width-1:0] : set_delay_i[Width-1:0];
  wire timing = !clear_now_i && (on_o ? clear_i : set_i);

  assign on_o   = (on_q || set_now_i) && !clear_now_i;
  assign next_o = on_o ^ (timing && count_q >= delay);
  assign rest_o = !timing && count_q == One && on_o == on_q;

  // The block does not reuse next_o, so that Verilator compares only the counters that run.
  // Icarus pays for each block that wakes and each signal that it reads. There the block sleeps
  // while at rest, and has a short way through clocks that only count. It is the same flip-flop.
`ifdef PACKGUARD_SLEEP_AT_REST
  wire only_counts = timing && !restart_i && on_o == on_q && next_o == on_q;

  always @(negedge rst_ni) {on_q, count_q} <= {1'b0, One};
  always wait (rest_o !== 1'b1) @(posedge clk_i or negedge rst_ni) begin
`else
  always_ff @(posedge clk_i or negedge rst_ni) begin
`endif
    if (!rst_ni) begin
      on_q    <= 1'b0;
      count_q <= One;
`ifdef PACKGUARD_SLEEP_AT_REST
    end else if (only_counts) begin
      count_q <= count_q + One;
`endif
    end else if (!timing) begin
      on_q    <= on_o;
      count_q <= One;
    end else if (count_q >= delay) begin
      on_q    <= !on_o;
      count_q <= One;
    end else begin
      on_q    <= on_o;
      count_q <= restart_i ? One : count_q + One;
    end
  end

`ifdef PACKGUARD_PROOF
  packguard_timer_checks #(.Width(Width)) u_checks (.*);
`endif

endmodule

`undef PACKGUARD_SLEEP_AT_REST
`default_nettype wire
