// CW1073: 6 or 7 cells, with an open-drain CO and a PWM gate drive.

`default_nettype none

module cw1073 #(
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
    input wire signed [15:0] cs_i,  // 0.1 mV
    input wire signed [15:0] vm_i,  // mV
    input wire signed [15:0] temp_i,  // 0.1 C
    input wire [7:0] open_i,  // sense wires VC0 to VC7; 1 is open
    input wire sel_i,  // 0: resistor to VSS, 6 cells; 1: open, 7 cells
    input wire dctrl_i,  // 1 turns DO_PWM off

    output wire co_oe_o,  // 1 pulls CO low, which turns charging on
    output wire do_o,
    output wire do_pwm_o,
    output wire [6:0] bal_o,  // bit 0 is BAL1
    output wire rest_o  // another clock edge would change no register
);

  wire [6:0] used = {sel_i, 6'h3f};

  wire packguard_sense_t sense;
  wire packguard_vm_t vm;
  wire [6:0] above_vbal;
  wire wire_open, co_off, do_off, power_up, front_end_rest, core_rest;

  packguard_front_end #(.Cells(7)) u_front_end (
      .clk_i, .rst_ni, .trim_i, .used_i(used),
      .vc_i({vc7_i, vc6_i, vc5_i, vc4_i, vc3_i, vc2_i, vc1_i}),
      .cs_i, .vm_i, .temp_i, .open_i, .co_off_i(1'b0), .do_off_i(1'b0),
      .sense_o(sense), .vm_o(vm), .above_vbal_o(above_vbal), .wire_open_o(wire_open),
      .co_off_o(co_off), .do_off_o(do_off), .power_up_o(power_up), .rest_o(front_end_rest)
  );

  packguard_core #(.ClockHz(ClockHz), .Options(packguard_pkg::Cw1073), .Cells(7)) u_core (
      .clk_i, .rst_ni, .trim_i,
      .sense_i(sense), .vm_i(vm), .above_vbal_i(above_vbal), .wire_open_i(wire_open),
      .co_off_i(co_off), .do_off_i(do_off), .power_up_i(power_up),
      .co_on_o(co_oe_o), .do_on_o(do_o), .bal_o, .rest_o(core_rest)
  );

  // Not sampled, so that PWM faster than the clock passes through.
  assign do_pwm_o = do_o && !dctrl_i;

  assign rest_o = front_end_rest && core_rest;

endmodule

`default_nettype wire
