// Overcharge, with the filter that masks short dips.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_overcharge #(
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

    output wire overcharge_o,
    output wire rest_o
);

  localparam int ShortMs = packguard_trim_pkg::ShortMs;
  localparam int LongMs = packguard_trim_pkg::LongMs;
  localparam bit DipFilter = |(Options & packguard_pkg::DipFilter);
  localparam bit ReleaseOnDischarge = |(Options & packguard_pkg::ReleaseOnDischarge);

  wire unpowered = !sense_i.powered;
  wire [1:0] rest;
  wire above_voc, above_voc_next;

  if (DipFilter) begin : g_dips
    packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_dips (
        .clk_i, .rst_ni,
        .set_i(1'b0), .set_delay_i(32'd1),
        .clear_i(!sense_i.any_above_voc), .clear_delay_i(trim_i.treset),
        .set_now_i(sense_i.any_above_voc), .clear_now_i(unpowered), .restart_i(1'b0),
        .on_o(above_voc), .next_o(above_voc_next), .rest_o(rest[0])
    );
  end else begin : g_no_dips
    assign above_voc = sense_i.any_above_voc;
    assign above_voc_next = sense_i.any_above_voc;
    assign rest[0] = 1'b1;
  end

  // Either of these waives the hysteresis between VOC and VOCR.
  wire discharged = ReleaseOnDischarge && sense_i.cs_above_vdch;
  wire unplugged = trim_i.release_on_charger_removal && vm_i.charger_gone;
  wire recovered = sense_i.all_below_vocr || (sense_i.all_below_voc && (discharged || unplugged));

  // A dip of exactly tRESET counts.
  wire dip_ends = !overcharge_o && !above_voc_next;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(LongMs)) u_overcharge (
      .clk_i, .rst_ni,
      .set_i(above_voc), .set_delay_i(trim_i.toc),
      .clear_i(recovered), .clear_delay_i(trim_i.tocr),
      .set_now_i(1'b0), .clear_now_i(unpowered), .restart_i(dip_ends),
      .on_o(overcharge_o), .next_o(), .rest_o(rest[1])
  );

  assign rest_o = &rest;

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
