// A timer ends exactly on time. Every packguard_latch has one of these inside it during a proof.
//
// The delays are compared at their full 32 bits, so a counter that is too narrow fails.

`default_nettype none

module packguard_timer_checks #(
    parameter int Width = 1
) (
    input wire clk_i,
    input wire rst_ni,
    input wire set_i,
    input wire clear_i,
    input wire [31:0] set_delay_i,
    input wire [31:0] clear_delay_i,
    input wire set_now_i,
    input wire clear_now_i,
    input wire restart_i,
    input wire on_o,
    input wire next_o,
    input wire on_q,
    input wire [Width-1:0] count_q
);

  logic was_on_q, foretold_q;
  logic [31:0] held_q;  // clocks in a row for which a change has been asked for
  logic broken_q;

  wire [31:0] delay = was_on_q ? clear_delay_i : set_delay_i;
  wire due = held_q == delay;
  wire asking = !clear_now_i && (on_o ? clear_i : set_i);
  wire [31:0] so_far = due || broken_q ? 32'd0 : held_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      was_on_q   <= 1'b0;
      foretold_q <= 1'b0;
      held_q     <= 32'd0;
      broken_q   <= 1'b0;
    end else begin
      was_on_q   <= on_o;
      foretold_q <= next_o;
      held_q     <= asking ? so_far + 32'd1 : 32'd0;
      broken_q   <= restart_i;
    end
  end

  always_comb begin
    if (!set_now_i && !clear_now_i) ends_on_time : assert ((on_o != was_on_q) == due);
    never_overruns : assert (held_q <= delay);
    next_comes_true : assert (on_q == foretold_q);
    lemma_state : assert (on_q == (was_on_q ^ due));
    lemma_count : assert (count_q == so_far + 32'd1);

    can_end : cover (due && delay > 32'd1);
  end

endmodule

`default_nettype wire
