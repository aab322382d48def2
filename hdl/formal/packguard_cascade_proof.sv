// The properties that a stack of two CW1274 adds to those of its chips.

`default_nettype none

module packguard_cascade_proof #(
    parameter int ClockHz = 50_000
) (
    input wire clk_i,
    input wire rst_ni,
    input wire [2*7*16-1:0] vc_i,
    input wire [15:0] cs_i,
    input wire [15:0] vm_i,
    input wire [31:0] temp_i,
    input wire [15:0] open_i,
    input wire [1:0] sel0_i,
    input wire [1:0] sel1_i,
    input wire ctlc_i,
    input wire ctld_i
);

  localparam int TrimWidth = packguard_trim_pkg::TrimWidth;

  // Declares `state` and the function `holds`.
  `include "design.svh"

  (* anyconst *) logic [2*TrimWidth-1:0] trim_i;

  initial assume (!rst_ni);
  always_comb assume (holds(trim_i[0+:TrimWidth]) && holds(trim_i[TrimWidth+:TrimWidth]));

  wire co_o, do_o, cchg_oe_o, rest_o;
  wire [13:0] bal_o;

  if (1) begin : g_top
    cw1274_cascade #(.Chips(2), .ClockHz(ClockHz)) dut (.*);
  end

  (* hierconn *) wire [1:0] \g_top.dut.co_on , \g_top.dut.do_on ;
  wire upper_co = \g_top.dut.co_on [1];
  wire upper_do = \g_top.dut.do_on [1];

  always_comb begin
    upper_chip_turns_co_off : assert (upper_co || !co_o);
    upper_chip_turns_do_off : assert (upper_do || !do_o);
    can_rest_while_on : cover (rest_o && co_o && do_o);
  end

  packguard_rest_checks #(.Width($bits(state))) u_rest (.*, .rest_i(rest_o), .state_i(state));

endmodule

`default_nettype wire
