// The digital core of a four-cell protector after the CW1274ALBS, in Verilog-2005. Its front end
// is analog, so it sees only comparator flags. It has no thermistor, balancing or wire test.

`timescale 1ns / 1ps

// `done` rises once `run` has been high for MICROSECONDS of the 40 kHz clock.
module flag_delay #(parameter MICROSECONDS = 25) (input clk, input run, output done);
  reg [20:0] left;
  assign done = run && left == 0;
  always @(posedge clk)
    if (!run) left <= MICROSECONDS / 25 - 1;
    else if (left != 0) left <= left - 1;
endmodule

module flag_guard (
    input            clk,
    input            reset,
    input      [3:0] cell_over,   // a bit a cell: above VOC
    input            all_released,  // every cell is below VOCR
    input            any_under,   // a cell is below VOD
    input            all_charged,  // every cell is above VODR
    input            over_current1, over_current2, short_circuit, charge_current, discharge,
    input            load_n,      // low while VM is above VLD
    input            charger,     // VM is below VCHG_RM
    output reg       co,
    output reg       dsg,
    output           cchg         // open drain
);
  reg overcharge, overdischarge, overcurrent, charge_overcurrent, locked;
  wire on = !reset;
  wire dip_over, oc, ocr, od, odr, ec1, ec2, sc, ecr, coc, cocr, unlock, asleep, discharging;

  wire oc_clear = all_released || (!charger && cell_over == 0);
  wire od_clear = charger ? !any_under : load_n && all_charged;
  wire lock = overdischarge || overcurrent;
  wire coc_armed = !charge_overcurrent && (charger || !asleep);

  flag_delay #(4000) t_reset (clk, on && cell_over == 0, dip_over);
  flag_delay #(1000000) t_oc (clk, on && !overcharge && !dip_over, oc);
  flag_delay #(100000) t_ocr (clk, on && overcharge && oc_clear, ocr);
  flag_delay #(1000000) t_od (clk, on && !overdischarge && any_under, od);
  flag_delay #(240000) t_odr (clk, on && overdischarge && od_clear, odr);
  flag_delay #(1000000) t_ec1 (clk, on && !overcurrent && over_current1, ec1);
  flag_delay #(100000) t_ec2 (clk, on && !overcurrent && over_current2, ec2);
  flag_delay #(175) t_short (clk, on && !overcurrent && short_circuit, sc);
  flag_delay #(60000) t_ecr (clk, on && overcurrent && load_n, ecr);
  flag_delay #(500000) t_coc (clk, on && coc_armed && charge_current, coc);
  flag_delay #(60000) t_cocr (clk, on && charge_overcurrent && !charger, cocr);
  flag_delay #(8000) t_llr (clk, on && locked && load_n && !lock && !charge_overcurrent, unlock);
  flag_delay #(32000000) t_slp (clk, on && overdischarge, asleep);
  flag_delay #(6000) t_dch (clk, on && discharge, discharging);

  always @(posedge clk) begin
    overcharge <= on && (oc || (overcharge && !ocr));
    overdischarge <= on && (od || (overdischarge && !odr));
    overcurrent <= on && (ec1 || ec2 || sc || (overcurrent && !ecr));
    charge_overcurrent <= on && (coc || (charge_overcurrent && !cocr));
    locked <= on && (lock || (locked && !unlock));
    co <= on && !(overcharge && !discharging) && !charge_overcurrent && !(asleep && !charger);
    dsg <= on && !lock && !locked && !charge_overcurrent;
  end
  assign cchg = on && charger ? 1'b0 : 1'bz;
endmodule
