// The least design that follows the harness convention: watch_o[0] rises once level_i has been
// above Threshold for Clocks rising edges, and watch_o[1] is pass_i, without a clock.
module toy #(
    parameter integer Threshold = 100,
    parameter integer Clocks = 5
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [15:0] level_i,
    input  wire        pass_i,
    output wire [ 1:0] watch_o,
    output wire        rest_o
);
  reg  [31:0] count_q;
  wire        done = count_q == Clocks;
  wire [31:0] count_d = level_i <= Threshold ? 0 : done ? count_q : count_q + 1;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) count_q <= 0;
    else count_q <= count_d;
  end

  assign watch_o = {pass_i, done};
  assign rest_o  = count_d == count_q;
endmodule
