// A 4-bit counter with an enable and a synchronous reset.
module counter (input clk, input reset, input enable, output reg [3:0] count = 0, output wrap);
  always @(posedge clk)
    if (reset) count <= 0;
    else if (enable) count <= count + 1;
  assign wrap = enable & (&count);
endmodule
