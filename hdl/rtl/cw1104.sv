// CW1104: 7 to 10 cells, with an electronic lock.

`default_nettype none

module cw1104 #(
    parameter int ClockHz = 50_000
) (
    input wire clk_i,
    input wire rst_ni,
    input wire [packguard_trim_pkg::TrimWidth-1:0] trim_i,

    input wire signed [15:0] vc1_i,  // cell voltages, mV
    input wire signed [15:0] vc2_i,
    input wire signed [15:0] vc3_i,
    input wire signed [15:0] vc4_i,
    input wire signed [15:0] vc5_i,
    input wire signed [15:0] vc6_i,
    input wire signed [15:0] vc7_i,
    input wire signed [15:0] vc8_i,
    input wire signed [15:0] vc9_i,
    input wire signed [15:0] vc10_i,
    input wire signed [15:0] cs_i,  // 0.1 mV
    input wire signed [15:0] vm_i,  // mV
    input wire signed [15:0] temp_i,  // 0.1 C
    input wire [10:0] open_i,  // sense wires VC0 to VC10; 1 is open
    input wire [1:0] sel_i,  // 0 to 3: VSS, 200k, 500k, open; 7 to 10 cells
    input wire cctl_i,  // 1 turns CO off
    input wire dctl_i,  // 1 turns DO off

    output wire co_o,
    output wire do_o,
    output wire [9:0] bal_o,  // bit 0 is BAL1
    output wire rest_o  // another clock edge would change no register
);

  wire [9:0] used = {&sel_i, sel_i[1], |sel_i, 7'h7f};

  wire packguard_sense_t sense;
  wire packguard_vm_t vm;
  wire [9:0] above_vbal;
  wire wire_open, co_off, do_off, power_up, front_end_rest, core_rest;

  packguard_front_end #(.Cells(10)) u_front_end (
      .clk_i, .rst_ni, .trim_i, .used_i(used),
      .vc_i({vc10_i, vc9_i, vc8_i, vc7_i, vc6_i, vc5_i, vc4_i, vc3_i, vc2_i, vc1_i}),
      .cs_i, .vm_i, .temp_i, .open_i, .co_off_i(cctl_i), .do_off_i(dctl_i),
      .sense_o(sense), .vm_o(vm), .above_vbal_o(above_vbal), .wire_open_o(wire_open),
      .co_off_o(co_off), .do_off_o(do_off), .power_up_o(power_up), .rest_o(front_end_rest)
  );

  packguard_core #(.ClockHz(ClockHz), .Options(packguard_pkg::Cw1104), .Cells(10)) u_core (
      .clk_i, .rst_ni, .trim_i,
      .sense_i(sense), .vm_i(vm), .above_vbal_i(above_vbal), .wire_open_i(wire_open),
      .co_off_i(co_off), .do_off_i(do_off), .power_up_i(power_up),
      .co_on_o(co_o), .do_on_o(do_o), .bal_o, .rest_o(core_rest)
  );

  assign rest_o = front_end_rest && core_rest;

endmodule

`default_nettype wire
