// The protections on CS: three levels of discharge over-current, charge over-current, and the
// detection of discharge.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_current #(
    parameter int ClockHz = 50_000,
    parameter int Options = packguard_pkg::Cw1274
) (
    input wire clk_i,
    input wire rst_ni,
    // verilator lint_off UNUSEDSIGNAL
    input wire packguard_trim_t trim_i,
    input wire packguard_sense_t sense_i,
    input wire packguard_vm_t vm_i,
    input wire asleep_i,
    input wire asleep_next_i,
    // verilator lint_on UNUSEDSIGNAL
    input wire load_gone_i,
    input wire load_gone_next_i,

    output wire overcurrent_o,
    output wire charge_overcurrent_o,
    output wire discharging_o,
    output wire rest_o
);

  localparam int ShortMs = packguard_trim_pkg::ShortMs;
  localparam int MediumMs = packguard_trim_pkg::MediumMs;
  localparam int LongMs = packguard_trim_pkg::LongMs;
  localparam bit ChargerDetection = |(Options & packguard_pkg::ChargerDetection);

  wire unpowered = !sense_i.powered;
  wire [4:0] rest;

  // The three levels act as one latch: the first to trip stops the timers of the others.
  wire level1, level2, short_circuit;
  wire armed = !overcurrent_o;
  wire load_returns = overcurrent_o && !load_gone_next_i;
  assign overcurrent_o = level1 || level2 || short_circuit;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_level1 (
      .clk_i, .rst_ni,
      .set_i(armed && sense_i.cs_above_vec1), .set_delay_i(trim_i.tec1),
      .clear_i(load_gone_i), .clear_delay_i(trim_i.tecr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(load_returns),
      .on_o(level1), .next_o(), .rest_o(rest[0])
  );

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(MediumMs)) u_level2 (
      .clk_i, .rst_ni,
      .set_i(armed && sense_i.cs_above_vec2), .set_delay_i(trim_i.tec2),
      .clear_i(load_gone_i), .clear_delay_i(trim_i.tecr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(load_returns),
      .on_o(level2), .next_o(), .rest_o(rest[1])
  );

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_short_circuit (
      .clk_i, .rst_ni,
      .set_i(armed && sense_i.cs_above_vshr), .set_delay_i(trim_i.tshort),
      .clear_i(load_gone_i), .clear_delay_i(trim_i.tecr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(load_returns),
      .on_o(short_circuit), .next_o(), .rest_o(rest[2])
  );

  if (ChargerDetection) begin : g_charge
    // Asleep, CS is watched only while a charger is present.
    wire watched = !asleep_i || vm_i.charger_present;
    wire watch_ends = !charge_overcurrent_o && asleep_next_i && !vm_i.charger_present;

    packguard_latch #(.ClockHz(ClockHz), .LongestMs(LongMs)) u_charge_overcurrent (
        .clk_i, .rst_ni,
        .set_i(watched && sense_i.cs_below_vcoc), .set_delay_i(trim_i.tcoc),
        .clear_i(vm_i.charger_gone), .clear_delay_i(trim_i.tcocr),
        .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(watch_ends),
        .on_o(charge_overcurrent_o), .next_o(), .rest_o(rest[3])
    );
  end else begin : g_no_charge
    assign charge_overcurrent_o = 1'b0;
    assign rest[3] = 1'b1;
  end

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_discharging (
      .clk_i, .rst_ni,
      .set_i(1'b1), .set_delay_i(trim_i.tdch),
      .clear_i(1'b0), .clear_delay_i(32'd1),
      .set_now_i(1'b0), .clear_now_i(unpowered || !sense_i.cs_above_vdch), .restart_i(1'b0),
      .on_o(discharging_o), .next_o(), .rest_o(rest[4])
  );

  assign rest_o = &rest;

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
