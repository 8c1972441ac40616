// A running sum of 8-bit samples, which stops at its largest value and says so. Each cycle needs the sum of the cycle
// before, so no pipeline can shorten that loop.
module accumulator (input clk, reset, valid, input [7:0] sample, output reg [15:0] total = 0, output reg full = 0);
  wire [16:0] next = total + sample;

  always @(posedge clk)
    if (reset) {full, total} <= 0;
    else if (valid) {full, total} <= next[16] || full ? 17'h1ffff : next;
endmodule
