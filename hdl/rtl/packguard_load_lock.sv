// The load lock: after a discharge fault, DO stays off until the load has been gone for tLLR.

`default_nettype none
// verilator lint_off PINCONNECTEMPTY

module packguard_load_lock #(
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
    input wire locking_fault_i,
    input wire discharge_fault_i,  // any latch that holds DO off, whether it locks or not
    input wire do_off_i,  // DCTL after its filter, or CTLD

    output wire locked_o,
    output wire rest_o
);

  localparam int ShortMs = packguard_trim_pkg::ShortMs;
  localparam bit LockedAtPowerUp = |(Options & packguard_pkg::LockedAtPowerUp);
  localparam bit ElectronicLock = |(Options & packguard_pkg::ElectronicLock);

  // DCTL frees the lock, where CTLD sets it.
  wire held = locking_fault_i || (!ElectronicLock && do_off_i);
  wire freed = ElectronicLock && do_off_i && !discharge_fault_i;
  wire load_removed = vm_i.below_vld && !held && !discharge_fault_i;

  packguard_latch #(.ClockHz(ClockHz), .LongestMs(ShortMs)) u_lock (
      .clk_i, .rst_ni,
      .set_i(1'b0), .set_delay_i(32'd1),
      .clear_i(load_removed), .clear_delay_i(trim_i.tllr),
      .set_now_i(held || (LockedAtPowerUp && power_up_i)),
      .clear_now_i(!sense_i.powered || freed),
      .restart_i(1'b0),
      .on_o(locked_o), .next_o(), .rest_o(rest_o)
  );

endmodule

// verilator lint_on PINCONNECTEMPTY
`default_nettype wire
