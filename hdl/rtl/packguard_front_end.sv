// Compares the inputs and passes everything through two register stages.
//
// The logic pins need the two stages as synchronisers. The comparisons take the same path, so
// that inputs which change together reach the core together. In reset the chip reads as unpowered.

`default_nettype none

`ifdef __ICARUS__
`ifndef PACKGUARD_PLAIN_CLOCK
`define PACKGUARD_SLEEP_AT_REST
`endif
`endif

module packguard_front_end #(
    parameter int Cells = 7
) (
    input wire clk_i,
    input wire rst_ni,
    input wire packguard_trim_t trim_i,

    input wire [   Cells-1:0] used_i,
    input wire [16*Cells-1:0] vc_i,
    input wire [        15:0] cs_i,
    input wire [        15:0] vm_i,
    input wire [        15:0] temp_i,
    input wire [     Cells:0] open_i,
    input wire                co_off_i,
    input wire                do_off_i,

    output wire packguard_sense_t sense_o,
    output wire packguard_vm_t vm_o,
    output wire [Cells-1:0] above_vbal_o,
    output wire wire_open_o,
    output wire co_off_o,
    output wire do_off_o,
    output wire power_up_o,  // the first clock with a supply
    output wire rest_o
);

  wire packguard_sense_t sense;
  wire packguard_vm_t vm;
  wire [Cells-1:0] above_vbal;

  packguard_comparators #(.Cells(Cells)) u_comparators (
      .trim_i, .used_i, .vc_i, .cs_i, .vm_i, .temp_i,
      .sense_o(sense), .vm_o(vm), .above_vbal_o(above_vbal)
  );

  localparam int Width = packguard_pkg::SenseWidth + packguard_pkg::VmWidth + 2 * Cells + 3;

  // Each open-wire flag has its own synchroniser: an OR ahead of it could glitch.
  wire [Cells:0] open_synced;
  wire [Width-1:0] sample = {sense, vm, above_vbal, open_i & {used_i, 1'b1}, co_off_i, do_off_i};
  logic [Width-1:0] first_q, second_q;
  logic powered_q;

  // On Icarus the block sleeps while at rest, as that of packguard_latch does.
`ifdef PACKGUARD_SLEEP_AT_REST
  always @(negedge rst_ni) {first_q, second_q, powered_q} <= '0;
  always wait (rest_o !== 1'b1) @(posedge clk_i or negedge rst_ni) begin
`else
  always_ff @(posedge clk_i or negedge rst_ni) begin
`endif
    if (!rst_ni) begin
      first_q   <= '0;
      second_q  <= '0;
      powered_q <= 1'b0;
    end else begin
      first_q   <= sample;
      second_q  <= first_q;
      powered_q <= sense_o.powered;
    end
  end

  assign {sense_o, vm_o, above_vbal_o, open_synced, co_off_o, do_off_o} = second_q;
  assign wire_open_o = |open_synced;
  assign power_up_o = sense_o.powered && !powered_q;
  assign rest_o = first_q == sample && second_q == first_q && powered_q == sense_o.powered;

endmodule

`undef PACKGUARD_SLEEP_AT_REST
`default_nettype wire
