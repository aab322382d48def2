// For Icarus: a second root module that clocks the top level named by PACKGUARD_TOP.
// The clock is low at k * period and rises half a period later. It stops low while rest_o is 1.

`timescale 1ps / 1ps

module packguard_clock;
  // Reading a variable is what costs Icarus most, so the delays are constants.
  localparam time Period = `PACKGUARD_PERIOD_PS;
  localparam time Low = Period / 2, High = Period - Low;

  reg clk = 1'b0;
  reg may_stop;
  string waves;

  assign `PACKGUARD_TOP.clk_i = clk;
  wire resting = may_stop && `PACKGUARD_TOP.rest_o === 1'b1;

  initial begin
    may_stop = !$test$plusargs("packguard_plain_clock");
    if ($value$plusargs("packguard_waves=%s", waves)) begin
      $dumpfile(waves);
      $dumpvars(0, `PACKGUARD_TOP);
    end

    forever begin
      if (resting) begin
        wait (!resting);
        // The first rising edge after now: one at this very instant came before the write.
        #(Period - ($time + High) % Period) clk = 1'b1;
      end else begin
        #Low clk = 1'b1;
      end
      #High clk = 1'b0;
    end
  end
endmodule

// For the sources that follow and have no timescale of their own.
`timescale 1ns / 1ps
