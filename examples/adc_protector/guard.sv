// A seven-cell protector after the CW1073AAAS, as a watch-crystal design would do it: 32.768 kHz,
// timers on a shared tick of about a millisecond, ADC codes in, active-low gate drives out.

`timescale 1ns / 1ps

// Flips `state` once `go` (while clear) or `back` (while set) has lasted its number of ticks.
module guard_timer #(
    parameter int GO_TICKS   = 1,
    parameter int BACK_TICKS = 1
) (
    input  logic clk, clear, tick, go, back,
    output logic state
);
  logic [12:0] count;
  wire running = state ? back : go;

  always_ff @(posedge clk)
    if (clear) {state, count} <= '0;
    else if (!running) count <= '0;
    else if (tick) begin
      if (count == 13'((state ? BACK_TICKS : GO_TICKS) - 1)) {state, count} <= {!state, 13'd0};
      else count <= count + 1'b1;
    end
endmodule

module guard #(
    parameter int TOC_TICKS = 1024
) (
    input  logic               clk,
    input  logic               rst_n,
    input  logic        [83:0] cells,   // seven codes of 1.25 mV, the bottom cell lowest
    input  logic signed [10:0] isense,  // 0.5 mV a code
    input  logic        [ 7:0] vm,      // 20 mV a code
    input  logic        [ 7:0] temp,    // 0.5 C a code, from -40 C
    input  logic        [ 7:0] open_n,  // a bit for each sense wire
    input  logic               dctrl,
    output logic               chg_n,
    output logic               dsg_n,
    output logic               do_pwm_n,
    output logic        [ 6:0] bleed_n
);
  localparam int VOC = 3400, VOCR = 3320, VOD = 2160, VODR = 2400, VBAL = 3300, VOW = 40;
  localparam int VDD_MIN = 3200, V0V = 1200;
  localparam int VEC1 = 200, VEC2 = 400, VSHR = 1000, VDCH = 7, VLD = 100;
  localparam int TCOT = 180, TCUT = 80, TDOT = 220, HYSTERESIS = 10;
  localparam logic [6:0] ODD_CELLS = 7'b1010101;

  logic [6:0] over, recovered, under, charged, high, low, dead;
  for (genvar i = 0; i < 7; i++) begin : g_cell
    wire [11:0] code = cells[12*i+:12];
    assign over[i] = code > VOC;
    assign recovered[i] = code < VOCR;
    assign under[i] = code < VOD;
    assign charged[i] = code > VODR;
    assign high[i] = code > VBAL;
    assign low[i] = code < VBAL;
    assign dead[i] = code < VOW;
  end

  wire [14:0] vdd = 15'(cells[11:0]) + cells[23:12] + cells[35:24] + cells[47:36] + cells[59:48]
      + cells[71:60] + cells[83:72];
  wire clear = !rst_n || vdd < VDD_MIN;
  wire no_load = vm < VLD;
  wire broken = !(&open_n) || |dead;

  logic [4:0] prescaler;
  always_ff @(posedge clk) prescaler <= rst_n ? prescaler + 1'b1 : '0;
  wire tick = &prescaler;

  logic dip_over, overcharge, overdischarge, level1, level2, short_circuit, discharging;
  logic charge_hot, charge_cold, discharge_hot, open_wire, balancing;

  // Dips of less than about 2.5 ms do not restart the overcharge delay.
  guard_timer #(3, 1) u_dip (clk, clear || |over, tick, 1'b1, 1'b0, dip_over);
  guard_timer #(TOC_TICKS, 205) u_oc (clk, clear, tick, !dip_over, &recovered, overcharge);
  guard_timer #(1024, 205) u_od (clk, clear, tick, |under, no_load && &charged, overdischarge);

  // The three current levels share one latch, so the first to trip holds the others still.
  wire overcurrent = level1 || level2 || short_circuit;
  wire armed = !overcurrent;
  guard_timer #(1024, 123) u_ec1 (clk, clear, tick, armed && isense > VEC1, no_load, level1);
  guard_timer #(102, 123) u_ec2 (clk, clear, tick, armed && isense > VEC2, no_load, level2);
  guard_timer #(8, 3932) u_sc (clk, clear, 1'b1, armed && isense > VSHR, no_load, short_circuit);
  guard_timer #(6, 1) u_dch (clk, clear || isense <= VDCH, tick, 1'b1, 1'b0, discharging);

  wire cooled = temp < TDOT - HYSTERESIS && no_load;
  guard_timer #(1536, 1536) u_cot (clk, clear, tick, temp > TCOT, temp < TCOT - HYSTERESIS, charge_hot);
  guard_timer #(1536, 1536) u_cut (clk, clear, tick, temp < TCUT, temp > TCUT + HYSTERESIS, charge_cold);
  guard_timer #(1536, 1536) u_dot (clk, clear, tick, temp > TDOT, cooled, discharge_hot);
  guard_timer #(1024, 6144) u_ow (clk, clear, tick, broken, !broken && no_load, open_wire);

  // Balancing gives way to over-discharge, so this design has no need to know when it sleeps.
  wire unbalanced = |high && |low && !(open_wire || discharge_hot || overdischarge);
  guard_timer #(32, 1) u_bal (clk, clear || !unbalanced, tick, 1'b1, 1'b0, balancing);
  wire contested = |(high & ODD_CELLS) && |(high & ~ODD_CELLS);
  logic [6:0] turn_ticks;
  always_ff @(posedge clk) turn_ticks <= balancing && contested ? turn_ticks + 7'(tick) : '0;
  wire [6:0] turn = !contested ? '1 : turn_ticks[6] ? ~ODD_CELLS : ODD_CELLS;

  wire stop_charge = (overcharge || charge_hot || charge_cold) && !discharging;
  always_ff @(posedge clk) begin
    // A flat pack may still be charged, once it has a little voltage.
    chg_n <= !rst_n || (clear ? vdd <= V0V : stop_charge || open_wire);
    dsg_n <= clear || overdischarge || overcurrent || discharge_hot || open_wire;
    bleed_n <= ~(balancing && !clear ? high & turn : '0);
  end
  assign do_pwm_n = dsg_n || dctrl;
endmodule
