// A catalogue CW1274 by name, with its open-drain pad. See cw1274 for the ports' units, and
// packguard_part_trim for the parameters'.

`default_nettype none

module cw1274_part #(
    parameter logic [127:0] Part = "CW1274ALBS",
    parameter int ClockHz = 50_000,
    parameter int CitPf = 100_000,
    parameter int ChargeHot = 500,
    parameter int DischargeHot = 700,
    parameter int ChargeCold = 0,
    parameter int BalanceTurnMs = 100
) (
    input wire clk_i,
    input wire rst_ni,

    input wire signed [15:0] vc1_i,
    input wire signed [15:0] vc2_i,
    input wire signed [15:0] vc3_i,
    input wire signed [15:0] vc4_i,
    input wire signed [15:0] vc5_i,
    input wire signed [15:0] vc6_i,
    input wire signed [15:0] vc7_i,
    input wire signed [15:0] cs_i,
    input wire signed [15:0] vm_i,
    input wire signed [15:0] temp_i,
    input wire [7:0] open_i,
    input wire sel0_i,  // 4 + SEL0 + 2 x SEL1 cells
    input wire sel1_i,
    input wire ctlc_i,  // 1 turns CO off
    input wire ctld_i,  // 1 turns DO off

    output wire co_o,
    output wire do_o,
    output wire cchg_o,  // open drain: 0 while a charger is present
    output wire [6:0] bal_o,  // bit 0 is BAL1
    output wire rest_o  // another clock edge would change no register
);

  if (Part >> 32 != 128'("CW1274")) begin : g_bad_family
    packguard_error_Part_must_be_a_CW1274 u_error ();
  end

  wire [packguard_trim_pkg::TrimWidth-1:0] trim;
  wire cchg_oe;

  packguard_part_trim #(
      .Part(Part), .ClockHz(ClockHz), .CitPf(CitPf), .BalanceTurnMs(BalanceTurnMs),
      .ChargeHot(ChargeHot), .DischargeHot(DischargeHot), .ChargeCold(ChargeCold)
  ) u_trim (.trim_o(trim));

  cw1274 #(.ClockHz(ClockHz)) u_chip (
      .trim_i(trim), .clk_i, .rst_ni, .vc1_i, .vc2_i, .vc3_i, .vc4_i, .vc5_i, .vc6_i, .vc7_i, .cs_i,
      .vm_i, .temp_i, .open_i, .sel0_i, .sel1_i, .ctlc_i, .ctld_i, .co_o, .do_o,
      .cchg_oe_o(cchg_oe), .bal_o, .rest_o
  );

  packguard_open_drain u_cchg (.oe_i(cchg_oe), .pad_o(cchg_o));

endmodule

`default_nettype wire
