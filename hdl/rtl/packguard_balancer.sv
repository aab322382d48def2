// Bleeds the cells above VBAL while another is below it. Odd and even cells take turns.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_balancer #(
    parameter int ClockHz = 50_000,
    parameter int Cells = 7
) (
    input wire clk_i,
    input wire rst_ni,
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    input wire packguard_sense_t sense_i,
    // verilator lint_on UNUSEDSIGNAL
    input wire [Cells-1:0] above_vbal_i,
    input wire blocked_i,

    output wire [Cells-1:0] bal_o,
    output wire rest_o
);

  localparam int ShortMs = packguard_trim_pkg::ShortMs;
  localparam int LongMs = packguard_trim_pkg::LongMs;

  localparam logic [15:0] Alternate = 16'h5555;
  localparam logic [Cells-1:0] OddCells = Alternate[Cells-1:0];  // bit 0 is cell 1

  wire [1:0] rest;
  wire running, even_turn;
  wire wanted = sense_i.powered && !blocked_i && |above_vbal_i && sense_i.any_below_vbal;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_start (
      .clk_i, .rst_ni,
      .set_i(1'b1), .set_delay_i(trim_i.tbal),
      .clear_i(1'b0), .clear_delay_i(32'd1),
      .set_now_i(1'b0), .clear_now_i(!wanted), .restart_i(1'b0),
      .on_o(running), .next_o(), .rest_o(rest[0])
  );

  wire [Cells-1:0] asking = running ? above_vbal_i : '0;
  wire contended = |(asking & OddCells) && |(asking & ~OddCells);

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(LongMs)) u_turn (
      .clk_i, .rst_ni,
      .set_i(1'b1), .set_delay_i(trim_i.tbal_turn),
      .clear_i(1'b1), .clear_delay_i(trim_i.tbal_turn),
      .set_now_i(1'b0), .clear_now_i(!contended), .restart_i(1'b0),
      .on_o(even_turn), .next_o(), .rest_o(rest[1])
  );

  assign bal_o  = !contended ? asking : asking & (even_turn ? ~OddCells : OddCells);
  assign rest_o = &rest;

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
