// Over-discharge, and the sleep that follows it.

`default_nettype none

module packguard_overdischarge #(
    parameter int ClockHz = 50_000,
    parameter int Options = packguard_pkg::Cw1274
) (
    input wire clk_i,
    input wire rst_ni,
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    input wire packguard_sense_t sense_i,
    input wire packguard_vm_t vm_i,
    // verilator lint_on UNUSEDSIGNAL
    input wire power_up_i,
    input wire load_gone_i,
    input wire load_gone_next_i,

    output wire overdischarge_o,
    output wire asleep_o,
    output wire asleep_next_o,
    output wire rest_o
);

  localparam int LongMs = packguard_trim_pkg::LongMs;
  localparam bit ChargerDetection = |(Options & packguard_pkg::ChargerDetection);

  wire unpowered = !sense_i.powered;
  wire [1:0] rest;
  wire overdischarge_next, sleep_next;

  // A charger waives the hysteresis between VOD and VODR, and the wait for the load to go.
  wire charging = ChargerDetection && vm_i.charger_present && sense_i.all_above_vod;
  wire rested = (!ChargerDetection || vm_i.charger_gone) && sense_i.all_above_vodr;
  wire recovered = charging || (rested && load_gone_i);
  wire load_returns = overdischarge_o && !charging && !load_gone_next_i;

  // A flat pack starts latched, so that it does not switch itself back on.
  wire starts_flat = power_up_i && sense_i.any_below_vod;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(LongMs)) u_overdischarge (
      .clk_i, .rst_ni,
      .set_i(sense_i.any_below_vod), .set_delay_i(trim_i.tod),
      .clear_i(recovered), .clear_delay_i(trim_i.todr),
      .set_now_i(starts_flat), .clear_now_i(unpowered), .restart_i(load_returns),
      .on_o(overdischarge_o), .next_o(overdischarge_next), .rest_o(rest[0])
  );

  // A chip that cannot see a charger wakes on its cells alone, even with the load still there.
  wire cells_back = !ChargerDetection && sense_i.all_above_vodr;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(LongMs)) u_sleep (
      .clk_i, .rst_ni,
      .set_i(!cells_back), .set_delay_i(trim_i.tslp),
      .clear_i(cells_back), .clear_delay_i(trim_i.todr),
      .set_now_i(1'b0), .clear_now_i(!overdischarge_o), .restart_i(1'b0),
      .on_o(asleep_o), .next_o(sleep_next), .rest_o(rest[1])
  );

  assign asleep_next_o = sleep_next && overdischarge_next;
  assign rest_o = &rest;

endmodule

`default_nettype wire
