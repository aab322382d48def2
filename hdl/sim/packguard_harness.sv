// Any of the chips behind one set of ports, for the testbench. Vectors hold chip 0 lowest.

`default_nettype none

module packguard_harness #(
    parameter int Family  = 1274,  // 1073, 1104 or 1274
    parameter int Chips   = 1,     // more than one is a cascade of CW1274
    parameter int ClockHz = 50_000
) (
    clk_i, rst_ni, trim_i, vc_i, cs_i, vm_i, temp_i, open_i, sel_i,
    dctrl_i, cctl_i, dctl_i, ctlc_i, ctld_i, watch_o, rest_o
);

  // Icarus 11 takes no localparam in a module's header, so the ports are declared here.
  localparam int Channels = Family == 1104 ? 10 : 7;

  input wire clk_i;
  input wire rst_ni;
  input wire [Chips*packguard_trim_pkg::TrimWidth-1:0] trim_i;
  input wire [Chips*Channels*16-1:0] vc_i;
  input wire [15:0] cs_i;
  input wire [15:0] vm_i;
  input wire [Chips*16-1:0] temp_i;
  input wire [Chips*(Channels+1)-1:0] open_i;

  // Each family uses only some of these.
  // verilator lint_off UNUSEDSIGNAL
  input wire [Chips*2-1:0] sel_i;  // the cells of each chip, less the family's fewest
  input wire dctrl_i, cctl_i, dctl_i, ctlc_i, ctld_i;
  // verilator lint_on UNUSEDSIGNAL

  output wire [Chips*Channels+2:0] watch_o;
  output wire rest_o;

  wire [Chips*Channels-1:0] bal;
  wire co, do_, aux, rest;

  assign watch_o = {bal, aux, do_, co};
  // The clock runs during reset: a two-state simulator sees no edge in a reset held from time 0.
  assign rest_o  = rest && rst_ni;

  if (Family == 1073 && Chips == 1) begin : g_cw1073
    cw1073 #(.ClockHz(ClockHz)) u_chip (
        .clk_i, .rst_ni, .trim_i,
        .vc1_i(vc_i[0+:16]), .vc2_i(vc_i[16+:16]), .vc3_i(vc_i[32+:16]), .vc4_i(vc_i[48+:16]),
        .vc5_i(vc_i[64+:16]), .vc6_i(vc_i[80+:16]), .vc7_i(vc_i[96+:16]),
        .cs_i, .vm_i, .temp_i, .open_i, .sel_i(sel_i[0]), .dctrl_i,
        .co_oe_o(co), .do_o(do_), .do_pwm_o(aux), .bal_o(bal), .rest_o(rest)
    );
  end else if (Family == 1104 && Chips == 1) begin : g_cw1104
    cw1104 #(.ClockHz(ClockHz)) u_chip (
        .clk_i, .rst_ni, .trim_i,
        .vc1_i(vc_i[0+:16]), .vc2_i(vc_i[16+:16]), .vc3_i(vc_i[32+:16]), .vc4_i(vc_i[48+:16]),
        .vc5_i(vc_i[64+:16]), .vc6_i(vc_i[80+:16]), .vc7_i(vc_i[96+:16]), .vc8_i(vc_i[112+:16]),
        .vc9_i(vc_i[128+:16]), .vc10_i(vc_i[144+:16]),
        .cs_i, .vm_i, .temp_i, .open_i, .sel_i, .cctl_i, .dctl_i,
        .co_o(co), .do_o(do_), .bal_o(bal), .rest_o(rest)
    );
    assign aux = 1'b0;
  end else if (Family == 1274 && Chips == 1) begin : g_cw1274
    cw1274 #(.ClockHz(ClockHz)) u_chip (
        .clk_i, .rst_ni, .trim_i,
        .vc1_i(vc_i[0+:16]), .vc2_i(vc_i[16+:16]), .vc3_i(vc_i[32+:16]), .vc4_i(vc_i[48+:16]),
        .vc5_i(vc_i[64+:16]), .vc6_i(vc_i[80+:16]), .vc7_i(vc_i[96+:16]),
        .cs_i, .vm_i, .temp_i, .open_i, .sel0_i(sel_i[0]), .sel1_i(sel_i[1]), .ctlc_i, .ctld_i,
        .co_o(co), .do_o(do_), .cchg_oe_o(aux), .bal_o(bal), .rest_o(rest)
    );
  end else if (Family == 1274 && Chips > 1) begin : g_cascade
    wire [Chips-1:0] sel0, sel1;
    for (genvar i = 0; i < Chips; i++) begin : g_sel
      assign {sel1[i], sel0[i]} = sel_i[2*i+:2];
    end

    cw1274_cascade #(.Chips(Chips), .ClockHz(ClockHz)) u_chips (
        .clk_i, .rst_ni, .trim_i, .vc_i, .cs_i, .vm_i, .temp_i, .open_i,
        .sel0_i(sel0), .sel1_i(sel1), .ctlc_i, .ctld_i,
        .co_o(co), .do_o(do_), .cchg_oe_o(aux), .bal_o(bal), .rest_o(rest)
    );
  end else begin : g_bad_parameters
    packguard_error_no_such_Family_or_number_of_Chips u_error ();
  end

endmodule

`default_nettype wire
