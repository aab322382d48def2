// A CW1073AADS with only its overcharge and short-circuit protections, on `real` ports.

`timescale 1ns / 1ps
`include "tiny.svh"

module tiny #(
    parameter int ShortClocks = 12
) (
    input wire clk,
    input wire rst_n,
`ifdef ARRAY
    input wire [15:0] codes[6:1],
`else
    input real bms_vc1, bms_vc2, bms_vc3, bms_vc4, bms_vc5, bms_vc6,
`endif
    input real bms_cs,
    input wire [15:0] bms_vm,
    input wire [1:0] spoil,  // 1 makes DO unknown, and 2 lets it float
    output wire bms_co,
    output wire bms_do_n
);
`ifdef ARRAY
  real bms_vc6;
  always_comb bms_vc6 = codes[6] / 1000.0;
`endif
  // Only the top cell is watched, so that a map with the cells in the wrong order fails.
  wire over = bms_vc6 > `VOC, recovered = bms_vc6 < 4.1;
  wire short_circuit = bms_cs > 0.4, no_load = bms_vm < 2000;
  reg overcharge = 0, overcurrent = 0;
  integer cell_clocks = 0, current_clocks = 0;

  always @(posedge clk) begin
    cell_clocks <= rst_n && (overcharge ? recovered : over) ? cell_clocks + 1 : 0;
    current_clocks <= rst_n && (overcurrent ? no_load : short_circuit) ? current_clocks + 1 : 0;
    if (cell_clocks == (overcharge ? 10_000 : 50_000)) {overcharge, cell_clocks} <= {!overcharge, 32'd0};
    if (current_clocks == (overcurrent ? 6000 : ShortClocks))
      {overcurrent, current_clocks} <= {!overcurrent, 32'd0};
    if (!rst_n) {overcharge, overcurrent} <= 0;
  end

  assign bms_co = overcharge ? 1'bz : 1'b0;
  assign bms_do_n = spoil == 1 ? 1'bx : spoil == 2 ? 1'bz : overcurrent;
endmodule
