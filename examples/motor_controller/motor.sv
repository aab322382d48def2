// A speed controller that chops the pack's discharge FET through a CW1073's DCTRL pin. Once the
// protector has cut the motor off, it must not start again until the trigger has been let go.

`timescale 1ns / 1ps

module motor (
    input  logic       clk,     // 320 kHz, for PWM at 20 kHz
    input  logic       rst_n,
    input  logic [3:0] speed,   // the trigger: sixteenths of the time that the motor is driven
    input  logic       dsg,     // the protector's DO
    input  logic       gate,    // the protector's DO_PWM, as on the FET's gate
    output logic       dctrl,   // high turns the FET off
    output logic       tripped,
    output logic       driving
);
  logic [3:0] phase;

  always_ff @(posedge clk)
    if (!rst_n) begin
      phase <= '0;
      dctrl <= 1'b1;
      tripped <= 1'b0;
    end else begin
      phase <= phase + 1'b1;
      dctrl <= tripped || phase >= speed;
      tripped <= !dsg || (tripped && speed != 0);
    end

  assign driving = gate;
endmodule
