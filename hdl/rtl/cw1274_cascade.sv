// A stack of CW1274, chip 0 lowest. Each vector holds chip 0 in its lowest bits.
//
// CO and DO pass down the stack to CTLC and CTLD, and CCHG passes up to VM. The chips share a
// clock and are joined after their front ends, so the latency is that of a single chip.

`default_nettype none

module cw1274_cascade #(
    parameter int Chips   = 2,
    parameter int ClockHz = 50_000
) (
    input wire clk_i,
    input wire rst_ni,
    input wire [Chips*packguard_trim_pkg::TrimWidth-1:0] trim_i,

    input wire [Chips*7*16-1:0] vc_i,  // seven signed channels a chip, mV
    input wire signed [15:0] cs_i,  // of the lowest chip, 0.1 mV
    input wire signed [15:0] vm_i,  // of the lowest chip, mV
    input wire [Chips*16-1:0] temp_i,  // signed, 0.1 C
    input wire [Chips*8-1:0] open_i,
    input wire [Chips-1:0] sel0_i,
    input wire [Chips-1:0] sel1_i,
    input wire ctlc_i,  // of the top chip
    input wire ctld_i,  // of the top chip

    output wire co_o,  // of the lowest chip
    output wire do_o,  // of the lowest chip
    output wire cchg_oe_o,  // of the top chip
    output wire [Chips*7-1:0] bal_o,
    output wire rest_o
);

  localparam int TrimWidth = packguard_trim_pkg::TrimWidth;

  if (Chips < 1) begin : g_bad_chips
    packguard_error_Chips_must_be_at_least_1 u_error ();
  end

  // Each bit depends on its neighbour, which is no loop once the vectors are split.
  // verilator lint_off SPLITVAR
  wire [Chips-1:0] co_on  /* verilator split_var */;
  wire [Chips-1:0] do_on  /* verilator split_var */;
  wire [Chips-1:0] cchg_oe  /* verilator split_var */;
  // verilator lint_on SPLITVAR
  wire [Chips-1:0] front_end_rest, core_rest;

  for (genvar i = 0; i < Chips; i++) begin : g_chip
    localparam bit Lowest = i == 0;
    localparam bit Top = i == Chips - 1;

    wire [TrimWidth-1:0] trim = trim_i[TrimWidth*i+:TrimWidth];
    wire [6:0] used = {sel1_i[i] && sel0_i[i], sel1_i[i], sel1_i[i] || sel0_i[i], 4'hf};

    wire packguard_sense_t sense;
    wire [6:0] above_vbal;
    wire wire_open, power_up;

    // Only the ends of the stack use these; the other chips listen to their neighbours.
    // verilator lint_off UNUSEDSIGNAL
    wire packguard_vm_t vm_pin;
    wire ctlc_pin, ctld_pin;
    // verilator lint_on UNUSEDSIGNAL

    packguard_front_end #(.Cells(7)) u_front_end (
        .clk_i, .rst_ni, .trim_i(trim), .used_i(used), .vc_i(vc_i[7*16*i+:7*16]),
        .cs_i(Lowest ? cs_i : 16'sd0), .vm_i(Lowest ? vm_i : 16'sd0), .temp_i(temp_i[16*i+:16]),
        .open_i(open_i[8*i+:8]), .co_off_i(Top && ctlc_i), .do_off_i(Top && ctld_i),
        .sense_o(sense), .vm_o(vm_pin), .above_vbal_o(above_vbal), .wire_open_o(wire_open),
        .co_off_o(ctlc_pin), .do_off_o(ctld_pin), .power_up_o(power_up), .rest_o(front_end_rest[i])
    );

    wire charger_present, charger_gone, below_vld;
    wire co_off, do_off;

    if (Lowest) begin : g_vm_pin
      assign {charger_present, charger_gone, below_vld} = vm_pin;
    end else begin : g_vm_from_below
      // CCHG tells of the charger only: an upper chip never sees a load.
      assign charger_present = cchg_oe[i-1];
      assign charger_gone = !cchg_oe[i-1];
      assign below_vld = 1'b1;
    end

    if (Top) begin : g_control_pins
      assign co_off = ctlc_pin;
      assign do_off = ctld_pin;
    end else begin : g_control_from_above
      assign co_off = !co_on[i+1];
      assign do_off = !do_on[i+1];
    end

    packguard_core #(.ClockHz(ClockHz), .Options(packguard_pkg::Cw1274), .Cells(7)) u_core (
        .clk_i, .rst_ni, .trim_i(trim),
        .sense_i(sense), .vm_i({charger_present, charger_gone, below_vld}),
        .above_vbal_i(above_vbal), .wire_open_i(wire_open),
        .co_off_i(co_off), .do_off_i(do_off), .power_up_i(power_up),
        .co_on_o(co_on[i]), .do_on_o(do_on[i]), .bal_o(bal_o[7*i+:7]), .rest_o(core_rest[i])
    );

    assign cchg_oe[i] = sense.powered && charger_present;
  end

  assign co_o = co_on[0];
  assign do_o = do_on[0];
  assign cchg_oe_o = cchg_oe[Chips-1];
  assign rest_o = &front_end_rest && &core_rest;

endmodule

`default_nettype wire
